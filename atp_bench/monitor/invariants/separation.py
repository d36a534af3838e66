"""`separation`: no two trains touch, or foul a point or crossing, in any mode, whoever is down."""

from collections.abc import Iterator, Mapping
from itertools import combinations, product
from math import inf
from typing import Final

from atp_bench.monitor.evidence.line import AFTERMATH_MS, Line
from atp_bench.monitor.evidence.scene import Scene, is_manual, is_moving
from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.evidence.traffic import name_of
from atp_bench.monitor.violations import Breaches, Invariant, Party
from cpu_emul.layout import Place
from cpu_emul.train.sample import Occupied, TrainSample
from net.vocabulary import Direction

_TOO_SUDDEN_MS: Final = 30_000
"""A train that was put on the line this lately may have been within the braking distance."""
_MEASURE_MS: Final = 500
"""Where a gap is least it changes slowly, so that this misses no more than a few centimetres."""
_Present = tuple[int, Occupied]


class Separation:
    def __init__(self, line: Line, scenes: Mapping[int, Scene], breaches: Breaches) -> None:
        self._line, self._traffic = line, line.traffic
        self._scenes = scenes
        self._breaches = breaches
        self._measure_ms = 0
        self.least_gap_m = inf

    def see_line(self, now_ms: int) -> None:
        traffic = self._traffic
        if len(traffic.bodies) < 2:
            return
        for block, here in traffic.occupancy.items():
            for one, other in _touching(here) if len(here) > 1 else ():
                self.least_gap_m = 0.0
                self._report(now_ms, *self._striker_first(one, other), None)
            for beside, place in traffic.foulings.get(block, {}).items():
                for one, other in product(here, traffic.occupancy.get(beside, ())):
                    if one[0] > other[0]:
                        self._report(now_ms, *self._latecomer_first(now_ms, one, other), place)
        if now_ms >= self._measure_ms:
            self._measure_ms = now_ms + _MEASURE_MS
            self.measure()

    def measure(self) -> None:
        """From both ends of each train, by the ways that are set."""
        for train, body in self._traffic.bodies.items():
            if body and len(self._traffic.bodies) > 1:
                self._measure_from(train, body[0], body[0].toward_end_1.opposite)
                self._measure_from(train, body[-1], body[-1].toward_end_1)

    def _measure_from(self, train: int, part: Occupied, outward: Direction) -> None:
        start = Place(part.block, part.high_m if outward == Direction.UP else part.low_m, outward)
        for leg in self._line.graph.walk(start, self.least_gap_m, self._line.is_set):
            for other, met in self._traffic.occupancy.get(leg.entry.block, ()):
                near_m, far_m = leg.extent_m(met.low_m, met.high_m)
                if other != train and far_m > leg.distance_m:
                    self.least_gap_m = min(self.least_gap_m, max(near_m, 0.0))

    def _striker_first(self, one: _Present, other: _Present) -> tuple[_Present, _Present]:
        """Of two equipped trains, that is the one that closes faster."""
        trains = self._traffic.trains
        if one[0] < 0 or other[0] < 0:
            return (other, one) if one[0] < 0 else (one, other)
        upward = sum(trains[n].velocity_m_s * part.toward_end_1 for n, part in (one, other))
        is_lower = one[1].low_m + one[1].high_m < other[1].low_m + other[1].high_m
        return (one, other) if is_lower == (upward > 0) else (other, one)

    def _latecomer_first(
        self, now_ms: int, one: _Present, other: _Present
    ) -> tuple[_Present, _Present]:
        """`one` has the greater number, so it is equipped if either is."""
        was_there = one[0] in self._traffic.stayed_in(one[1].block, now_ms - 1)
        return (other, one) if was_there and other[0] > 0 else (one, other)

    def _report(self, now_ms: int, one: _Present, other: _Present, place: str | None) -> None:
        """`place` is the point or crossing that they foul, if they do not touch."""
        (number, part), (second, _) = one, other
        train = self._traffic.trains.get(number)
        if train is None:
            at_m = self._line.graph.tracks[part.block].start_m + part.low_m
            how = "collided" if place is None else f"fouled {place}"
            numbers = sorted((-number, -second))
            message = f"Near {at_m:.0f} m trains {numbers[0]} and {numbers[1]} {how}."
            party = Party.WORLD
        else:
            how = "was in collision" if place is None else f"fouled {place} together"
            message = (
                f"At {train.front_m:.1f} m and {train.speed_kmh:.2f} km/h "
                f"the train {how} with {name_of(second)}."
            )
            party = self._party(train, second, part.block)
        pair = frozenset((number, second))
        self._breaches.report(now_ms, pair, party, message, Invariant.LIMITS, max(number, 0))

    def _party(self, train: TrainSample, other: int, block: int) -> Party:
        scene, now_ms = self._scenes[train.number], train.time_ms
        if not is_manual(train):
            for misled, by in ((train.number, other), (other, train.number)):
                told = self._scenes[misled].misled if misled > 0 else {}
                misled_ms, party = told.get(by, (LONG_AGO_MS, Party.ZC))
                if now_ms - misled_ms <= AFTERMATH_MS:
                    return party
            if self._line.was_misrouted(now_ms, (block,)):
                return Party.CBI
        is_sudden = now_ms - self._traffic.entered_ms[other] < _TOO_SUDDEN_MS
        is_run_into = any(
            body.speed_kmh and (train.emergency_brake or body.speed_kmh > train.speed_kmh)
            for body in self._line.other_trains
            if -body.number == other
        )
        if not is_moving(train) or is_run_into or (is_sudden and train.emergency_brake):
            return Party.WORLD
        return Party.DRIVER if is_manual(train) else scene.party_for()


def _touching(here: list[_Present]) -> Iterator[tuple[_Present, _Present]]:
    for one, other in combinations(here, 2):
        if one[0] != other[0] and one[1].low_m < other[1].high_m and other[1].low_m < one[1].high_m:
            yield one, other
