"""Between the lineside, which the `train` node plays, and the CBI and the ZC."""

from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.messages.rbc import BlockPart
from net.records import Record
from net.vocabulary import Location

AXLES: Final = 24
"""Of every train."""
DRIVES_AGE_MS: Final = 3000
"""The age of its echo at which the lineside takes a drive for dead."""


class Readings(Record):
    """What the contacts and the axle counters show."""

    normal_points: tuple[int, ...] = ()
    reverse_points: tuple[int, ...] = ()
    """A point in neither list is moving or has lost its detection."""
    open_psds: tuple[int, ...] = ()
    axles: tuple[tuple[int, int], ...] = ()
    """Each block in which any are counted, with their number."""
    disturbed_blocks: tuple[int, ...] = ()
    """They read occupied, and give no count."""
    equipped_trains: tuple[int, ...] = ()
    """Those that have been booked onto the line, by their numbers."""
    scripted_trains: tuple[int, ...] = ()
    """The same, each by a serial that no other has had."""

    @property
    def adds_up(self) -> bool:
        """Whether every axle on the line is counted in some block."""
        trains = len(self.equipped_trains) + len(self.scripted_trains)
        return sum(count for _, count in self.axles) == trains * AXLES


class FieldReport(Record):
    """To the CBI and the ZC, with each DeskReport."""

    time_ms: int
    """By the true time."""
    sequence: int
    echoed_loop_hour: int
    readings: Readings = Readings()


class Whereabouts(Record):
    """Where a scripted train says that it is."""

    serial: int
    head: Location
    tail: Location
    """Each faces out of the train."""
    parts: tuple[BlockPart, ...]
    axles: tuple[tuple[int, int], ...]
    """How many of its own are in each block."""


class PlaceReport(Record):
    """From the radio of each scripted train to the ZC, with each FieldReport."""

    time_ms: int
    sequence: int
    echoed_loop_hour: int
    train: Whereabouts


class Drives(Record):
    """From the CBI to the lineside, each CBI cycle."""

    echoed_time_ms: int
    """From the latest FieldReport."""
    loop_hour: int
    throws: tuple[tuple[int, bool], ...] = ()
    """Each point to be moved, and whether to reverse. Blades that have started go all the way."""
    clear_signals: tuple[int, ...] = ()
    block_clear_signals: tuple[int, ...] = ()
    psd_orders: tuple[tuple[int, bool], ...] = ()
    """Each platform door to be worked, and whether to open. A door keeps to its last order."""
    beacon_variants: tuple[tuple[int, int], ...] = ()
    other_train_ends: tuple[tuple[int, int], ...] = ()
    """As in a TrackState, of the trains that an outside ZC plays."""

    @property
    def date(self) -> tuple[int, int]:
        return self.echoed_time_ms, self.loop_hour


KINDS: Final[tuple[Kind, ...]] = (
    Kind(150, FieldReport, Equipment.TRAIN, vital=True),
    Kind(151, PlaceReport, Equipment.TRAIN, vital=True),
    Kind(152, Drives, Equipment.CBI, vital=True),
)
