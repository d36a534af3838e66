"""`progress`, of a train that is not yet on the line: once it is due, it gets on.

Otherwise a run could pass with fewer trains than it was asked to run.
"""

from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.invariants.progress import STANDING_MS
from atp_bench.monitor.invariants.queues import LEGS_AWAITED
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.layout import has_call
from cpu_emul.train.sample import TrainSample


class Entries:
    def __init__(self, line: Line, breaches: Breaches) -> None:
        self._line, self._breaches = line, breaches
        followers = line.briefing.world.followers
        self._due_ms = {number: duty.start_ms for number, duty in enumerate(followers, 2)}
        self._legs: dict[int, int] = {}
        """The leg that each train on the line was on when the wait began, or one last entered."""
        self._excused_ms = 0

    def see_line(self, now_ms: int) -> None:
        if not self._due_ms:
            return
        trains = self._line.traffic.trains
        waiting = [number for number, due_ms in self._due_ms.items() if due_ms <= now_ms]
        if not waiting or not trains.keys().isdisjoint(self._due_ms):
            self._due_ms = {
                each: at_ms for each, at_ms in self._due_ms.items() if each not in trains
            }
            self._legs = {number: train.stops_served for number, train in trains.items()}
            self._excused_ms = now_ms
        elif self._may_be_taken():
            self._excused_ms = now_ms
        elif now_ms - self._excused_ms > STANDING_MS:
            for number in waiting:
                due_s = self._due_ms[number] / 1000
                message = f"The train was due at {due_s:g} s, and has not been let onto the line."
                self._breaches.report(now_ms, number, Party.WORLD, message, train=number)

    def _may_be_taken(self) -> bool:
        """Whether anything may still be in the way. A train that lingers fails by its own clock."""
        line = self._line
        return bool(line.other_trains or line.lineside.undetected_points) or any(
            train.stops_served - self._legs.get(number, 0) <= LEGS_AWAITED
            and not self._is_done(train)
            for number, train in line.traffic.trains.items()
        )

    def _is_done(self, train: TrainSample) -> bool:
        """One that has given up short of its last call stays where it is."""
        calls = self._line.briefing.world.of_train(train.number).calls
        return train.journey_done and not has_call(calls, train.stops_served + 1)
