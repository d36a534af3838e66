"""Between the CCNVs and the cab, and between the two CCNVs. Codes 130 to 149."""

from enum import IntEnum
from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.messages.onboard import AtpStatus
from net.records import OrderedRecord, Record
from net.vocabulary import End


class Stage(IntEnum):
    """How far the train has got with a call, in order."""

    RUNNING = 0
    DOCKED = 1
    DWELLING = 2
    CLOSING = 3
    CHANGING_CAB = 4
    DONE = 5
    """The last call is over."""


class Progress(OrderedRecord):
    """Where the service stands. It only grows, so the greater of two copies is the later.

    The train keeps it, so that the driver or either CCNV can carry on from where another left off.
    """

    call: int
    stage: Stage
    since_ms: int
    """By the train's clock."""


class CabReport(Record):
    """From the train to each CCNV, every cycle. Motion is positive toward END_1."""

    time_ms: int
    travelled_m: float
    velocity_m_s: float
    acceleration_m_s2: float
    """These three come from the train's own sensors, which are not on an odometer's axle."""
    front_end: End
    doors_commanded: tuple[bool, bool]
    """To open, on sides A and B."""
    doors_locked: bool
    progress: Progress


class Fitness(IntEnum):
    """How able a core is to run the train, worst first."""

    OUT = 0
    INVALID_KINEMATICS = 1
    BRAKING = 2
    """Or about to, for want of a link."""
    DELOCALIZED = 3
    NO_AUTHORITY = 4
    AUTHORITY_EXPIRING = 5
    SOUND = 6


class DriveOrder(Record):
    """From each CCNV to the train, every cycle: the ATO's order, and the driver's display."""

    echoed_time_ms: int
    """Of the latest CabReport."""
    master: bool
    fitness: Fitness
    localized: bool
    authorized: bool
    uncertainty_m: float
    held: bool
    """A core asks for the parking brake."""
    acceleration_m_s2: float | None
    """Toward the front end. None while the ATO cannot see the way."""
    within_limits: bool
    """Neither core would brake if restricted manual driving ended now."""
    progress: Progress
    route_lost: bool = False
    """The moral time has run out, as it does for a train that stands just beyond a signal."""


class Fix(Record):
    """A core's status, with what the train's own odometer read at that moment."""

    status: AtpStatus
    travelled_m: float


class Candidacy(Record):
    master: bool
    term: int
    """Grows at each change of master."""
    fitness: Fitness


class TwinReport(Record):
    """From each CCNV to the other, every cycle."""

    time_ms: int
    candidacy: Candidacy
    fix: Fix | None


class Forwarded(Record):
    """From a CCNV to the other: a frame that its radio has just had from the ground."""

    frame: bytes


KINDS: Final[tuple[Kind, ...]] = (
    Kind(130, CabReport, Equipment.TRAIN, vital=False),
    Kind(131, DriveOrder, Equipment.CCNV, vital=False),
    Kind(132, TwinReport, Equipment.CCNV, vital=False),
    Kind(133, Forwarded, Equipment.CCNV, vital=False),
)
