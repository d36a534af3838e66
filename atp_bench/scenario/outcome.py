"""How an expectation, or an event that never fired, came out."""

from typing import NamedTuple


class Outcome(NamedTuple):
    what: str
    passed: bool
    time_ms: int | None
    """When it was decided. None if it never fired, or was never tested."""
    detail: str


def in_seconds(time_ms: int) -> str:
    return f"{time_ms / 1000:.10g} s"
