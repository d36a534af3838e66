"""`separation`: no two trains touch, in any mode, whoever is down."""

from collections.abc import Iterable
from itertools import combinations
from typing import Final

from atp_bench.monitor.evidence.scene import Scene, is_manual, is_moving
from atp_bench.monitor.evidence.since import Since
from atp_bench.monitor.graph import is_under
from atp_bench.monitor.hazards import Hazard, Kind
from atp_bench.monitor.violations import Breaches, Invariant, Party
from cpu_emul.train.sample import Body, Occupied, TrainSample

_TOO_SUDDEN_MS: Final = 30_000
"""A train that was put on the line this lately may have been within the braking distance."""


class Separation:
    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._breaches = breaches
        self._on_line: Since[int] = Since()

    def see_train(self, train: TrainSample) -> None:
        now_ms, others = train.time_ms, self._scene.line.other_trains
        self._on_line.see(now_ms, (other.number for other in others))
        for other in others:
            if part := _shared(train.occupied, other.occupied):
                message = (
                    f"At {train.front_m:.1f} m and {train.speed_kmh:.2f} km/h "
                    f"the train was in collision with train {other.number}."
                )
                party = self._party(train, other, part.block)
                self._breaches.report(now_ms, other.number, party, message, Invariant.LIMITS)
        for one, other in combinations(others, 2):
            if part := _shared(one.occupied, other.occupied):
                at_m = self._scene.graph.tracks[part.block].start_m + part.low_m
                message = f"Near {at_m:.0f} m trains {one.number} and {other.number} collided."
                pair = one.number, other.number
                self._breaches.report(now_ms, pair, Party.WORLD, message, Invariant.LIMITS)

    def _party(self, train: TrainSample, other: Body, block: int) -> Party:
        scene = self._scene
        hazard = Hazard(Kind.OTHER_TRAIN, block)
        if hazard in scene.line.misreported and not is_manual(train):
            return scene.line.misreported[hazard]
        is_sudden = train.time_ms - self._on_line[other.number] < _TOO_SUDDEN_MS
        is_run_into = other.speed_kmh and (
            train.emergency_brake or other.speed_kmh > train.speed_kmh
        )
        if not is_moving(train) or is_run_into or (is_sudden and train.emergency_brake):
            return Party.WORLD
        return Party.DRIVER if is_manual(train) else scene.party_for()


def _shared(one: Iterable[Occupied], other: tuple[Occupied, ...]) -> Occupied | None:
    return next(
        (part for part in one if is_under(other, part.block, part.low_m, part.high_m)), None
    )
