"""Between the operator's desk, which the `train` node plays, and the ZC, the LC and the CBI."""

from typing import Final, NamedTuple

from net.addresses import Equipment
from net.messages.kind import Kind
from net.messages.rbc import BlockPart, RbcOrder


class SpeedOrder(NamedTuple):
    """What one TSR covers of one block."""

    block: int
    low_mm: int
    high_mm: int
    speed_kmh: int


class RouteRequest(NamedTuple):
    name: str
    serial: int
    """A request stands until a train has used the route. The same route asked for again has a
    greater number.
    """


class Orders(NamedTuple):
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


class Description(NamedTuple):
    """What the train describer shows of an equipped train. It tells whom a route is set for."""

    blocks: tuple[int, ...]
    leg: int
    """The number of the last call that the train has made."""


class DeskReport(NamedTuple):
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


class ZcReadback(NamedTuple):
    """To the desk, each tick: the revision of the book that the ZC has stored, or -1."""

    boot_ms: int
    loop_hour: int
    revision: int


class LcReadback(NamedTuple):
    """The same, from the LC."""

    boot_ms: int
    loop_hour: int
    revision: int


class CbiReadback(NamedTuple):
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
