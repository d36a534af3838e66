"""Invariant 1: the train keeps to every limit in force, and short of every place of stop.

A restriction may come too late to be kept. Then the emergency brake must be on by its deadline,
and stay on. That needs no braking curve here: an ATP that was not braking at the deadline
had judged that it could still keep the restriction, and is held to that.
"""

from collections.abc import Iterator
from typing import Final

from atp_bench.monitor.ceilings import Ceilings
from atp_bench.monitor.graph import is_under
from atp_bench.monitor.notices import Notices
from atp_bench.monitor.restrictions import (
    PassedSignals,
    Restriction,
    passed_authorities,
    passed_points,
    speed_limits,
)
from atp_bench.monitor.scene import LONG_AGO_MS, Scene, is_manual, is_moving
from atp_bench.monitor.violations import Breaches
from cpu_emul.train.sample import TrainSample

_ROUNDING_KMH: Final = 1e-6
_OTHER_TRAINS_LIFE_MS: Final = 1000
"""They move on while the ZC, which shows them, is down."""


class Limits:
    def __init__(
        self, scene: Scene, notices: Notices, breaches: Breaches, ceilings: Ceilings
    ) -> None:
        self._ceilings = ceilings
        self._scene = scene
        self._notices = notices
        self._breaches = breaches
        self._signals = PassedSignals(scene, notices)
        stock = scene.world.stock
        self._full_brake_ms = 1000 * (stock.traction_cutoff_s + stock.brake_build_up_s)
        self._braked_ms: int | None = None
        self._manual_ms = LONG_AGO_MS
        self._too_fast_ms: int | None = None

    def see_train(self, train: TrainSample) -> None:
        if not train.emergency_brake:
            self._braked_ms = None
        elif self._braked_ms is None:
            self._braked_ms = train.time_ms
        self._check_accidents(train)
        if is_manual(train):
            self._manual_ms = train.time_ms
            self._signals.forget()
            self._check_manual(train)
            return
        self._too_fast_ms = None
        if is_moving(train):
            self._check_speed(train)
            for stop in self._passed_stops(train):
                self._judge(train, stop, f"past {stop.name}")

    def _check_speed(self, train: TrainSample) -> None:
        limits = list(speed_limits(self._scene, self._notices, train))
        for limit in limits:
            if train.speed_kmh > self._ceilings.tolerated_kmh(limit.limit_kmh) + _ROUNDING_KMH:
                self._judge(train, limit, f"above {limit.name} of {limit.limit_kmh:g} km/h")
        for brake, limit in self._ceilings.late_brakes(train, limits):
            how = f"above {limit.name} of {limit.limit_kmh:g} km/h, with no prompt {brake} brake"
            self._report(train, brake, how)

    def _passed_stops(self, train: TrainSample) -> Iterator[Restriction]:
        previous = self._scene.previous_train
        if previous is not None:
            yield from passed_points(self._scene, self._notices, train, previous)
        if not train.block_mode:
            self._signals.forget()
            yield from passed_authorities(self._scene, self._notices, train)
        elif previous is not None:
            yield from self._signals.step(train, previous)

    def _check_accidents(self, train: TrainSample) -> None:
        if train.off_track:
            self._report(train, "off track", "off the track's end or into a point not set for it")
        zc = self._scene.zc
        if train.time_ms - zc.time_ms <= _OTHER_TRAINS_LIFE_MS:
            for other in zc.other_trains:
                if any(is_under(train, end.block, end.abscissa_m, end.abscissa_m) for end in other):
                    self._report(train, "collision", "into another train")

    def _check_manual(self, train: TrainSample) -> None:
        """The ATP anticipates nothing here: it brakes once it has measured too high a speed."""
        stock = self._scene.world.stock
        limit_kmh = stock.reverse_kmh if train.reverse else stock.restricted_manual_kmh
        if train.speed_kmh <= limit_kmh + self._scene.cog_a_cycle_kmh:
            self._too_fast_ms = None
            return
        if self._too_fast_ms is None:
            self._too_fast_ms = train.time_ms
        if not self._is_excused(train, self._too_fast_ms + self._scene.reaction_ms):
            how = f"above the restricted manual limit of {limit_kmh:g} km/h, with no prompt brake"
            self._report(train, "manual", how)

    def _judge(self, train: TrainSample, restriction: Restriction, how: str) -> None:
        # On leaving restricted manual, every restriction is new to the ATP.
        deadline_ms = max(restriction.deadline_ms, self._manual_ms + self._scene.reaction_ms)
        if not self._is_excused(train, deadline_ms):
            self._report(train, (restriction.name, restriction.limit_kmh), how)

    def _is_excused(self, train: TrainSample, deadline_ms: int) -> bool:
        if train.time_ms < deadline_ms:
            return True
        if self._braked_ms is None or self._braked_ms > deadline_ms:
            return False
        previous = self._scene.previous_train
        building_up = (
            train.time_ms - self._braked_ms <= self._full_brake_ms + self._scene.reaction_ms
        )
        return building_up or previous is None or train.speed_kmh < previous.speed_kmh

    def _report(self, train: TrainSample, subject: object, how: str) -> None:
        message = f"At {train.front_m:.1f} m the train ran at {train.speed_kmh:.2f} km/h, {how}."
        self._breaches.report(train.time_ms, subject, message)
