"""For `limits`: a train that runs where nobody looks ahead is braked within a short distance."""

from typing import Final

from atp_bench.monitor.evidence.core import Channel
from atp_bench.monitor.evidence.scene import Scene, is_in, is_manual, is_moving
from atp_bench.monitor.evidence.since import NOT_YET_MS, Since
from atp_bench.monitor.violations import Breaches
from cpu_emul.train.sample import TrainSample
from net.vocabulary import End

_UNSIGNED_COGS: Final = 10
"""An odometer knows its direction only once it has read the disc's code."""
_POST_TRIP_M: Final = 200.0
"""How far ETCS lets a train that it has stopped set back."""


class Unguarded:
    def __init__(self, scene: Scene, breaches: Breaches) -> None:
        self._scene = scene
        self._breaches = breaches
        self._rolled_m = self._reversed_m = self._driverless_m = 0.0
        self._was_stopped_by_brake = False
        self._keyless_ms = NOT_YET_MS
        self._too_far: Since[str] = Since()

    def see_train(self, train: TrainSample) -> None:
        scene, bounds = self._scene, self._scene.world.bounds
        self._count(train, scene.previous_train or train)
        is_backward = train.velocity_m_s * End(train.front_end).sign < 0
        is_tripped = scene.briefing.etcs and self._was_stopped_by_brake
        reverse_m = max(bounds.reverse_m, _POST_TRIP_M * is_tripped)
        reversed_m = self._reversed_m if train.reverse and is_backward else 0.0
        knows_of_key = scene.news.known_ms(Channel.WIRES, self._keyless_ms) <= train.time_ms
        driverless_m = self._driverless_m if knows_of_key else 0.0
        self._check(train, "rolled back", self._rolled_m, bounds.rollback_m)
        self._check(train, "reversed", reversed_m, reverse_m)
        self._check(train, "run with no cab active for", driverless_m, bounds.rollback_m)

    def _count(self, train: TrainSample, previous: TrainSample) -> None:
        forward_m = (train.travelled_m - previous.travelled_m) * End(train.front_end).sign
        self._keyless_ms = NOT_YET_MS if train.key_on else min(self._keyless_ms, train.time_ms)
        if not is_moving(train):
            self._rolled_m = self._driverless_m = 0.0
            # ETCS measures afresh once the driver has acknowledged its brake.
            is_renewed = self._scene.briefing.etcs and train.emergency_brake
            if is_renewed or train.front_end != previous.front_end:
                self._reversed_m = 0.0
            return
        may_turn_back = is_in(train, self._scene.briefing.turnbacks)
        self._rolled_m = self._rolled_m - forward_m if forward_m < 0 and not train.reverse else 0.0
        if forward_m > 0 or (train.reverse and not may_turn_back):
            self._reversed_m = max(self._reversed_m - forward_m, 0.0)
        is_watched = train.key_on or may_turn_back
        self._driverless_m = 0.0 if is_watched else self._driverless_m + abs(forward_m)
        if forward_m > 0 and not is_manual(train):
            self._was_stopped_by_brake = train.emergency_brake

    def _check(self, train: TrainSample, what: str, run_m: float, bound_m: float) -> None:
        scene, now_ms = self._scene, train.time_ms
        is_too_far = is_moving(train) and run_m > bound_m + _UNSIGNED_COGS * scene.cog_m
        overdue = self._too_far.lasted_ms(now_ms, what, is_too_far) >= scene.reaction_ms
        if overdue and not train.emergency_brake:
            message = f"At {train.front_m:.1f} m the train had {what} {run_m:.2f} m unbraked."
            self._breaches.report(now_ms, what, scene.party_for(), message)
