"""What a scenario can tell the operator, and do to the lineside and the scripted trains."""

from enum import StrEnum
from typing import Final

from net.messages.rbc import BlockPart, RbcOrder
from net.records import Record
from net.vocabulary import Direction


class Restriction(Record):
    """A speed limit between two line positions, on every track and in both directions."""

    low_mm: int
    high_mm: int
    speed_kmh: int


class SetTsr(Record):
    restriction: Restriction
    in_force: bool


class LiftTsrs(Record):
    """Lifts, whole, each restriction that reaches between these line positions."""

    low_mm: int
    high_mm: int


class Guard(StrEnum):
    SIGNAL_HELD = "signal held at danger"
    PROTECTION_RAISED = "protection zone raised"
    RESTRICTION_RAISED = "block speed restriction raised"


class Impose(Record):
    guard: Guard
    id: int
    in_force: bool


class RequestRoute(Record):
    """A request waits until nothing conflicts. Withdrawing it cancels the route."""

    name: str
    requested: bool


class BarRoute(Record):
    """Cancels a route and keeps it from being set, until it is unbarred or requested."""

    name: str
    barred: bool


class SetOnSight(Record):
    parts: tuple[BlockPart, ...]
    in_force: bool


class GiveOverlaps(Record):
    given: bool


class TimeAuthority(Record):
    duration_ms: int | None
    """From now on. None takes the timer away."""


class Failure(StrEnum):
    POINT_UNDETECTED = "point undetected"
    PSD_FORCED_OPEN = "platform door forced open"
    PSD_JAMMED = "platform door jammed"
    READS_OCCUPIED = "section reads occupied"
    READS_CLEAR = "section reads clear"


class Fail(Record):
    failure: Failure
    id: int
    in_force: bool


class PlaceTrain(Record):
    number: int
    tail_mm: int
    """A line position."""
    speed_mm_s: int
    facing: Direction | None = None
    """None: as our train will there, or UP if the place is not ahead of it."""
    track: str | None = None
    """None: the one that our train will take."""


class RunTrain(Record):
    number: int
    speed_mm_s: int


class StopTrain(Record):
    """It stops dead, which is the worst case for the train behind."""

    number: int
    stopped: bool


class SilenceTrain(Record):
    """It holds for the number, so a train can be placed with its radio dead."""

    number: int
    silent: bool


class RemoveTrain(Record):
    number: int


RbcCommand = RbcOrder | SetOnSight | GiveOverlaps | TimeAuthority
DESK_COMMANDS: Final = (
    SetTsr,
    LiftTsrs,
    Impose,
    RequestRoute,
    BarRoute,
    RbcOrder,
    SetOnSight,
    GiveOverlaps,
    TimeAuthority,
)
TRAIN_COMMANDS: Final = (PlaceTrain, RunTrain, StopTrain, SilenceTrain, RemoveTrain)
COMMANDS: Final = (*DESK_COMMANDS, Fail, *TRAIN_COMMANDS)
