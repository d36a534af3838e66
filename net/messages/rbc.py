"""Between an ETCS train and a ZC that plays its RBC, beside location reports and their answers.

Orders and replies are repeated for as long as they stand, so a lost frame loses nothing. Their
kinds are the numbers of the standard's radio messages.
"""

from enum import IntEnum
from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.records import OrderedRecord, Record

ORDER_IDS: Final = range(16)


class OrderKind(IntEnum):
    SHORTEN_AUTHORITY = 9
    CONDITIONAL_STOP = 15
    UNCONDITIONAL_STOP = 16
    REVOCATION = 18
    TRACK_AHEAD_FREE = 34


class RbcOrder(Record):
    kind: OrderKind
    id: int
    block: int = 0
    abscissa_mm: int = 0
    """Where to stop, or from where to look ahead."""


class ReplyKind(IntEnum):
    SHORTENING_GRANTED = 137
    SHORTENING_REJECTED = 138
    STOP_ACKNOWLEDGED = 147
    TRACK_AHEAD_FREE_GRANTED = 149


class RbcReply(Record):
    kind: ReplyKind
    id: int
    obeyed: bool = True


class BlockPart(OrderedRecord):
    block: int
    low_mm: int
    high_mm: int


class Overlap(Record):
    """Track that is kept clear beyond the end of authority at that place, and no other."""

    block: int
    abscissa_mm: int
    length_mm: int


class RbcMessage(Record):
    """Follows each answer to an ETCS train, which has no authority without it."""

    echoed_loop_hour: int
    zc_loop_hour: int
    orders: tuple[RbcOrder, ...]
    on_sight: tuple[BlockPart, ...] = ()
    overlap: Overlap | None = None
    timer_cycles: int | None = None
    """How long the authority lasts, from the echoed hour."""


class EtcsReport(Record):
    """Follows a location report, while the train has a reply to give."""

    train_id: int
    loop_hour: int
    replies: tuple[RbcReply, ...]


KINDS: Final[tuple[Kind, ...]] = (
    Kind(24, RbcMessage, Equipment.ZC, vital=True),
    Kind(65, EtcsReport, Equipment.ATP, vital=True),
)
