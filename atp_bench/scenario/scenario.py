"""A scenario as the bench runs it. Its actions and conditions are still text."""

from enum import StrEnum
from pathlib import Path
from typing import Any, NamedTuple

from cpu_emul.node import DriverStyle
from net.topology import MAX_TRAINS


class Event(NamedTuple):
    """At most one of `at_ms`, `position_m` and `when` is set. With none, it follows `after`."""

    place: str
    """The file and the entry, or the option, for errors."""
    actions: tuple[str, ...] = ()
    name: str | None = None
    after: str | None = None
    at_ms: int | None = None
    position_m: float | None = None
    when: str | None = None
    every_ms: int | None = None
    """Makes it a standing rule: `when` is tested this often, and it fires any number of times."""
    ends_run: bool = False


class Claim(StrEnum):
    """How an expectation's condition must behave in its window. A value is the file's key."""

    THEN = "then"
    ALWAYS = "always"
    NEVER = "never"


class Expectation(NamedTuple):
    place: str
    claim: Claim
    condition: str
    after: str | None = None
    until: str | None = None
    within_ms: int | None = None


class Supervision(StrEnum):
    CBTC = "cbtc"
    ETCS = "etcs"


class Departure(NamedTuple):
    """An equipped train. What is None is left to the run."""

    service: str | None = None
    start_ms: int | None = None
    driver: DriverStyle | None = None


def check_count(trains: int) -> None:
    if not 1 <= trains <= MAX_TRAINS:
        raise ValueError(f"a run has from 1 to {MAX_TRAINS} equipped trains, not {trains}")


class Scenario(NamedTuple):
    name: str
    source: str
    """Names it in errors."""
    description: str
    project: str
    """A shipped name, or a folder."""
    line: Path | None
    """A track file to import, in place of the project."""
    service: str | None
    settings: dict[str, Any]
    """Overrides of the project's settings."""
    duration_ms: int | None
    seed: int
    mode: str | None
    driver: DriverStyle
    burst_interrupts: int
    allowance_ms: int | None
    expected_violations: tuple[str, ...]
    """The invariants that a fault outside the requirements' assumptions must break."""
    events: tuple[Event, ...]
    expectations: tuple[Expectation, ...]
    supervision: Supervision | None = None
    """None leaves it to the settings."""
    trains: tuple[Departure, ...] | None = None
    """None leaves them to the project."""
    headway_ms: int | None = None

    @property
    def overrides(self) -> dict[str, Any]:
        """The settings, with the choice of supervision among them."""
        table = self.settings.get("supervision", {})
        if self.supervision is None or not isinstance(table, dict):
            return self.settings
        return self.settings | {"supervision": table | {"system": str(self.supervision)}}
