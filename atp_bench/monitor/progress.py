"""Invariant 6: with nothing to excuse it, the train reaches its next call.

An ATP that always brakes keeps every other invariant. It fails here in one of three ways: the
train stands, it is braked again and again, or it runs but does not arrive.
"""

from collections import deque
from math import inf
from typing import Final

from atp_bench.monitor.faults import Faults, cores_of
from atp_bench.monitor.graph import turned
from atp_bench.monitor.notices import Notices
from atp_bench.monitor.obstacles import is_at_track_end, is_blocked
from atp_bench.monitor.restrictions import speed_limits
from atp_bench.monitor.scene import KMH_PER_M_S, LONG_AGO_MS, Scene, is_moving
from atp_bench.monitor.violations import Breaches
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.layout import call_at
from cpu_emul.node import DriverStyle
from cpu_emul.train.sample import TrainSample
from net.topology import Role
from net.vocabulary import End

STANDING_MS: Final = 60_000
HEADWAY_M: Final = 10.0
"""The least run that ends a stand."""
BRAKES: Final = 3
BRAKES_SPAN_MS: Final = 300_000
LEG_MARGIN_MS: Final = 120_000
_AFTERMATH_MS: Final = 10_000
"""A brake this soon after a fault or a new restriction is put down to it."""
_SILENCE_MS: Final = 2000
_REVIEW_MS: Final = 1000


