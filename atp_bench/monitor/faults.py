"""What the monitor reads from the faults in force."""

import re
from collections.abc import Iterable
from typing import Final, NamedTuple

from net.topology import NODES, Role
from net.vocabulary import End

_CORE_OF: Final = {
    name: node.end
    for name, node in NODES.items()
    if node.end is not None and node.role in (Role.CPU, Role.VPB, Role.CCNV)
}
_STOPPING_VERBS: Final = ("kill", "pause")


class Faults(NamedTuple):
    time_ms: int = 0
    actions: tuple[str, ...] = ()
    down: frozenset[str] = frozenset()

    def only_stop_cores(self) -> bool:
        """Whether there is no fault but a CPU, VPB or CCNV that is dead or paused."""
        verbs_stop = all(action.lower().startswith(_STOPPING_VERBS) for action in self.actions)
        return verbs_stop and self.down <= _CORE_OF.keys()

    def silence(self, node: str) -> bool:
        """Whether the node is dead, paused or cut off."""
        cut = any(action.lower().split()[:2] == ["cut", node] for action in self.actions)
        return cut or node in self.down

    def involve(self, roles: Iterable[Role]) -> bool:
        """Whether any names a node of one of these roles."""
        words = re.findall(r"\w+", " ".join((*self.actions, *self.down)).lower())
        return any(role in words for role in roles)


def cores_of(nodes: Iterable[str]) -> set[End]:
    """The cores that cannot work without one of `nodes`."""
    return {_CORE_OF[node] for node in nodes if node in _CORE_OF}
