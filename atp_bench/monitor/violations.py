"""The names of the invariants and of the parties, and the bounded list of breaches."""

from collections.abc import Hashable
from enum import StrEnum
from typing import Final

from net.records import Record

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


class Breaches:
    """Where one invariant reports, at every cycle of a breach. It is listed once."""

    def __init__(self, invariant: Invariant, violations: list[Violation]) -> None:
        self._invariant = invariant
        self._violations = violations
        self._listed = 0
        self._last_seen_ms: dict[Hashable, int] = {}

    def report(
        self,
        time_ms: int,
        subject: Hashable,
        party: Party,
        message: str,
        also: Invariant | None = None,
    ) -> None:
        """`subject` tells this breach from others of the same invariant."""
        if self._listed == MAX_VIOLATIONS_PER_INVARIANT:
            return
        last_seen_ms = self._last_seen_ms.get(subject)
        self._last_seen_ms[subject] = time_ms
        if last_seen_ms is None or time_ms - last_seen_ms > SAME_BREACH_MS:
            self._listed += 1
            aliases = () if also is None else (also.value,)
            self._violations.append(
                Violation(time_ms, self._invariant.value, message, party.value, aliases)
            )
            self._violations.sort(key=lambda violation: violation.time_ms)
