"""What a VPB shows the bench each cycle."""

from cpu_emul.sample import Sample


class VpbSample(Sample):
    cog_counter: int
    rejected_frames: int
