"""Freshness. A loop hour counts its owner's cycles, and wraps.

A message is dated by the receiver's own loop hour, echoed in it, and never by when it arrived.
END_2 counts in the range above END_1's, so an echo alone tells which core it answers. All other
equipment counts in END_1's range.
"""

from typing import Final

from net.vocabulary import ENDS, End

LOOP_HOURS: Final = 1 << 29
"""The size of one range: 621 days of cycles."""
INVALID_LOOP_HOUR: Final = -1
"""The echo of a sender that has heard nothing yet."""
REPORT_AGE_MAX: Final = LOOP_HOURS
"""The age of what never came. It exceeds every validity time."""
_HALF_RANGE: Final = LOOP_HOURS // 2


def first_hour(end: End) -> int:
    return 0 if end is End.END_1 else LOOP_HOURS


def owner(hour: int) -> End | None:
    """The core in whose range `hour` lies."""
    return ENDS[hour // LOOP_HOURS] if 0 <= hour < 2 * LOOP_HOURS else None


def later(hour: int, cycles: int = 1) -> int:
    """The hour that many cycles on, in the same range."""
    return hour - hour % LOOP_HOURS + (hour + cycles) % LOOP_HOURS


def age(now: int, echo: int) -> int:
    """Cycles from `echo` to `now`; REPORT_AGE_MAX if it is in the future or in another range."""
    cycles = (now - echo) % LOOP_HOURS
    if cycles < _HALF_RANGE and now // LOOP_HOURS == echo // LOOP_HOURS:
        return cycles
    return REPORT_AGE_MAX


def is_more_recent(hour: int, than: int) -> bool:
    return 0 < age(hour, than) < REPORT_AGE_MAX
