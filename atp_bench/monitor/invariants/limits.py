"""`limits`: the train keeps to every limit in force, and short of every place of stop.

A restriction may come too late to be kept. Then the emergency brake must be on by its deadline,
and stay on. That needs no braking curve here: an ATP that was not braking at the deadline
had judged that it could still keep the restriction, and is held to that.
"""

from collections.abc import Iterator
from typing import Final

from atp_bench.monitor.evidence.scene import KMH_PER_M_S, Scene, is_manual, is_moving
from atp_bench.monitor.evidence.since import LONG_AGO_MS, NOT_YET_MS
from atp_bench.monitor.hazards import POINT_KINDS
from atp_bench.monitor.invariants import stops
from atp_bench.monitor.invariants.ceilings import Ceilings, EtcsCeilings
from atp_bench.monitor.invariants.restrictions import Restriction, speed_limits
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.train.sample import TrainSample
from net.vocabulary import End

_ROUNDING_KMH: Final = 1e-6
_DRIVER_REACTION_MS: Final = 2000
_ON_SIGHT_BRAKE_M_S2: Final = 0.7


class Limits:
    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._breaches = breaches
        self._ceilings = (EtcsCeilings if scene.briefing.etcs else Ceilings)(scene)
        self._signals = stops.PassedSignals(scene)
        self._authorities = stops.PassedAuthorities(scene)
        self._manual_ms = LONG_AGO_MS
        self._too_fast_ms = NOT_YET_MS

    def see_train(self, train: TrainSample) -> None:
        previous = self._scene.previous_train or train
        self._authorities.follow(train.time_ms)
        if train.off_track:
            self._check_derailment(train)
        if is_manual(train):
            self._manual_ms = train.time_ms
            self._signals.forget()
            self._check_manual_speed(train)
            self._check_lookout(train, previous)
            return
        self._too_fast_ms = NOT_YET_MS
        if is_moving(train):
            self._check_speed(train)
            for stop in self._passed_stops(train, previous):
                self._judge(train, stop, f"past {stop.name}")

    def _check_speed(self, train: TrainSample) -> None:
        limits = list(speed_limits(self._scene, train))
        for limit in limits:
            if train.speed_kmh > self._ceilings.tolerated_kmh(limit.limit_kmh) + _ROUNDING_KMH:
                self._judge(train, limit, f"above {limit.name} of {limit.limit_kmh:g} km/h")
        for brake, limit in self._ceilings.late_brakes(train, limits):
            how = f"above {limit.name} of {limit.limit_kmh:g} km/h, with no prompt {brake} brake"
            self._report(train, brake, self._scene.party_for(limit.hazard), how)

    def _passed_stops(self, train: TrainSample, previous: TrainSample) -> Iterator[Restriction]:
        yield from stops.passed_points(self._scene, train, previous)
        yield from stops.passed_orders(self._scene, train, previous)
        if _is_driven(train):
            yield from self._signals.step(train, previous)
        if not train.block_mode:
            yield from self._authorities.passed(train)

    def _check_derailment(self, train: TrainSample) -> None:
        scene = self._scene
        points = (each for each in scene.line.misreported if each.kind in POINT_KINDS)
        point = next(points, None)
        party = Party.DRIVER if is_manual(train) and point is None else scene.party_for(point)
        how = "off the track's end or into a point not set for it"
        self._report(train, "off track", party, how)

    def _check_manual_speed(self, train: TrainSample) -> None:
        """The ATP anticipates nothing here: it brakes once it has measured too high a speed."""
        scene, stock = self._scene, self._scene.world.stock
        limit_kmh = stock.reverse_kmh if train.reverse else stock.restricted_manual_kmh
        if train.speed_kmh <= limit_kmh + scene.cog_a_cycle_kmh:
            self._too_fast_ms = NOT_YET_MS
            return
        self._too_fast_ms = min(self._too_fast_ms, train.time_ms)
        if not scene.is_braking_in_time(train, self._too_fast_ms + scene.reaction_ms):
            how = f"above the restricted manual limit of {limit_kmh:g} km/h, with no prompt brake"
            self._report(train, "manual", scene.party_for(), how)

    def _check_lookout(self, train: TrainSample, previous: TrainSample) -> None:
        """On sight, the lamp is the driver's to obey. He may be too close when it drops."""
        scene = self._scene
        if not _is_driven(train):
            return
        speed_m_s = scene.world.stock.restricted_manual_kmh / KMH_PER_M_S
        stopping_ms = 1000 * speed_m_s / _ON_SIGHT_BRAKE_M_S2 if scene.is_slowing(train) else 0
        for signal, _ in stops.crossed_signals(scene, train, previous):
            lamp = stops.red_lamp(train, signal.id)
            if scene.line.stood_by(lamp, round(train.time_ms - _DRIVER_REACTION_MS - stopping_ms)):
                how = f"past {scene.briefing.name(lamp)} at danger, in restricted manual"
                self._report(train, lamp, Party.DRIVER, how)

    def _judge(self, train: TrainSample, restriction: Restriction, how: str) -> None:
        # On leaving restricted manual, every restriction is new to the ATP.
        scene = self._scene
        deadline_ms = max(restriction.deadline_ms, self._manual_ms + scene.reaction_ms)
        if not scene.is_braking_in_time(train, deadline_ms):
            party = scene.party_for(restriction.hazard)
            self._report(train, (restriction.name, restriction.limit_kmh), party, how)

    def _report(self, train: TrainSample, subject: object, party: Party, how: str) -> None:
        message = f"At {train.front_m:.1f} m the train ran at {train.speed_kmh:.2f} km/h, {how}."
        self._breaches.report(train.time_ms, subject, party, message)


def _is_driven(train: TrainSample) -> bool:
    """A train that rolls back has a bound of its own, and no signal speaks to it."""
    return train.reverse or train.velocity_m_s * End(train.front_end).sign > 0
