"""What is no message on a real train: wheels, wires and the state of the track."""

from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.records import Record


class BeaconPass(Record):
    """An end's antenna crossed the centre of a beacon."""

    time_ms: float
    beacon_id: int
    variants: int | None
    """Up to 16 bits, if it is a block-mode beacon that the interlocking feeds."""


class WheelMotion(Record):
    """From the train to a VPB, once a burst: the interval that ends at `time_ms`.

    Turns count from the start of the run, positive toward END_1, and are uniform in the interval.
    """

    time_ms: int
    span_ms: int
    start_turns: float
    end_turns: float
    ground_speed_m_s: float
    """Signed as the turns are: what a radar sees."""
    beacons: tuple[BeaconPass, ...]


class InputWires(Record):
    """From the train to a VIOM, every cycle: bits of `net.ports.In`."""

    time_ms: int
    wires: int


class OutputWires(Record):
    """From a VIOM to the train, every cycle and on each change: bits of `net.ports.Out`."""

    sequence: int
    echoed_time_ms: int
    """From the latest InputWires: old wires are dead wires, whenever they arrive."""
    wires: int


class TrackState(Record):
    """From the CBI to the train, each CBI cycle: what the wheels and the driver meet."""

    normal_points: tuple[int, ...]
    reverse_points: tuple[int, ...]
    """A point in neither list is moving or has lost its detection."""
    clear_signals: tuple[int, ...]
    open_psds: tuple[int, ...]
    beacon_variants: tuple[tuple[int, int], ...]
    """Each block-mode beacon's id, with the bits that it sends."""
    time_ms: int = 0
    """By the CBI's clock. An earlier state never replaces a later one."""
    other_train_ends: tuple[tuple[int, int], ...] = ()
    """The block and the abscissa in mm of each other train's head and tail."""
    undetected_points: tuple[tuple[int, bool], ...] = ()
    """Each point that rests with no detection, and whether its blades lie reverse."""


class Occupancy(Record):
    """From the train to the CBI, each CBI cycle: what the axle counters see."""

    blocks: tuple[int, ...]
    time_ms: int = 0
    """By the train's clock. An earlier count never replaces a later one."""
    psds_closed_by_hand: tuple[int, ...] = ()
    """The platform doors whose local panel the driver is working."""


KINDS: Final[tuple[Kind, ...]] = (
    Kind(210, WheelMotion, Equipment.TRAIN, vital=False),
    Kind(211, InputWires, Equipment.TRAIN, vital=False),
    Kind(212, OutputWires, Equipment.VIOM, vital=False),
    Kind(213, TrackState, Equipment.CBI, vital=False),
    Kind(214, Occupancy, Equipment.TRAIN, vital=False),
)
