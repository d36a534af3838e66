"""Between the operator's desk, which the `train` node plays, and the ZC, the LC and the CBI."""

from typing import NamedTuple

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
    """A request is served once. The same route asked for again has a greater number."""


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


class DeskReport(NamedTuple):
    time_ms: int
    """By the true time."""
