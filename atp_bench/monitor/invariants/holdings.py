"""For `authority`: no two trains hold the same track.

One that follows another is held to that train's body as each answer comes. Here the authorities in
use are held to each other: head-on, and across a fouling.
"""

from collections.abc import Iterator, Mapping
from itertools import combinations, product
from typing import Final

from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.evidence.scene import MAP_ROUNDING_M, Scene
from atp_bench.monitor.evidence.since import Since
from atp_bench.monitor.evidence.traffic import name_of
from atp_bench.monitor.violations import Breaches, Party
from net.records import Record
from net.vocabulary import Direction

_REVIEW_MS: Final = 500
_EXCHANGE_MS: Final = 1000
"""Track that the ZC takes from one train as it gives it to another is held by both until the first
has heard."""


class _Holding(Record):
    """What an authority covers of one block."""

    train: int
    direction: Direction
    low_m: float
    high_m: float


class Holdings:
    def __init__(self, line: Line, scenes: Mapping[int, Scene], breaches: Breaches) -> None:
        self._line = line
        self._scenes = scenes
        self._breaches = breaches
        self._shared: Since[tuple[int, int]] = Since()
        self._review_ms = 0

    def see_line(self, now_ms: int) -> None:
        if now_ms < self._review_ms or len(self._scenes) == 1:
            return
        self._review_ms = now_ms + _REVIEW_MS
        shared = dict(self._clashes(self._holdings()))
        self._shared.see(now_ms, shared)
        for pair, (block, where) in shared.items():
            party = Party.CBI if self._line.was_misrouted(now_ms, (block,)) else Party.ZC
            if now_ms - self._shared[pair] >= _EXCHANGE_MS:
                one, other = pair
                self._scenes[one].misled[other] = self._scenes[other].misled[one] = now_ms, party
                message = f"The authorities of {name_of(one)} and {name_of(other)} met {where}."
                self._breaches.report(now_ms, pair, party, message)

    def _holdings(self) -> dict[int, list[_Holding]]:
        line = self._line
        holdings: dict[int, list[_Holding]] = {}
        for train in sorted(line.traffic.trains):
            reach = self._scenes[train].reach_in_use(line.is_set)
            if reach is None:
                continue
            for leg in reach.path:
                entry = leg.entry
                end_m = reach.end.abscissa_m if leg is reach.path[-1] else line.graph.exit_m(entry)
                low_m, high_m = sorted((entry.abscissa_m, end_m))
                if high_m - low_m > MAP_ROUNDING_M:
                    holding = _Holding(train, entry.direction, low_m, high_m)
                    holdings.setdefault(entry.block, []).append(holding)
        return holdings

    def _clashes(
        self, holdings: dict[int, list[_Holding]]
    ) -> Iterator[tuple[tuple[int, int], tuple[int, str]]]:
        """Each pair of trains, with a block and the words for the place."""
        line = self._line
        for block, here in holdings.items():
            for one, other in combinations(here, 2):
                low_m, high_m = max(one.low_m, other.low_m), min(one.high_m, other.high_m)
                is_opposed = one.direction != other.direction and one.train != other.train
                if is_opposed and high_m - low_m > MAP_ROUNDING_M:
                    at_m = line.graph.tracks[block].start_m + low_m
                    yield (one.train, other.train), (block, f"head-on at {at_m:.1f} m")
            for beside, place in line.traffic.foulings.get(block, {}).items():
                for one, other in product(here, holdings.get(beside, ())):
                    if one.train < other.train:
                        yield (one.train, other.train), (block, f"at {place}")
