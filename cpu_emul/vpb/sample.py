"""What a VPB shows the bench each cycle."""

from typing import NamedTuple


class VpbSample(NamedTuple):
    time_ms: int
    cog_counter: int
    rejected_frames: int
