"""Which nodes and links a fault has touched, and when."""

from collections.abc import Iterable
from typing import Final

from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.faults import CORE_NODES, Faults, Link
from net.topology import LINKS

Part = str | Link
"""A node or a link."""
_LINGERS_MS: Final = 6000
"""What a fault takes away may show only after its end."""
_OF_CORES: Final = frozenset().union(*CORE_NODES.values())
_BETWEEN_CORES: Final[list[Part]] = [*_OF_CORES, *(w for w in LINKS if _OF_CORES.issuperset(w))]


class Troubles:
    def __init__(self) -> None:
        self.faults = Faults()
        self._touched_ms: dict[Part, int] = {}

    def see(self, faults: Faults) -> None:
        self.step(faults.time_ms)
        self.faults = faults
        self.step(faults.time_ms, faults.ended)

    def step(self, now_ms: int, unseen: Iterable[str] = ()) -> None:
        """`unseen` are nodes that are in trouble, although no fault in force says so."""
        faults = self.faults
        upset = [node for node, from_ms in faults.upset_ms.items() if from_ms <= now_ms]
        parts: list[Part] = [*faults.down, *faults.lossy, *upset, *unseen]
        for part in parts:
            self._touched_ms[part] = now_ms

    def last_ms(self, parts: Iterable[Part]) -> int:
        return max((self._touched_ms.get(part, LONG_AGO_MS) for part in parts), default=LONG_AGO_MS)

    def touch(self, now_ms: int, parts: Iterable[Part]) -> bool:
        return now_ms - self.last_ms(parts) <= _LINGERS_MS

    def are_any(self, now_ms: int) -> bool:
        return self.touch(now_ms, self._touched_ms)

    @property
    def cores_apart_ms(self) -> int:
        """When a fault last lay on a core, or between the two."""
        return self.last_ms(_BETWEEN_CORES) if self._touched_ms else LONG_AGO_MS
