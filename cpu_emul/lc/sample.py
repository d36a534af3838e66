"""What the LC shows the bench at each of its ticks."""

from cpu_emul.sample import Sample
from net.records import Record


class RestrictedStretch(Record):
    block: int
    low_m: float
    high_m: float
    limit_kmh: float
    sent: bool
    """Whether an answer to the train has carried it yet."""


class LcSample(Sample):
    tsrs: tuple[RestrictedStretch, ...]
    rejected_frames: int
