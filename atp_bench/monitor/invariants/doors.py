"""`doors`: doors are enabled only at standstill, within a platform, on its side."""

from typing import Final

from atp_bench.monitor.evidence.scene import (
    MAP_ROUNDING_M,
    UNSEEN_COGS,
    Scene,
    is_moving,
    track_sides,
)
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.train.sample import Occupied, TrainSample
from net.ports import Out
from net.vocabulary import DoorSide

_WIRE: Final = {DoorSide.A: Out.DE_A, DoorSide.B: Out.DE_B}


class Doors:
    """Watches one side of the train."""

    def __init__(self, scene: Scene, side: DoorSide, breaches: Breaches) -> None:
        self._scene = scene
        self._side = side
        self._breaches = breaches
        self._stood_at_m: float | None = None
        self._left_ms: int | None = None

    def see_train(self, train: TrainSample) -> None:
        if not (train.wires_1 | train.wires_2) & _WIRE[self._side]:
            self._stood_at_m = self._left_ms = None
            return
        if self._stood_at_m is None and train.speed_kmh > self._scene.cog_a_cycle_kmh:
            self._report(train, "motion", f"at {train.speed_kmh:.2f} km/h")
        if self._stood_at_m is None or not is_moving(train):
            self._stood_at_m, self._left_ms = train.travelled_m, None
            unserved_m = sum(map(self._length_without_platform_m, train.occupied))
            if unserved_m > MAP_ROUNDING_M:
                self._report(train, "place", f"with {unserved_m:.2f} m of that side at no platform")
        elif abs(train.travelled_m - self._stood_at_m) > UNSEEN_COGS * self._scene.cog_m:
            if self._left_ms is None:
                self._left_ms = train.time_ms
            if (moved_ms := train.time_ms - self._left_ms) >= self._scene.reaction_ms:
                how = f"at {train.speed_kmh:.2f} km/h, {moved_ms} ms after the train moved off"
                self._report(train, "motion", how)

    def _length_without_platform_m(self, part: Occupied) -> float:
        sides = track_sides(part, self._side)
        edges = self._scene.graph.tracks[part.block].platforms
        unserved_m, reached_m = 0.0, part.low_m
        for edge in sorted(edges, key=lambda edge: edge.low_m):
            if edge.side in sides and edge.low_m < part.high_m:
                unserved_m += max(0.0, edge.low_m - reached_m)
                reached_m = max(reached_m, edge.high_m)
        return unserved_m + max(0.0, part.high_m - reached_m)

    def _report(self, train: TrainSample, subject: str, how: str) -> None:
        message = (
            f"At {train.front_m:.1f} m the doors of side {self._side.name} were enabled {how}."
        )
        self._breaches.report(train.time_ms, (self._side, subject), Party.ATP, message)
