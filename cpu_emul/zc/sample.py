"""What the ZC shows the bench at each of its ticks."""

from typing import NamedTuple

from cpu_emul.layout import Place


class OtherTrain(NamedTuple):
    """A scripted train, as it truly stands. Each end faces out of it."""

    head: Place
    tail: Place


class ZcSample(NamedTuple):
    time_ms: int
    authority: Place | None
    """The end of the latest authority given, facing the way that the train runs."""
    authority_m: float | None
    other_trains: tuple[OtherTrain, ...]
    rejected_frames: int
