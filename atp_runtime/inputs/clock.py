"""This core's time."""

from dataclasses import dataclass

from net.loop_hours import first_hour, later
from net.vocabulary import End


@dataclass(slots=True, init=False)
class AtpClock:
    atp_time: int
    _cycle: int

    def __init__(self, end: End, first_loop_hour: int) -> None:
        self.atp_time = later(first_hour(end), first_loop_hour)
        self._cycle = 0

    @property
    def cycle(self) -> int:
        """The cycles since boot. It never wraps, so dates are kept in it."""
        return self._cycle

    def advance(self) -> None:
        """Rule: ATPtime. The loop hour gains one each cycle, and wraps within this end's range."""
        self.atp_time = later(self.atp_time)
        self._cycle += 1
