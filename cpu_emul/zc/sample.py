"""What the ZC shows the bench at each of its ticks."""

from cpu_emul.layout import Place
from cpu_emul.sample import Sample
from cpu_emul.world.sample import Surroundings
from net.messages.rbc import BlockPart
from net.records import Record


class OtherTrain(Record):
    """A scripted train, as it has reported itself. Each end faces out of it."""

    head: Place
    tail: Place


class ZcSample(Sample):
    authority: Place | None
    """The end of the first train's latest authority, or of its overlap, facing that train's way."""
    authority_m: float | None
    """Without the overlap."""
    other_trains: tuple[OtherTrain, ...]
    rejected_frames: int
    on_sight: tuple[BlockPart, ...] = ()
    lapses_at_ms: int | None = None
    """When the RBC's timer ends every authority."""
    surroundings: Surroundings | None = None
    """With an outside train: the orders and scripted trains, which this process then plays."""
    silent_trains: int | None = None
    """In a run with several equipped trains: how many on the line have not lately said where."""
