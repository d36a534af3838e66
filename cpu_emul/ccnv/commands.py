"""What a scenario can make a CCNV ask of its ATP."""

from enum import StrEnum
from typing import Final

from net.records import Record
from net.vocabulary import End


class Wish(StrEnum):
    EMERGENCY_BRAKE = "emergency brake"
    PARKING_BRAKE = "parking brake"
    CANCEL_SIGNAL = "cancel signal"
    ROUTE_NOT_NEEDED = "route not needed"
    NO_ACKNOWLEDGEMENT = "no acknowledgement"


class SetWish(Record):
    wish: Wish
    active: bool


class LoseReference(Record):
    reference: int
    """1 or 2."""
    lost: bool


class DisablePorts(Record):
    viom: End
    ports: int
    disabled: bool


class SetNvid(Record):
    number: int
    """From 1."""
    value: bool


class ShiftNtp(Record):
    shift_s: int
    """Added to the shifts before it."""


COMMANDS: Final = (SetWish, LoseReference, DisablePorts, SetNvid, ShiftNtp)
