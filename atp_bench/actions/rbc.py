"""Orders of the RBC to a train under ETCS. Each stands until its `for` ends, or until `heal`."""

from collections.abc import Mapping
from functools import partial
from typing import Any, Final

from atp_bench.actions.action import Effect, Form, Nature, Order
from atp_runtime.data.settings.supervision import System
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.site import Site
from net.messages.rbc import OrderKind, RbcOrder
from net.topology import Role

_ORDERS: Final = (
    ("stops train", "ETCS: an unconditional emergency stop.", OrderKind.UNCONDITIONAL_STOP),
    (
        "stops train at {position:length}",
        "ETCS: a conditional emergency stop.",
        OrderKind.CONDITIONAL_STOP,
    ),
    (
        "shortens authority to {position:length}",
        "ETCS: a request, which the train grants if it can stop there unhurried.",
        OrderKind.SHORTEN_AUTHORITY,
    ),
    (
        "asks track ahead free at {position:length}",
        "ETCS: the driver answers when he stands within 200 m beyond that place.",
        OrderKind.TRACK_AHEAD_FREE,
    ),
)
"""The index of each is its id on the radio, so a later order replaces one of its own kind."""


def _to_rbc(site: Site, *orders: RbcOrder) -> tuple[Order, ...]:
    if read_vital_data(site.vital_data).settings.supervision.system is not System.ETCS:
        raise ValueError("only a train under ETCS hears the RBC; run with --supervision etcs")
    return tuple(Order(Role.ZC.value, order) for order in orders)


def _place(site: Site, position_m: float) -> tuple[int, int]:
    """Where tracks lie side by side, it is on the one that the project lists first."""
    for track in site.world.tracks:
        if 0 <= position_m - track.start_m <= track.length_m:
            return track.id, round((position_m - track.start_m) * 1000)
    raise ValueError(f"there is no track at {position_m:.10g} m")


def _order(kind: OrderKind, order_id: int, site: Site, values: Mapping[str, Any]) -> Effect:
    place = _place(site, values["position"]) if "position" in values else (0, 0)
    revocation = RbcOrder(OrderKind.REVOCATION, order_id)
    return Effect(_to_rbc(site, RbcOrder(kind, order_id, *place)), _to_rbc(site, revocation))


FORMS: Final = tuple(
    Form(f"rbc {words}", meaning, Nature.FAULT, partial(_order, kind, order_id))
    for order_id, (words, meaning, kind) in enumerate(_ORDERS)
)
"""They count as faults: `heal` revokes them, and the monitor demands no progress meanwhile."""
