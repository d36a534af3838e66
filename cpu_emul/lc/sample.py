"""What the LC shows the bench at each of its ticks."""

from typing import NamedTuple


class RestrictedStretch(NamedTuple):
    block: int
    low_m: float
    high_m: float
    limit_kmh: float
    sent: bool
    """Whether an answer to the train has carried it yet."""


class LcSample(NamedTuple):
    time_ms: int
    tsrs: tuple[RestrictedStretch, ...]
    rejected_frames: int
