"""`progress`: with nothing to excuse it, the train reaches its next call.

An ATP that always brakes keeps every other invariant. It fails here: the train stands, it is
braked again and again, or it runs but does not arrive.
"""

from collections import deque
from math import inf
from typing import Final

from atp_bench.monitor.evidence.core import Channel
from atp_bench.monitor.evidence.scene import KMH_PER_M_S, Scene, end_of, is_manual, is_moving
from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.evidence.traffic import name_of
from atp_bench.monitor.faults import Faults
from atp_bench.monitor.graph import is_under, turned
from atp_bench.monitor.hazards import Hazard, Kind
from atp_bench.monitor.invariants import obstacles
from atp_bench.monitor.invariants.needs import Needs
from atp_bench.monitor.invariants.queues import Queues, holders, is_behind_silent_train
from atp_bench.monitor.invariants.restrictions import speed_limits
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.layout import call_at
from cpu_emul.train.sample import TrainSample
from net.topology import Role

STANDING_MS: Final = 60_000
HEADWAY_M: Final = 10.0
"""The least run that ends a stand."""
BRAKES: Final = 3
BRAKES_SPAN_MS: Final = 300_000
BLIND_BEACONS: Final = 8
"""Two place a train, but the antenna may be at its rear."""
LEG_MARGIN_MS: Final = 120_000
_AFTERMATH_MS: Final = 10_000
"""A brake this soon after a loss or a new restriction is put down to it."""
_SILENCE_MS: Final = 2000
_REVIEW_MS: Final = 1000
_TOO_SHORT_M: Final = 70.0


