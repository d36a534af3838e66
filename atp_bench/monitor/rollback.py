"""Part of invariant 1: unless its driver has selected reverse, a train that runs back is braked."""

from typing import Final

from atp_bench.monitor.scene import Scene, is_moving
from atp_bench.monitor.violations import Breaches
from cpu_emul.train.sample import TrainSample
from net.vocabulary import End

_UNSIGNED_COGS: Final = 10
"""An odometer knows its direction only once it has read the disc's code."""


class Rollback:
    def __init__(self, scene: Scene, limit_m: float, breaches: Breaches) -> None:
        self._scene = scene
        self._limit_m = limit_m
        self._breaches = breaches
        self._from_m: float | None = None
        self._too_far_ms: int | None = None

    def see_train(self, train: TrainSample) -> None:
        backward = train.velocity_m_s * End(train.front_end).sign < 0
        if train.reverse or not (backward and is_moving(train)):
            self._from_m = self._too_far_ms = None
            return
        if self._from_m is None:
            self._from_m = train.travelled_m
        rolled_m = abs(train.travelled_m - self._from_m)
        if rolled_m <= self._limit_m + _UNSIGNED_COGS * self._scene.cog_m:
            return
        if self._too_far_ms is None:
            self._too_far_ms = train.time_ms
        overdue = train.time_ms - self._too_far_ms >= self._scene.reaction_ms
        if overdue and not train.emergency_brake:
            message = (
                f"At {train.front_m:.1f} m the train had rolled back {rolled_m:.2f} m unbraked."
            )
            self._breaches.report(train.time_ms, "rollback", message)
