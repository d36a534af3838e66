"""What a scenario can make a CCNV ask of its ATP."""

from enum import StrEnum
from typing import Final, NamedTuple

from net.vocabulary import End


class Wish(StrEnum):
    EMERGENCY_BRAKE = "emergency brake"
    PARKING_BRAKE = "parking brake"
    CANCEL_SIGNAL = "cancel signal"
    ROUTE_NOT_NEEDED = "route not needed"
    NO_ACKNOWLEDGEMENT = "no acknowledgement"


class SetWish(NamedTuple):
    wish: Wish
    active: bool


class LoseReference(NamedTuple):
    reference: int
    """1 or 2."""
    lost: bool


class DisablePorts(NamedTuple):
    viom: End
    ports: int
    disabled: bool


class SetNvid(NamedTuple):
    number: int
    """From 1."""
    value: bool


class ShiftNtp(NamedTuple):
    shift_s: int
    """Added to the shifts before it."""


COMMANDS: Final = (SetWish, LoseReference, DisablePorts, SetNvid, ShiftNtp)
