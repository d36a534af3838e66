"""The train's record of the service, checked against where it truly is."""

from collections.abc import Sequence
from itertools import islice
from typing import Final

from cpu_emul.driving.service import leave
from cpu_emul.layout import Call, call_at, has_call
from cpu_emul.world.rails import Rails
from net.messages.driving import Progress, Stage
from net.vocabulary import End

ARRIVAL_M: Final = 5.0
"""A stop further than this from its call is no arrival."""


class Timetable:
    def __init__(self, calls: Sequence[Call], rails: Rails, now_ms: int) -> None:
        self.calls = calls
        self._rails = rails
        self.progress = leave(0, calls, now_ms)
        self.front_end = End.END_1
        """The cab from which the service is driven."""
        self.stops_served = 0

    @property
    def call(self) -> Call:
        return call_at(self.calls, self.progress.call)

    @property
    def leg(self) -> int:
        """The number of the last call that has been made, or passed."""
        return self.progress.call - (self.progress.stage is Stage.RUNNING)

    def record(self, progress: Progress) -> None:
        """Takes the word of whoever drives, but counts an arrival only if it is true."""
        before = self.progress
        is_further = (progress.call, progress.stage) > (before.call, before.stage)
        if not is_further or not has_call(self.calls, progress.call):
            return
        if before.stage is Stage.RUNNING:
            distance_m = self._distance_m()
            if distance_m is not None and abs(distance_m) <= ARRIVAL_M:
                self.stops_served += 1
        self.progress = progress

    def pass_missed_call(self, now_ms: int) -> None:
        distance_m = self._distance_m() if self.progress.stage is Stage.RUNNING else None
        if distance_m is not None and distance_m < -ARRIVAL_M:
            self.progress = leave(self.progress.call, self.calls, now_ms)

    def turn(self, now_ms: int) -> None:
        """The driver has reached the other cab."""
        self.front_end = self.front_end.other
        self.progress = Progress(self.progress.call + 1, Stage.RUNNING, now_ms)

    def _distance_m(self) -> float | None:
        """To the call, if it is under the train or in the next block."""
        rails, place = self._rails, self.call.place
        for leg in islice(rails.onward(self.front_end), len(rails.legs) + 1):
            if (distance_m := rails.distance_m(self.front_end, place, leg)) is not None:
                return distance_m
        return None
