"""Tells when an event is due."""

from collections.abc import Mapping

from atp_bench.scenario.conditions import Condition, Finder
from atp_bench.scenario.outcome import Outcome, in_seconds
from atp_bench.scenario.scenario import Event


class Trigger:
    def __init__(self, event: Event, find: Finder) -> None:
        self.event = event
        self._condition = None
        if event.when is not None:
            self._condition = Condition(event.when, f"{event.place}.when", find)
        self._mark = None if event.position_m is None else _Mark(event.position_m, find)

    def is_due(self, time_ms: int, fired_ms: Mapping[str, int]) -> bool:
        """`fired_ms` has the named events that have fired."""
        start_ms = 0 if self.event.after is None else fired_ms.get(self.event.after)
        if start_ms is None or time_ms % (self.event.every_ms or 1):
            return False
        if self._mark is not None:
            return self._mark.is_reached()
        if self._condition is not None:
            # Before the first cycle every signal is empty, which `not` would take for news.
            return time_ms > 0 and self._condition.holds()
        return time_ms >= start_ms + (self.event.at_ms or 0)

    def never_fired(self, end_ms: int, fired_ms: Mapping[str, int]) -> Outcome:
        after = self.event.after
        if after is not None and after not in fired_ms:
            cause = f"it waits for {after!r}, which never fired"
        elif self._mark is not None:
            cause = self._mark.shortfall()
        elif self._condition is not None:
            cause = f"the condition never held; at the end, {self._condition.readings()}"
        else:
            cause = f"the run ended at {in_seconds(end_ms)}"
        return Outcome(_describe(self.event), False, None, f"never fired: {cause}")


class _Mark:
    """A position that the front may reach from either side."""

    def __init__(self, position_m: float, find: Finder) -> None:
        self._position_m = position_m
        self._read_front = find("train.front_m").read
        self._read_rear = find("train.rear_m").read
        self._front_m: float | None = None

    def is_reached(self) -> bool:
        front_m, rear_m = self._read_front(), self._read_rear()
        if not isinstance(front_m, int | float):
            return False
        before_m, self._front_m = self._front_m, front_m
        # A change of cab makes the old front the rear, and the new front has crossed nothing.
        if before_m is None or (isinstance(rear_m, int | float) and abs(rear_m - before_m) < 1):
            before_m = front_m
        return min(before_m, front_m) <= self._position_m <= max(before_m, front_m)

    def shortfall(self) -> str:
        if self._front_m is None:
            return "the train's position was never known"
        return f"the front never reached it, and ended at {self._front_m:.1f} m"


def _describe(event: Event) -> str:
    words = ["event" if event.name is None else f"event {event.name!r}"]
    if event.at_ms is not None:
        words.append(f"at {in_seconds(event.at_ms)}")
    if event.position_m is not None:
        words.append(f"at {event.position_m:.10g} m")
    if event.when is not None:
        words.append(f"when {event.when}")
    if event.after is not None:
        words.append(f"after {event.after!r}")
    return " ".join(words) + (f": {'; '.join(event.actions)}" if event.actions else "")
