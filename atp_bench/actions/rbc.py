"""Orders of the RBC to a train under ETCS. Each stands until its `for` ends."""

from functools import partial
from typing import Final

from atp_bench.actions.action import Effect, Form, Nature, Values, on_node
from atp_runtime.data.settings.supervision import System
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.site import Site
from cpu_emul.world.commands import GiveOverlaps, RbcCommand, SetOnSight, TimeAuthority
from net.messages.rbc import BlockPart, OrderKind, RbcOrder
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


def _on_rbc(site: Site, command: RbcCommand, undo: RbcCommand) -> Effect:
    if read_vital_data(site.vital_data).settings.supervision.system is not System.ETCS:
        raise ValueError("only a train under ETCS hears the RBC; run with --supervision etcs")
    return on_node(Role.TRAIN.value, command, undo)


def _place(site: Site, position_m: float) -> tuple[int, int]:
    """Where tracks lie side by side, it is on the one that the project lists first."""
    for track in site.world.tracks:
        if 0 <= position_m - track.start_m <= track.length_m:
            return track.id, round((position_m - track.start_m) * 1000)
    raise ValueError(f"there is no track at {position_m:.10g} m")


def _order(kind: OrderKind, order_id: int, site: Site, values: Values) -> Effect:
    place = _place(site, values["position"]) if "position" in values else (0, 0)
    revocation = RbcOrder(OrderKind.REVOCATION, order_id)
    return _on_rbc(site, RbcOrder(kind, order_id, *place), revocation)


def _order_on_sight(site: Site, values: Values) -> Effect:
    """Like a TSR, it covers every track between the two positions."""
    low_m, high_m = sorted((values["start"], values["end"]))
    _place(site, low_m)
    _place(site, high_m)
    found = []
    for track in site.world.tracks:
        low_mm = round(max(low_m - track.start_m, 0) * 1000)
        high_mm = round(min(high_m - track.start_m, track.length_m) * 1000)
        if low_mm < high_mm:
            found.append(BlockPart(track.id, low_mm, high_mm))
    if not found:
        raise ValueError("the start and the end of an on-sight area must differ")
    parts = tuple(found)
    return _on_rbc(site, SetOnSight(parts, True), SetOnSight(parts, False))._replace(adds_up=True)


def _give_overlaps(site: Site, values: Values) -> Effect:
    return _on_rbc(site, GiveOverlaps(True), GiveOverlaps(False))


def _time_authority(site: Site, values: Values) -> Effect:
    return _on_rbc(site, TimeAuthority(values["time"]), TimeAuthority(None))


FORMS: Final[tuple[Form, ...]] = (
    *(
        Form(f"rbc {words}", meaning, Nature.FAULT, partial(_order, kind, order_id))
        for order_id, (words, meaning, kind) in enumerate(_ORDERS)
    ),
    Form(
        "rbc ends authority in {time:duration}",
        "ETCS: a timer. When it runs out, the train is tripped and has no authority.",
        Nature.FAULT,
        _time_authority,
    ),
    Form(
        "rbc orders on sight from {start:length} to {end:length}",
        "ETCS: the train runs there in mode OS, at up to 30 km/h.",
        Nature.OPERATION,
        _order_on_sight,
    ),
    Form(
        "rbc gives overlaps",
        "ETCS: an authority that ends at a signal has its overlap, and so a release speed.",
        Nature.OPERATION,
        _give_overlaps,
    ),
)
"""What stops the train counts as a fault: `heal` revokes it, and no progress is due meanwhile."""