class Progress:
    def __init__(self, scene: Scene, queues: Queues, breaches: Breaches) -> None:
        self._serves_calls = not scene.briefing.is_reckless(scene.number)
        """A reckless driver earns each brake and stops at no call, but must still be let run."""
        self._scene = scene
        self._needs, self._queues = Needs(scene), queues
        self._breaches = breaches
        self._train_lost_ms: list[int] = []
        self._excused_ms = self._upset_ms = self._waited_ms = LONG_AGO_MS
        self._review_ms = 0
        self._was_diverted = False
        self._blind_beacons: set[int] = set()
        self._stops_served = -1
        self._brakes_ms: deque[int] = deque(maxlen=BRAKES)
        self._arrived_ms = self._leg_start_ms = self._stand_start_ms = 0
        self._stand_at_m = self._leg_m = self._dwell_ms = self._stand_dwell_ms = 0.0
        self._slowest_kmh = scene.world.stock.restricted_manual_kmh

    def see_faults(self, faults: Faults) -> None:
        """The run may end before any sample shows that the world has been lost."""
        if Role.TRAIN in faults.ended:
            self._train_lost_ms.append(faults.time_ms)

    def see_cpu(self, node: str, cpu: CpuSample) -> None:
        self._needs.see_cpu(node, cpu.time_ms, bool(cpu.diagnosis))

    def see_train(self, train: TrainSample) -> None:
        now_ms = train.time_ms
        if train.stops_served != self._stops_served:
            self._start_leg(train)
        if abs(train.travelled_m - self._stand_at_m) >= HEADWAY_M:
            self._stand_at_m, self._stand_start_ms = train.travelled_m, now_ms
            self._stand_dwell_ms = 0.0
            self._queues.move_on(train.number)
        previous = self._scene.previous_train
        if previous is not None and train.boot_ms != previous.boot_ms:
            self._lose(now_ms, "was restarted, which puts a new train at the first stop")
        self._was_diverted |= bool(self._scene.line.orders.route_requests)
        self._count_beacons(train, previous or train)
        if train.journey_done and not (previous and previous.journey_done):
            self._check_ending(train)
        if train.journey_done or self._needs.is_stranded(train):
            self._excuse(now_ms)
        elif self._needs.is_upset(train):
            self._upset_ms = now_ms
        elif previous is not None and train.emergency_brake and not previous.emergency_brake:
            self._count_brake(train)
        if now_ms >= self._review_ms:
            self._review_ms = now_ms + _REVIEW_MS
            self._review(train)

    def see_leaving(self, train: TrainSample) -> None:
        self._queues.release(train.number)
        previous = self._scene.train
        if not (previous and previous.journey_done):
            self._check_ending(train)

    def miss(self, now_ms: int) -> None:
        """Other trains have shown themselves, and this one has not."""
        train = self._scene.train
        if train is not None and now_ms - train.time_ms > _SILENCE_MS:
            message = f"The train has shown nothing since {train.time_ms / 1000:g} s."
            self._breaches.report(now_ms, "silence", Party.WORLD, message)

    def finish(self, time_ms: int) -> None:
        """A run in which the truth went missing must not pass for want of evidence."""
        train = self._scene.train
        silent_ms = time_ms - (0 if train is None else train.time_ms)
        # A new train that has shown itself is reported already.
        lost_ms = [at_ms for at_ms in self._train_lost_ms if train is None or train.boot_ms < at_ms]
        if silent_ms > _SILENCE_MS:
            message = f"The train showed nothing for the last {silent_ms / 1000:g} s of the run."
            self._breaches.report(time_ms, "silence", Party.WORLD, message)
        elif lost_ms:
            self._lose(time_ms, f"was ended at {lost_ms[0] / 1000:g} s")

    def _lose(self, time_ms: int, how: str) -> None:
        message = f"The train's process {how}. The journey cannot be judged."
        self._breaches.report(time_ms, how, Party.WORLD, message)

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

    def _excuse(self, now_ms: int) -> None:
        self._excused_ms = self._leg_start_ms = self._stand_start_ms = now_ms

    def _check_ending(self, train: TrainSample) -> None:
        """It is the CCNV that calls a journey done, or a reckless driver who can go no further."""
        scene, calls = self._scene, self._scene.world.calls
        if not self._serves_calls:
            is_stopped = self._is_blocked(train) or obstacles.is_at_track_end(scene, train)
            # He may give up just as the obstacle goes, before his train has heard of that.
            has_waited = train.time_ms - self._waited_ms <= _AFTERMATH_MS
            is_stopped = is_stopped or has_waited or bool(holders(scene, train))
            if not is_stopped and train.time_ms - self._excused_ms > STANDING_MS:
                self._report(train, "late", "could go no further")
            return
        short_m = scene.graph.offset_m(end_of(train, train.front_end), calls[-1].place, inf)
        missed = len(calls) - 1 - train.stops_served
        was_troubled = max(self._excused_ms, self._upset_ms) > LONG_AGO_MS
        if missed > 0 and (not was_troubled or short_m is None or short_m > _TOO_SHORT_M):
            self._report(train, "calls", f"ended its journey with {missed} of its calls unserved")

    def _is_blocked(self, train: TrainSample) -> bool:
        """Nobody sets a route for a train that has left its service."""
        scene = self._scene
        if obstacles.is_blocked(scene, train):
            return True
        is_awaited = obstacles.is_wanted if self._serves_calls else lambda _, route: route.automatic
        return (self._was_diverted or not self._serves_calls) and any(
            not any(is_awaited(scene, route) for route in obstacles.routes_from(scene, signal))
            for signal in obstacles.red_signals(scene, train)
        )

    def _count_beacons(self, train: TrainSample, previous: TrainSample) -> None:
        """An ATP that never finds its place leaves the whole journey to the driver's eyes."""
        scene = self._scene
        if scene.news.commander.has_location or self._needs.may_be_lost(train):
            self._blind_beacons.clear()
        elif is_moving(train):
            self._blind_beacons.update(
                beacon.id
                for part in train.occupied
                for beacon in scene.graph.tracks[part.block].beacons
                if part.low_m <= beacon.abscissa_m <= part.high_m
                and not is_under(
                    previous.occupied, part.block, beacon.abscissa_m, beacon.abscissa_m
                )
            )
            if len(self._blind_beacons) > BLIND_BEACONS:
                self._report(train, "lost", f"had no location after {BLIND_BEACONS} beacons")

    def _count_brake(self, train: TrainSample) -> None:
        now_ms, brakes_ms = train.time_ms, self._brakes_ms
        cause_ms = max(self._excused_ms, self._upset_ms, self._scene.line.imposed_ms)
        if now_ms - cause_ms <= _AFTERMATH_MS or not self._serves_calls or not is_moving(train):
            return
        if is_behind_silent_train(self._scene, train):
            return
        brakes_ms.append(now_ms)
        span_ms = now_ms - brakes_ms[0]
        close_together = span_ms <= BRAKES_SPAN_MS or brakes_ms[0] >= self._arrived_ms
        if len(brakes_ms) == BRAKES and close_together:
            self._report(train, "brakes", f"was braked {BRAKES} times in {span_ms / 1000:g} s")
            brakes_ms.clear()

    def _is_waiting(self, train: TrainSample) -> bool:
        """Whether something ahead holds it. Another equipped train may also hold it to a crawl."""
        now_ms, is_blocked = train.time_ms, not is_moving(train) and self._is_blocked(train)
        is_dwelling = now_ms - self._arrived_ms < self._stand_dwell_ms
        is_held = is_blocked or is_dwelling or self._excused_ms == now_ms
        if is_held or train.speed_kmh > self._slowest_kmh / 2:
            self._queues.release(train.number)
            return is_blocked
        return self._queues.wait(self._scene, train)

    def _review(self, train: TrainSample) -> None:
        now_ms = train.time_ms
        if self._is_waiting(train):
            self._leg_start_ms = self._stand_start_ms = self._waited_ms = now_ms
        for limit in speed_limits(self._scene, train):
            self._slowest_kmh = min(self._slowest_kmh, limit.limit_kmh or inf)
        for other in self._scene.line.other_trains:
            self._slowest_kmh = min(self._slowest_kmh, other.speed_kmh or inf)
        stood_ms, leg_ms = now_ms - self._stand_start_ms, now_ms - self._leg_start_ms
        running_ms = 1000 * self._leg_m / (self._slowest_kmh / 2 / KMH_PER_M_S)
        if stood_ms > STANDING_MS + self._stand_dwell_ms:
            self._report(train, "late", f"had not run {HEADWAY_M:g} m in {stood_ms / 1000:g} s")
        elif self._serves_calls and leg_ms > LEG_MARGIN_MS + self._dwell_ms + running_ms:
            self._report(train, "late", f"had not reached its next call in {leg_ms / 1000:g} s")

    def _report(self, train: TrainSample, subject: str, how: str) -> None:
        party, why = self._holder(train) if subject == "late" else (Party.ATP, "")
        message = f"At {train.front_m:.1f} m the train {how}, with no fault or obstacle to blame."
        self._breaches.report(train.time_ms, subject, party, message + why)

    def _holder(self, train: TrainSample) -> tuple[Party, str]:
        """Who most likely holds the train, and how."""
        scene, now_ms, core = self._scene, train.time_ms, self._scene.news.commander
        if not (core.has_location or is_manual(train)):
            return Party.DRIVER, " It has no location, and is not in restricted manual."
        if train.emergency_brake or is_moving(train):
            return Party.ATP, ""
        if others := self._queues.deadlocked_with(train.number):
            party = Party.CBI if any(obstacles.red_signals(scene, train)) else Party.ZC
            return party, f" It is in a deadlock with {' and '.join(map(name_of, others))}."
        for signal in obstacles.red_signals(scene, train):
            name = scene.briefing.name(Hazard(Kind.RED_SIGNAL, signal))
            return Party.CBI, f" It is deadlocked at {name}, which stays at danger."
        if train.block_mode or not core.has_location:
            return Party.ATP, ""
        if now_ms - core.heard_ms[Channel.TSRS] > scene.news.lives_ms[Channel.TSRS]:
            return Party.LC, " The LC does not answer."
        front, end = end_of(train, train.front_end), core.authority
        if end is None or now_ms - core.authorized_ms > scene.news.authority_life_ms:
            is_asking = now_ms - core.asked_ms[Channel.SIGNALLING] <= _SILENCE_MS
            return (Party.ZC, " The ZC gives it no authority.") if is_asking else (Party.ATP, "")
        if (scene.graph.offset_m(front, end, obstacles.SIGHT_M) or inf) < _TOO_SHORT_M:
            return Party.ZC, f" Its authority ends at {scene.graph.position_m(end):.1f} m."
        return Party.ATP, ""
