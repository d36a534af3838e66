"""Between the operator's desk, which the `train` node plays, and the ZC, the LC and the CBI."""

from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.messages.rbc import BlockPart, RbcOrder
from net.records import Record


class SpeedOrder(Record):
    """What one TSR covers of one block."""

    block: int
    low_mm: int
    high_mm: int
    speed_kmh: int


class RouteRequest(Record):
    name: str
    serial: int
    """A request stands until a train has used the route. The same route asked for again has a
    greater number.
    """


class Orders(Record):
    """The operator's standing orders. Each piece of equipment acts on its own part."""

    tsrs: tuple[SpeedOrder, ...] = ()
    held_signals: tuple[int, ...] = ()
    raised_zones: tuple[int, ...] = ()
    raised_bsrs: tuple[int, ...] = ()
    barred_routes: tuple[str, ...] = ()
    route_requests: tuple[RouteRequest, ...] = ()
    rbc_orders: tuple[RbcOrder, ...] = ()
    on_sight: tuple[BlockPart, ...] = ()
    gives_overlaps: bool = False
    lapses_at_ms: int | None = None
    """When the RBC's timer ends every authority, by the true time."""


class Description(Record):
    """What the train describer shows of an equipped train. It tells whom a route is set for."""

    blocks: tuple[int, ...]
    leg: int
    """The number of the last call that the train has made."""
    train: int = 1
    follows: tuple[int, ...] = ()
    """The equipped trains that are ahead of it in the block of its front."""


class DeskReport(Record):
    """To each ground node that reads back: at least once in its tick, and on each change."""

    time_ms: int
    """By the true time."""
    sequence: int
    """Orders the reports of one instant. Those that leave together have the same."""
    echoed_loop_hour: int
    revision: int
    orders: Orders | None = None
    """The whole book, until the node has read this revision back."""
    described: tuple[Description, ...] = ()
    """Only to the CBI."""


class ZcReadback(Record):
    """To the desk, each tick: the revision of the book that the ZC has stored, or -1."""

    boot_ms: int
    loop_hour: int
    revision: int


class LcReadback(Record):
    """The same, from the LC."""

    boot_ms: int
    loop_hour: int
    revision: int


class CbiReadback(Record):
    """The same, from the CBI."""

    boot_ms: int
    loop_hour: int
    revision: int
    used_requests: tuple[int, ...] = ()
    """The serials of the route requests that have been served. The desk strikes them out."""


Readback = ZcReadback | LcReadback | CbiReadback

KINDS: Final[tuple[Kind, ...]] = (
    Kind(140, DeskReport, Equipment.TRAIN, vital=True),
    Kind(141, ZcReadback, Equipment.ZC, vital=True),
    Kind(142, LcReadback, Equipment.LC, vital=True),
    Kind(143, CbiReadback, Equipment.CBI, vital=True),
)
