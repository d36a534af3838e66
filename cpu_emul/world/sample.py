"""What the line shows the bench, as part of the train's sample."""

from net.messages.desk import Orders
from net.records import Record
from net.vocabulary import Direction


class Occupied(Record):
    """The part of one block under the train."""

    block: int
    low_m: float
    high_m: float
    toward_end_1: Direction


class Body(Record):
    """A scripted train."""

    number: int
    occupied: tuple[Occupied, ...]
    """From its tail to its head, which counts as its END_1."""
    speed_kmh: float
    silent: bool
    """Its radio has failed, so only the axle counters tell of it."""


class Lineside(Record):
    normal_points: tuple[int, ...] = ()
    reverse_points: tuple[int, ...] = ()
    """As their blades lie. A point in neither list is moving."""
    undetected_points: tuple[int, ...] = ()
    """Their contacts have failed."""
    clear_signals: tuple[int, ...] = ()
    """Their lamps let a train in moving block pass."""
    block_clear_signals: tuple[int, ...] = ()
    """Their lamps let a train in block mode pass."""
    open_psds: tuple[int, ...] = ()
    """Not closed and locked."""
    failed_psds: tuple[int, ...] = ()
    """Jammed, or forced open."""
    read_occupied: tuple[int, ...] = ()
    read_clear: tuple[int, ...] = ()
    """The blocks whose axle counters have failed that way."""


class Surroundings(Record):
    """All that is true of the line, but for the equipped train."""

    lineside: Lineside
    orders: Orders
    other_trains: tuple[Body, ...]
