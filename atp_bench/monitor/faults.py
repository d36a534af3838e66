"""The faults in force, by what they can take away. None is an excuse until that shows."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Final

from net.records import Record
from net.topology import NODES, Role
from net.vocabulary import End

Link = tuple[str, str]
"""Sender and receiver."""
CORE_NODES: Final = {
    end: frozenset(
        name
        for name, node in NODES.items()
        if node.end is end and node.role in (Role.CPU, Role.VPB, Role.CCNV)
    )
    for end in End
}
"""Those without which a core cannot work."""


class Faults(Record):
    time_ms: int = 0
    down: frozenset[str] = frozenset()
    """The nodes that are dead or paused."""
    ended: frozenset[str] = frozenset()
    """Those that have just been killed or restarted."""
    lossy: frozenset[Link] = frozenset()
    """The links on which frames may be lost, or come too late."""
    upset_ms: Mapping[str, int] = MappingProxyType({})
    """The nodes whose data, sensors or clock are wrong, each with when that begins to matter."""
    holding: frozenset[tuple[End, End]] = frozenset()
    """Each core whose CCNV has been told to hold the train, with the end that may not lead."""
    outside_assumptions: bool = False
    """One of them is more than the ATP claims to survive."""
    slowed: frozenset[Link] = frozenset()
    """The links on which frames are lost or delayed at all, even too little to be `lossy`."""


def cores_of(nodes: Iterable[str]) -> set[End]:
    """The cores that cannot work without one of `nodes`."""
    lost = set(nodes)
    return {end for end, needed in CORE_NODES.items() if needed & lost}
