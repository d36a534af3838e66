"""Which of a peer's cyclic messages to believe. A refusal raises FrameError."""

from net.frames import FrameError, Rejection
from net.loop_hours import INVALID_LOOP_HOUR, age, is_more_recent, owner


class Dialogue:
    """One side of an exchange in which each peer echoes the other's latest loop hour.

    A message is as old as its echo. Messages are ordered by their echo first, and only then by the
    sender's hour: one that echoes a later hour of ours was made later, so a peer that restarts its
    count is believed again after one round trip, and what it sent before the restart is not.
    """

    def __init__(self, validity_cycles: int) -> None:
        self.peer_hour = INVALID_LOOP_HOUR
        """What to echo."""
        self._validity_cycles = validity_cycles
        self._echo = INVALID_LOOP_HOUR

    def age_cycles(self, now: int) -> int:
        """Of the last message believed."""
        return age(now, self._echo)

    def is_valid(self, now: int) -> bool:
        return age(now, self._echo) < self._validity_cycles

    def hear(self, now: int, hour: int, echo: int) -> bool:
        """Whether to believe the message. False for the greeting of a peer that has heard nothing.

        Without a valid message, any hour is taken for the echo, or neither side could ever start.
        """
        if owner(hour) is None:
            raise FrameError(Rejection.CONTENT)
        was_valid = self.is_valid(now)
        if not was_valid:
            self.peer_hour = hour
            if echo == INVALID_LOOP_HOUR:
                return False
        if age(now, echo) >= self._validity_cycles:
            raise FrameError(Rejection.AGE)
        if was_valid and not follows(echo, hour, self._echo, self.peer_hour):
            raise FrameError(Rejection.SEQUENCE)
        self.peer_hour, self._echo = hour, echo
        return True


class Monologue:
    """Messages that carry their sender's loop hour and no echo: they have an order, but no date.

    An hour that goes back, or leaps ahead of our own, is a restart only if the sender has been
    silent for `patience_cycles` and the new hours are seen to rise. A stray frame is not believed.
    """

    def __init__(self, patience_cycles: int) -> None:
        self.peer_hour = INVALID_LOOP_HOUR
        self._patience_cycles = patience_cycles
        self._heard_at = INVALID_LOOP_HOUR
        self._doubted_hour = INVALID_LOOP_HOUR
        self._doubted_at = INVALID_LOOP_HOUR

    def is_valid(self, now: int) -> bool:
        return age(now, self._heard_at) <= self._patience_cycles

    def hear(self, now: int, hour: int) -> None:
        if owner(hour) is None:
            raise FrameError(Rejection.CONTENT)
        if not (self._is_next(now, hour) or self._has_restarted(now, hour)):
            self._doubted_hour, self._doubted_at = hour, now
            raise FrameError(Rejection.SEQUENCE)
        self.peer_hour, self._heard_at = hour, now
        self._doubted_at = INVALID_LOOP_HOUR

    def _is_next(self, now: int, hour: int) -> bool:
        if self.peer_hour == INVALID_LOOP_HOUR:
            return True
        return 0 < age(hour, self.peer_hour) <= age(now, self._heard_at) + self._patience_cycles

    def _has_restarted(self, now: int, hour: int) -> bool:
        return (
            not self.is_valid(now)
            and hour != self.peer_hour
            and 0 < age(now, self._doubted_at) <= self._patience_cycles
            and is_more_recent(hour, self._doubted_hour)
        )


def follows(echo: int, hour: int, last_echo: int, last_hour: int) -> bool:
    """Whether a message was made after the last one: by its echo, else by its sender's hour."""
    return is_more_recent(hour, last_hour) if echo == last_echo else is_more_recent(echo, last_echo)
