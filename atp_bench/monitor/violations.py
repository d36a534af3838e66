"""The names of the invariants and of the parties, and the bounded list of breaches."""

from collections.abc import Hashable
from enum import StrEnum
from typing import Final

from net.records import Record
from net.topology import train_name

MAX_VIOLATIONS_PER_INVARIANT: Final = 20
"""For each, so that a flood from one cannot hide another."""
SAME_BREACH_MS: Final = 5000
"""A breach that is back within this time has lasted."""


class Invariant(StrEnum):
    LIMITS = "limits"
    ENVELOPE = "envelope"
    DOORS = "doors"
    GRANTS = "grants"
    RELEASE = "release"
    PROGRESS = "progress"
    SEPARATION = "separation"
    AUTHORITY = "authority"
    INTERLOCKING = "interlocking"
    PASSENGERS = "passengers"


class Party(StrEnum):
    """Who is at fault."""

    ATP = "atp"
    VIOM = "viom"
    ZC = "zc"
    LC = "lc"
    CBI = "cbi"
    DRIVER = "driver"
    WORLD = "world"
    """The scenario did what no equipment could have made safe."""


class Violation(Record):
    time_ms: int
    invariant: str
    message: str
    party: str = ""
    also: tuple[str, ...] = ()
    """Other invariants under whose names a scenario may expect it."""
    train: str = ""
    """Such as `t2`. Empty if there are several, and it concerns none in particular."""


class Breaches:
    """Where one invariant reports, at every cycle of a breach. It is listed once."""

    def __init__(self, invariant: Invariant, violations: list[Violation], train: int) -> None:
        """`train` is the one that they concern, or 0."""
        self._invariant = invariant
        self._violations = violations
        self._train = train
        self._is_full = False
        self._last_seen_ms: dict[Hashable, int] = {}

    def report(
        self,
        time_ms: int,
        subject: Hashable,
        party: Party,
        message: str,
        also: Invariant | None = None,
        train: int = 0,
    ) -> None:
        """`subject` tells this breach from others of the same invariant."""
        if self._is_full:
            return
        last_seen_ms = self._last_seen_ms.get(subject)
        self._last_seen_ms[subject] = time_ms
        if last_seen_ms is not None and time_ms - last_seen_ms <= SAME_BREACH_MS:
            return
        invariant, violations = self._invariant.value, self._violations
        listed = [each.invariant for each in violations].count(invariant)
        self._is_full = listed >= MAX_VIOLATIONS_PER_INVARIANT
        if not self._is_full:
            aliases = () if also is None else (also.value,)
            name = train_name(train or self._train) if train or self._train else ""
            violations.append(Violation(time_ms, invariant, message, party.value, aliases, name))
            violations.sort(key=lambda violation: violation.time_ms)
