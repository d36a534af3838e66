"""What a train must be kept from, as the world has it."""

from enum import StrEnum
from typing import Final

from net.messages.desk import SpeedOrder
from net.messages.rbc import BlockPart, RbcOrder
from net.records import Record


class Kind(StrEnum):
    RED_SIGNAL = "signal at danger"
    RED_BLOCK_SIGNAL = "signal at danger for block mode"
    HELD_SIGNAL = "held signal"
    BARRED_ROUTE = "cancelled route"
    NOT_NORMAL = "point not proven normal"
    NOT_REVERSE = "point not proven reverse"
    OPEN_PSD = "open platform door"
    RAISED_ZONE = "protection zone"
    RAISED_BSR = "block speed restriction"
    TSR = "TSR"
    ON_SIGHT = "on-sight area"
    RBC_ORDER = "order of the RBC"
    TIMER = "timer of the RBC"


POINT_KINDS: Final = (Kind.NOT_NORMAL, Kind.NOT_REVERSE)
"""By whether the way is the reverse one."""


class Hazard(Record):
    kind: Kind
    which: int | str | SpeedOrder | BlockPart | RbcOrder
    """An object's id, a route's name, the time at which a timer ends, or the order itself."""


def unproven(point: int, *, reverse: bool) -> Hazard:
    """That of running over a point by one of its two ways."""
    return Hazard(POINT_KINDS[reverse], point)
