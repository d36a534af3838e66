"""Which nodes and links a fault has touched, and when; and which of them each service needs."""

from collections.abc import Iterable
from typing import Final

from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.faults import CORE_NODES, Faults, Link
from net.topology import LINKS, Medium, Role, node_name
from net.vocabulary import End

Part = str | Link
"""A node or a link."""
_LINGERS_MS: Final = 6000
"""What a fault takes away may show only after its end."""


def _with_links(nodes: Iterable[str], *, outward: bool) -> list[Part]:
    """The nodes and the links among them. `outward` adds those that leave them on board."""
    named = set(nodes)
    return [
        *named,
        *(
            way
            for way, link in LINKS.items()
            if named.issuperset(way)
            or (outward and not named.isdisjoint(way) and link.medium is not Medium.RADIO)
        ),
    ]


GROUND: Final = (Role.ZC, Role.LC, Role.CBI)
WIRING: Final = [Role.TRAIN, *_with_links((node_name(Role.VIOM, end) for end in End), outward=True)]
OF_CORE: Final = {
    end: [Role.TRAIN, *_with_links(nodes, outward=True)] for end, nodes in CORE_NODES.items()
}
FROM_WORLD: Final = {node: _with_links((node, Role.TRAIN), outward=False) for node in GROUND}
FROM_CBI: Final = _with_links((Role.TRAIN, Role.CBI, Role.ZC), outward=False)
_RADIO: Final = {
    (end, node): _with_links((*CORE_NODES[end], node), outward=False)
    for end in End
    for node in GROUND
}
_DIRECT_WAY: Final = {
    (end, node): [*radio, *FROM_WORLD[node]] for (end, node), radio in _RADIO.items()
}
_BETWEEN_CORES: Final = _with_links(frozenset().union(*CORE_NODES.values()), outward=False)
_TWIN_LINKS: Final = [part for part in _BETWEEN_CORES if all(part in OF_CORE[end] for end in End)]
_BY_TWIN: Final = {(end, node): [*_RADIO[end.other, node], *_TWIN_LINKS] for end, node in _RADIO}


class Troubles:
    def __init__(self) -> None:
        self.faults = Faults()
        self._touched_ms: dict[Part, int] = {}
        self._hindered_ms: dict[Part, int] = {}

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
        for part in (*parts, *faults.slowed):
            self._hindered_ms[part] = now_ms

    def last_ms(self, parts: Iterable[Part]) -> int:
        return _latest_ms(self._touched_ms, parts)

    def hindered_ms(self, end: End, node: Role, also: Iterable[Part] = ()) -> int:
        """When a fault, however slight, last lay on the direct way by that node to a core."""
        hindered_ms = self._hindered_ms
        return max(_latest_ms(hindered_ms, _DIRECT_WAY[end, node]), _latest_ms(hindered_ms, also))

    def are_any(self, now_ms: int) -> bool:
        return is_lingering(now_ms, max(self._touched_ms.values(), default=LONG_AGO_MS))

    @property
    def cores_apart_ms(self) -> int:
        """When a fault last lay on a core, or between the two."""
        return self.last_ms(_BETWEEN_CORES)

    def no_radio_ms(self, end: End, node: Role, twin_lost_ms: int) -> int:
        """When faults last lay on both ways from a core to that node: direct, and by its twin."""
        by_twin_ms = max(twin_lost_ms, self.last_ms(_BY_TWIN[end, node]))
        return min(self.last_ms(_RADIO[end, node]), by_twin_ms)


def _latest_ms(times_ms: dict[Part, int], parts: Iterable[Part]) -> int:
    if not times_ms:
        return LONG_AGO_MS
    return max([LONG_AGO_MS, *map(times_ms.__getitem__, times_ms.keys() & parts)])


def is_lingering(now_ms: int, touched_ms: int) -> bool:
    return now_ms - touched_ms <= _LINGERS_MS
