"""The modes, and the numbered conditions of the standard that change them."""

from collections.abc import Set
from dataclasses import dataclass
from enum import IntEnum
from typing import Final

from net.records import Record


class Mode(IntEnum):
    """The values are those of M_MODE."""

    FS = 0
    OS = 1
    SR = 2
    SB = 6
    TR = 7
    PT = 8


class Condition(IntEnum):
    TRIP_ACKNOWLEDGED = 7
    STAFF_RESPONSIBLE_ACKNOWLEDGED = 8
    MISSION_STARTS = 10
    ANTENNA_PAST_EOA = 12
    ON_SIGHT_ACKNOWLEDGED = 15
    FRONT_PAST_EOA = 16
    LINKING_REACTION = 17
    BALISE_TRIP_ORDER = 18
    UNCONDITIONAL_STOP = 20
    DESKS_CLOSED = 28
    AUTHORITY_BY_RADIO = 31
    AUTHORITY_BY_BALISE = 32
    BALISE_NOT_IN_LIST = 36
    OVERRIDE_SELECTED = 37
    IN_ON_SIGHT_AREA = 40
    RADIO_SILENT = 41
    PAST_STAFF_RESPONSIBLE_DISTANCE = 42
    AUTHORITY_LAPSED = 43
    STOP_IN_STAFF_RESPONSIBLE = 54
    VERSION_TOO_HIGH = 65
    BALISE_IN_WRONG_DIRECTION = 66
    IN_REAR_OF_PROFILES = 69
    ABOVE_EBD = 100
    """The standard has no such trip, and no such number."""


class Transition(Record):
    sources: tuple[Mode, ...]
    target: Mode
    conditions: tuple[int, ...]


SUPERVISED: Final = (Mode.FS, Mode.OS)
TRANSITIONS: Final = (
    Transition((Mode.SB,), Mode.TR, (20,)),
    Transition(SUPERVISED, Mode.TR, (12, 16, 17, 18, 20, 41, 43, 65, 66, 69, 100)),
    Transition((Mode.SR,), Mode.TR, (18, 20, 36, 42, 43, 54, 65)),
    Transition((Mode.TR,), Mode.PT, (7,)),
    Transition((*SUPERVISED, Mode.SR, Mode.PT), Mode.SB, (28,)),
    Transition(SUPERVISED, Mode.SR, (37,)),
    Transition((Mode.SB, Mode.PT, Mode.FS), Mode.OS, (15,)),
    Transition((Mode.FS, Mode.SR), Mode.OS, (40,)),
    Transition((Mode.SB,), Mode.FS, (10,)),
    Transition((Mode.SR, Mode.OS), Mode.FS, (31, 32)),
    Transition((Mode.PT,), Mode.FS, (31,)),
    Transition((Mode.SB, Mode.PT), Mode.SR, (8, 37)),
)
"""Rule: EtcsModes. The mode changes by the first of these whose condition holds."""

_WAYS_OUT: Final = {
    mode: [
        (Condition(number), transition.target)
        for transition in TRANSITIONS
        if mode in transition.sources
        for number in transition.conditions
    ]
    for mode in Mode
}


@dataclass(slots=True)
class Modes:
    etcs_mode: Mode = Mode.SB
    etcs_mode_condition: Condition | None = None
    """What brought this mode about: in TR, the reason for the trip."""

    def step(self, holding: Set[Condition]) -> bool:
        """Returns whether the mode has changed."""
        for condition, target in _WAYS_OUT[self.etcs_mode]:
            if condition in holding:
                self.etcs_mode, self.etcs_mode_condition = target, condition
                return True
        return False
