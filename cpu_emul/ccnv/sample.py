"""What a CCNV shows the bench each cycle."""

from typing import NamedTuple


class CcnvSample(NamedTuple):
    time_ms: int
    master: bool
    rejected_frames: int