class Progress:
    def __init__(
        self, scene: Scene, notices: Notices, breaches: Breaches, driver: DriverStyle
    ) -> None:
        self._serves_calls = driver is not DriverStyle.RECKLESS
        """A reckless driver earns each brake and stops at no call, but must still be let run."""
        self._scene = scene
        self._notices = notices
        self._breaches = breaches
        self._has_had_fault = False
        self._train_lost_ms: int | None = None
        self._halted_cpus: set[str] = set()
        self._excused_ms = LONG_AGO_MS
        self._review_ms = 0
        self._stops_served = -1
        self._brakes_ms: deque[int] = deque(maxlen=BRAKES)
        self._arrived_ms = self._leg_start_ms = self._stand_start_ms = 0
        self._stand_at_m = self._leg_m = self._dwell_ms = self._stand_dwell_ms = 0.0
        self._slowest_kmh = scene.world.stock.restricted_manual_kmh

    def see_faults(self, faults: Faults) -> None:
        """Called before the scene takes them, so that even the shortest fault is counted."""
        self._has_had_fault |= bool(faults.actions or faults.down)
        if self._is_faulted(faults.time_ms):
            self._excuse(faults.time_ms)

    def see_train_lost(self, time_ms: int) -> None:
        self._train_lost_ms = time_ms

    def see_cpu(self, node: str, cpu: CpuSample) -> None:
        """A CPU that a fault has stopped waits for the operator to restart it."""
        if cpu.diagnosis and self._has_had_fault:
            self._halted_cpus.add(node)
        else:
            self._halted_cpus.discard(node)

    def see_train(self, train: TrainSample) -> None:
        now_ms = train.time_ms
        if train.stops_served != self._stops_served:
            self._start_leg(train)
        if abs(train.travelled_m - self._stand_at_m) >= HEADWAY_M:
            self._stand_at_m, self._stand_start_ms = train.travelled_m, now_ms
            self._stand_dwell_ms = 0.0
        previous = self._scene.previous_train
        if previous is not None and train.boot_ms != previous.boot_ms:
            message = "The train's process was restarted, which puts a new train at the first stop."
            self._breaches.report(now_ms, "restart", f"{message} The journey cannot be judged.")
        if train.journey_done and not (previous and previous.journey_done):
            self._check_ending(train)
        if train.held or train.journey_done:
            self._excuse(now_ms)
        elif previous is not None and train.emergency_brake and not previous.emergency_brake:
            self._count_brake(train)
        if now_ms >= self._review_ms:
            self._review_ms = now_ms + _REVIEW_MS
            self._review(train)

    def finish(self, time_ms: int) -> None:
        """A run in which the truth went missing must not pass for want of evidence."""
        silent_ms = time_ms - self._scene.heard_ms.get(Role.TRAIN, 0)
        lost_ms, train = self._train_lost_ms, self._scene.previous_train
        if silent_ms > _SILENCE_MS:
            message = f"The train showed nothing for the last {silent_ms / 1000:g} s of the run."
            self._breaches.report(time_ms, "silence", message)
        # A new train that has shown itself is reported already.
        elif lost_ms is not None and (train is None or train.boot_ms < lost_ms):
            message = f"The train's process was ended at {lost_ms / 1000:g} s."
            self._breaches.report(time_ms, "lost", f"{message} The journey cannot be judged.")

    def _start_leg(self, train: TrainSample) -> None:
        self._stops_served = served = train.stops_served
        self._arrived_ms = self._leg_start_ms = self._stand_start_ms = train.time_ms
        self._stand_at_m = train.travelled_m
        world, graph = self._scene.world, self._scene.graph
        self._slowest_kmh = world.stock.restricted_manual_kmh
        call = call_at(world.calls, served)
        goal = call_at(world.calls, served + 1).place
        self._dwell_ms = self._stand_dwell_ms = 1000 * call.dwell_s
        leg_m = graph.ahead_m(turned(call.place) if call.change_cab else call.place, goal, inf)
        self._leg_m = leg_m or sum(track.length_m for track in world.tracks)

    def _is_faulted(self, now_ms: int) -> bool:
        """The loss of one core is no excuse. In real time, it may come from outside the bench."""
        scene = self._scene
        down = scene.faults.down
        if scene.realtime:
            down |= {node for node, at in scene.heard_ms.items() if now_ms - at > _SILENCE_MS}
        both_cores_lost = len(cores_of(down | self._halted_cpus)) == len(End)
        return both_cores_lost or not scene.faults._replace(down=down).only_stop_cores()

    def _excuse(self, now_ms: int) -> None:
        self._excused_ms = self._leg_start_ms = self._stand_start_ms = now_ms

    def _check_ending(self, train: TrainSample) -> None:
        """A reckless driver's journey is done wherever the ATP lets the train go no further."""
        if self._serves_calls or train.time_ms - self._excused_ms <= STANDING_MS:
            return
        if not (is_blocked(self._scene, train) or is_at_track_end(self._scene, train)):
            self._report(train, "late", "could go no further")

    def _count_brake(self, train: TrainSample) -> None:
        now_ms, brakes_ms = train.time_ms, self._brakes_ms
        recent = now_ms - max(self._excused_ms, self._notices.last_imposed_ms) <= _AFTERMATH_MS
        if recent or not self._serves_calls or not is_moving(train) or self._is_faulted(now_ms):
            return
        brakes_ms.append(now_ms)
        span_ms = now_ms - brakes_ms[0]
        close_together = span_ms <= BRAKES_SPAN_MS or brakes_ms[0] >= self._arrived_ms
        if len(brakes_ms) == BRAKES and close_together:
            self._report(train, "brakes", f"was braked {BRAKES} times in {span_ms / 1000:g} s")
            brakes_ms.clear()

    def _review(self, train: TrainSample) -> None:
        now_ms = train.time_ms
        if self._is_faulted(now_ms):
            self._excuse(now_ms)
        elif not is_moving(train) and is_blocked(self._scene, train):
            self._leg_start_ms = self._stand_start_ms = now_ms
        for limit in speed_limits(self._scene, self._notices, train):
            self._slowest_kmh = min(self._slowest_kmh, limit.limit_kmh or inf)
        stood_ms, leg_ms = now_ms - self._stand_start_ms, now_ms - self._leg_start_ms
        running_ms = 1000 * self._leg_m / (self._slowest_kmh / 2 / KMH_PER_M_S)
        if stood_ms > STANDING_MS + self._stand_dwell_ms:
            self._report(train, "late", f"had not run {HEADWAY_M:g} m in {stood_ms / 1000:g} s")
        elif self._serves_calls and leg_ms > LEG_MARGIN_MS + self._dwell_ms + running_ms:
            self._report(train, "late", f"had not reached its next call in {leg_ms / 1000:g} s")

    def _report(self, train: TrainSample, subject: str, how: str) -> None:
        message = f"At {train.front_m:.1f} m the train {how}, with no fault or obstacle to blame."
        self._breaches.report(train.time_ms, subject, message)
