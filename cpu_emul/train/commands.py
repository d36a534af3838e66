"""What a scenario can do to the train, and tell its driver."""

from enum import StrEnum
from typing import Final

from net import codec
from net.records import Record
from net.vocabulary import DoorSide, End


class AxleFault(StrEnum):
    SLIDE = "slide"
    GENTLE_SLIDE = "gentle slide"
    SLIP = "slip"
    LOCK = "lock"
    LOCK_IN_MOTION = "lock in motion"
    WEAR = "wear"


class SetAxle(Record):
    """A fault of the axle that carries an end's odometer. A share of 0 ends it."""

    end: End
    fault: AxleFault
    share: float


class WeakenBrakes(Record):
    lost_share: float


class SetAdhesion(Record):
    coefficient: float | None
    """None for dry rail."""


class Defect(StrEnum):
    INTEGRITY_LOST = "integrity lost"
    COUPLED_END_1 = "coupled at end 1"
    COUPLED_END_2 = "coupled at end 2"
    PARKING_BRAKE_FAILED = "parking brake failed"
    ROLLING_BACK = "rolling back"
    DOOR_FORCED_A = "door forced on side A"
    DOOR_FORCED_B = "door forced on side B"
    DOOR_JAMMED = "door jammed"
    SIDE_HANDLE = "side handle pulled"
    END_HANDLE_1 = "handle pulled at end 1"
    END_HANDLE_2 = "handle pulled at end 2"
    STOPPED_DEAD = "stopped dead"


class SetDefect(Record):
    defect: Defect
    present: bool


class Mode(StrEnum):
    RESTRICTED = "restricted"
    REVERSE = "reverse"
    MANUAL = "manual"
    AUTOMATIC = "automatic"


class SelectMode(Record):
    mode: Mode | None
    """None leaves the choice to the driver."""


class SelectSignalling(Record):
    block_mode: bool


class TakeCab(Record):
    end: End | None
    """None for the cab that the service calls for."""


class TurnKey(Record):
    on: bool


class Drive(Record):
    """Whatever lies ahead. With neither field, the driver goes back to the service."""

    speed_m_s: float | None = None
    effort: float | None = None
    """From -1, the full service brake, to 1, full traction."""


class WorkDoors(Record):
    open_sides: tuple[DoorSide, ...] | None
    """None leaves the doors to the service."""


class ResumeService(Record):
    """Ends every instruction but the choice between CBTC and block mode."""


DRIVER_COMMANDS: Final = (
    SelectMode,
    SelectSignalling,
    TakeCab,
    TurnKey,
    Drive,
    WorkDoors,
    ResumeService,
)
COMMANDS: Final = (SetAxle, WeakenBrakes, SetAdhesion, SetDefect, *DRIVER_COMMANDS)


class OnTrain(Record):
    """One of the COMMANDS, for a train other than the first."""

    train: int
    kind: int
    packed: bytes

    def unpacked(self) -> Record:
        kinds: tuple[type[Record], ...] = COMMANDS
        return codec.unpack(kinds[self.kind], self.packed)


def on_train(train: int, command: Record) -> OnTrain:
    kinds: tuple[type[Record], ...] = COMMANDS
    return OnTrain(train, kinds.index(type(command)), codec.pack(command))
