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

    def skip(self, cycles: int) -> None:
        """Rule: ATPtime. It starts from the end's initial value when the train is powered up.

        A core that boots skips the cycles gone by since. Were it to count an hour twice, an answer
        to its earlier life could pass for fresh.
        """
        self.atp_time = later(self.atp_time, cycles)

    def advance(self) -> None:
        """Rule: ATPtime. The loop hour gains one each cycle, and wraps within this end's range."""
        self.atp_time = later(self.atp_time)
        self._cycle += 1
