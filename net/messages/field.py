"""Between the lineside, which the `train` node plays, and the CBI and the ZC."""

from typing import NamedTuple


class FieldReport(NamedTuple):
    time_ms: int
    """By the true time."""
