"""Dates the ground's answers, to this core or to the distant one, by the hour that they echo."""

from typing import Final

from atp_runtime.inputs.clock import AtpClock
from atp_runtime.inputs.other_atp import OtherAtpInput
from net.frames import FrameError, Rejection
from net.freshness import follows
from net.loop_hours import REPORT_AGE_MAX, age, owner
from net.records import Record

NEVER: Final = -REPORT_AGE_MAX
"""The cycle of what has not happened. Any answer supersedes it."""


class Answer(Record):
    asked_at: int
    """The earliest cycle of this core in which the question can have been sent."""
    own: bool
    """False if the distant ATP asked."""

    def supersedes(self, asked_at: int) -> bool:
        """Whether it replaces what dates from that cycle. In a tie, our own answer counts."""
        return self.asked_at >= asked_at if self.own else self.asked_at > asked_at


class Answers:
    """One kind of answer. Each sender's answers to each core must come in order."""

    def __init__(self, clock: AtpClock, other_atp: OtherAtpInput, validity_cycles: int) -> None:
        self._clock = clock
        self._other_atp = other_atp
        self._validity_cycles = validity_cycles
        self._last: dict[tuple[int, bool], tuple[int, int]] = {}

    def date(self, sender: int, echo: int, sender_hour: int = 0) -> Answer | None:
        """None for an answer to the distant ATP that may be sound, but has no certain date."""
        if owner(sender_hour) is None:
            raise FrameError(Rejection.CONTENT)
        own = owner(echo) is owner(self._clock.atp_time)
        age_cycles = self._own_age_cycles(echo) if own else self._distant_age_cycles(echo)
        if age_cycles is None:
            return None
        if age_cycles >= self._validity_cycles:
            raise FrameError(Rejection.AGE)
        last = self._last.get((sender, own))
        if last is not None and not follows(echo, sender_hour, *last):
            raise FrameError(Rejection.SEQUENCE)
        self._last[sender, own] = echo, sender_hour
        return Answer(self._clock.cycle - age_cycles, own)

    def _own_age_cycles(self, echo: int) -> int:
        age_cycles = age(self._clock.atp_time, echo)
        # Nothing has been asked yet in this cycle, nor was before the first.
        if not 0 < age_cycles < self._clock.cycle:
            raise FrameError(Rejection.AGE)
        return age_cycles

    def _distant_age_cycles(self, echo: int) -> int | None:
        if self._other_atp.report is None:
            raise FrameError(Rejection.AGE)
        return self._other_atp.clock.age_cycles(echo)
