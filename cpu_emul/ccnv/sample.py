"""What a CCNV shows the bench each cycle."""

from cpu_emul.sample import Sample


class CcnvSample(Sample):
    master: bool
    rejected_frames: int
