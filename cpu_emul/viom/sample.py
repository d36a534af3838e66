"""What a VIOM shows the bench, each cycle and on each change of its ports."""

from typing import NamedTuple


class ViomSample(NamedTuple):
    time_ms: int
    ports: int
    """Bits of `net.ports.Out`."""
    followed_core: int | None
    rejected_frames: int
