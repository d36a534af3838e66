"""What a CCNV can be made to ask of its core, or to tell it."""

from functools import partial
from typing import Final

from atp_bench.actions.action import Effect, Form, Nature, Order, Values
from atp_bench.actions.slots import at_both_ends_or_one, named_ends, one_of
from atp_runtime.data.offline import NVID_COUNT
from cpu_emul.ccnv.commands import DisablePorts, LoseReference, SetNvid, SetWish, ShiftNtp, Wish
from cpu_emul.site import Site
from net.ports import Out
from net.records import Record
from net.topology import NODES, Role, node_name
from net.vocabulary import End

_PORTS: Final = {name.lower(): bits for name, bits in vars(Out).items() if name.isupper()}


def _on_ccnvs(values: Values, command: Record, undo: Record) -> Effect:
    names = [node_name(Role.CCNV, end) for end in named_ends(values)]
    return Effect(
        tuple(Order(name, command) for name in names), tuple(Order(name, undo) for name in names)
    )


def _wish(wish: Wish, site: Site, values: Values) -> Effect:
    return _on_ccnvs(values, SetWish(wish, True), SetWish(wish, False))


def _lose_reference(site: Site, values: Values) -> Effect:
    number = values["number"]
    if number not in (1, 2):
        raise ValueError(f"the reference speeds are 1 and 2, not {number}")
    return _on_ccnvs(values, LoseReference(number, True), LoseReference(number, False))


def _disable_port(site: Site, values: Values) -> Effect:
    ports = one_of(_PORTS, values["port"], "an output of a VIOM")
    viom = End.END_1 if NODES[values["viom"]].end is End.END_1 else End.END_2
    return _on_ccnvs(values, DisablePorts(viom, ports, True), DisablePorts(viom, ports, False))


def _set_nvid(site: Site, values: Values) -> Effect:
    number = values["number"]
    if not 1 <= number <= NVID_COUNT:
        raise ValueError(f"the non-vital inputs are 1 to {NVID_COUNT}, not {number}")
    return _on_ccnvs(values, SetNvid(number, True), SetNvid(number, False))


def _shift_ntp(sign: int, site: Site, values: Values) -> Effect:
    shift_s = sign * round(values["duration"] / 1000)
    return _on_ccnvs(values, ShiftNtp(shift_s), ShiftNtp(-shift_s))._replace(adds_up=True)


FORMS: Final[tuple[Form, ...]] = (
    *(
        form
        for pattern, meaning, wish in (
            ("request emergency brake", "The CCNVs ask for it.", Wish.EMERGENCY_BRAKE),
            ("request parking brake", "The CCNVs ask for it.", Wish.PARKING_BRAKE),
            ("request signal cancel", "The CCNVs ask to override the signal.", Wish.CANCEL_SIGNAL),
            ("request no route", "The CCNVs say that no route is needed.", Wish.ROUTE_NOT_NEEDED),
            ("withhold acknowledgement", "ETCS: the driver gives none.", Wish.NO_ACKNOWLEDGEMENT),
        )
        for form in at_both_ends_or_one(pattern, meaning, Nature.OPERATION, partial(_wish, wish))
    ),
    *at_both_ends_or_one(
        "lose reference {number:number}",
        "The CCNVs lose reference speed 1 or 2.",
        Nature.FAULT,
        _lose_reference,
    ),
    Form(
        "disable {viom:viom} port {port:word}",
        "The CCNVs disable that output, such as ebrd_a or de_b.",
        Nature.FAULT,
        _disable_port,
    ),
    *at_both_ends_or_one(
        "set nvid {number:number}", "The CCNVs set a non-vital input.", Nature.OPERATION, _set_nvid
    ),
    Form(
        "advance ntp by {duration:duration}",
        "NTP time jumps ahead.",
        Nature.FAULT,
        partial(_shift_ntp, 1),
    ),
    Form(
        "retard ntp by {duration:duration}",
        "NTP time jumps back.",
        Nature.FAULT,
        partial(_shift_ntp, -1),
    ),
)
