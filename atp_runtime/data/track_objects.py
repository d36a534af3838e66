"""The records of the track map, as the offline tool writes them into DATA.VES.

A block carries everything that lies in it, clipped to it. So a look-up costs the same on any line,
and an object that spans blocks appears in each.
"""

from enum import IntEnum

from net.records import OrderedRecord, Record
from net.vocabulary import Direction, Location, TrackSide


class Variant(Record):
    """The two addresses of one bit of trackside state. False is restrictive."""

    section: int
    section_index: int
    cbi: int
    cbi_index: int


class Coercion(Record):
    """What may override a variant. Inputs are numbered from 1."""

    permissive_input: int | None = None
    """Forced permissive while this CoercedPermissive input is true. It wins over the others."""
    not_restrictive_input: int | None = None
    """Forced restrictive while this NotCoercedRestrictive input is false."""
    not_restrictive_cbi: int | None = None
    """Forced restrictive while this CBI's variants are not recent."""


class Connection(Record):
    """A way out of a block.

    At a point, the toe block has two connections and each branch has one back to the toe. Each
    carries the variant that proves the point set for its branch.
    """

    block: int
    pole: bool = False
    """The direction flips here, as on a balloon loop."""
    variant: Variant | None = None
    other_branch: Variant | None = None
    """From a branch to the toe: the variant that proves the point set against this branch."""

    @property
    def is_plain(self) -> bool:
        """It leads over no point."""
        return self.variant is None and self.other_branch is None


class Descent(Record):
    """The compensated gradient for one direction of travel, while the front is in low..high.

    It is the worst gradient anywhere under the train, as an acceleration: positive downhill.
    """

    low_mm: int
    high_mm: int
    acceleration_mm_s2: int
    reduced_grip: bool = False


class Heading(Record):
    """What a block is to a train that runs through it in one direction."""

    connections: tuple[Connection, ...]
    """Empty at a track end."""
    descents: tuple[Descent, ...]
    """They cover the block, in the order in which they are met."""
    worst_descent_mm_s2: int
    """The greatest descent, and at least 0, that can act on a train between the moment when its
    maximum front is in this block and the moment when its brake bites."""
    open_end: bool = False
    """The track ends here for the ATP, but goes on outside its area."""


class SpeedSection(Record):
    low_mm: int
    high_mm: int
    speed_mm_s: int


class ZoneKind(IntEnum):
    VPEZ = 0
    """Vital passenger exchange zone: a platform."""
    PSD = 1
    PROTECTION = 2
    HAZARDOUS_EVACUATION = 3
    SMI = 4
    SLEEPING = 5
    VITAL = 6
    """Drives the zone input whose number is its id."""
    OVERLAP_RELEASE = 7
    BSR = 8
    """A block speed restriction, in force while its variant is restrictive."""


class Zone(Record):
    kind: ZoneKind
    id: int
    low_mm: int
    high_mm: int
    side: TrackSide = TrackSide.BOTH
    variant: Variant | None = None
    coercion: Coercion = Coercion()
    speed_mm_s: int = 0
    """Of an SMI zone or a BSR."""
    version: int = 0
    """Of a sleeping zone."""
    door_codes: tuple[int, int, int] = (0, 0x4000, 0x8000)
    """Of a PSD, in the order of `PsdOrder`: no action, open, close."""


class Signal(Record):
    id: int
    abscissa_mm: int
    direction: Direction
    variant: Variant
    overlap_variant: Variant | None = None
    overlap_mm: int = 0
    bm_initialization: bool = False
    bm_overlap_timer_init: bool = False
    approachable: bool = False
    """Passing it at danger, with its overlap established, asks for the emergency brake."""


class ControlPoint(Record):
    """A BMCP, for the block's CBI."""

    abscissa_mm: int
    direction: Direction


class Block(Record):
    id: int
    """From 1."""
    length_mm: int
    chainage_mm: int
    """The line position of abscissa 0. It is for people: no rule reads it."""
    zc: int
    cbi: int
    up: Heading
    down: Heading
    speed_limits: tuple[SpeedSection, ...]
    """The PSRs. They cover the block, in the order of their abscissae."""
    zones: tuple[Zone, ...] = ()
    signals: tuple[Signal, ...] = ()
    control_points: tuple[ControlPoint, ...] = ()

    def heading(self, direction: Direction) -> Heading:
        return self.up if direction > 0 else self.down


class Neighbour(Record):
    """A beacon that can be the next one met."""

    beacon: int
    direction: Direction
    """In which one leaves this beacon to reach it."""
    distance_mm: int
    pole_between: bool = False


class Calibration(Record):
    """This beacon opens a calibration couple (MTIB) with one of its neighbours."""

    partner: int
    verifiers: tuple[int, ...]
    """The partner's neighbours beyond it: one of them confirms the result."""


class BeaconVariant(Record):
    variant: Variant
    validity_cycles: int


class BlockModeData(Record):
    direction: Direction
    variants: tuple[BeaconVariant, ...]
    """What each bit of the telegram means, from bit 0."""


class Beacon(Record):
    id: int
    """From 1."""
    block: int
    abscissa_mm: int
    tolerance_mm: int
    neighbours: tuple[Neighbour, ...]
    calibrations: tuple[Calibration, ...] = ()
    block_mode: BlockModeData | None = None

    def facing(self, direction: Direction) -> Location:
        return Location(self.block, self.abscissa_mm, direction)

    def neighbour(self, beacon_id: int) -> Neighbour | None:
        return next((each for each in self.neighbours if each.beacon == beacon_id), None)


class ZcArea(OrderedRecord):
    id: int
    lc: int
    version: int
    """Of this area's part of the map."""
