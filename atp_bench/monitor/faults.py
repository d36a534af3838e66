"""The faults in force, by what they can take away. None is an excuse until that shows."""

from collections.abc import Iterable, Mapping
from types import MappingProxyType
from typing import Final

from net.records import Record
from net.topology import NODES, Role, node_for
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
    holding: frozenset[tuple[str, End]] = frozenset()
    """Each CCNV that has been told to hold its train, with the end that may not lead."""
    outside_assumptions: bool = False
    """One of them is more than the ATP claims to survive."""
    slowed: frozenset[Link] = frozenset()
    """The links on which frames are lost or delayed at all, even too little to be `lossy`."""

    def of_train(self, train: int) -> "Faults":
        """Those on board that train and on the ground, by their plain names."""
        plain = {node_for(train, name): name for name in NODES}
        return Faults(
            self.time_ms,
            frozenset([plain[node] for node in self.down if node in plain]),
            frozenset([plain[node] for node in self.ended if node in plain]),
            _links_among(plain, self.lossy),
            {plain[node]: from_ms for node, from_ms in self.upset_ms.items() if node in plain},
            frozenset([(plain[node], lead) for node, lead in self.holding if node in plain]),
            self.outside_assumptions,
            _links_among(plain, self.slowed),
        )


def _links_among(plain: Mapping[str, str], links: Iterable[Link]) -> frozenset[Link]:
    return frozenset([(plain[a], plain[b]) for a, b in links if a in plain and b in plain])


def cores_of(nodes: Iterable[str]) -> set[End]:
    """The cores that cannot work without one of `nodes`."""
    lost = set(nodes)
    return {end for end, needed in CORE_NODES.items() if needed & lost}
