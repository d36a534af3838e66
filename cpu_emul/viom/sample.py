"""What a VIOM shows the bench, each cycle and on each change of its ports."""

from cpu_emul.sample import Sample


class ViomSample(Sample):
    ports: int
    """Bits of `net.ports.Out`."""
    followed_core: int | None
    rejected_frames: int
