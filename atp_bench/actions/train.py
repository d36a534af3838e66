"""Faults of the rolling stock, acts of passengers, and what a CCNV can be made to ask."""

from collections.abc import Callable, Mapping
from functools import partial
from typing import Any, Final, TypeVar

from atp_bench.actions.action import Effect, Form, Nature, Order
from atp_runtime.data.offline import NVID_COUNT
from cpu_emul.ccnv.commands import DisablePorts, LoseReference, SetNvid, SetWish, ShiftNtp, Wish
from cpu_emul.site import Site
from cpu_emul.train.axle import CONTROLLED_SLIDE
from cpu_emul.train.commands import AxleFault, Defect, SetAdhesion, SetAxle, SetDefect, WeakenBrakes
from net.ports import Out
from net.records import Record
from net.topology import NODES, Role, node_name
from net.vocabulary import DoorSide, End

T = TypeVar("T")
Values = Mapping[str, Any]
Maker = Callable[[Site, Values], Effect]
_OUTSIDE: Final = Nature.FAULT_OUTSIDE_ASSUMPTIONS
_PORTS: Final = {name.lower(): bits for name, bits in vars(Out).items() if name.isupper()}


def on_train(command: Record, undo: Record | None = None) -> Effect:
    train = Role.TRAIN.value
    return Effect((Order(train, command),), () if undo is None else (Order(train, undo),))


def door_side(word: str) -> DoorSide:
    return _one_of({side.name.lower(): side for side in DoorSide}, word, "a side of the train")


def _one_of(choices: Mapping[str, T], word: str, kind: str) -> T:
    if word not in choices:
        raise ValueError(f"{word!r} is not {kind}. Use one of {', '.join(choices)}.")
    return choices[word]


def _ends(values: Values) -> list[End]:
    return [values["end"]] if "end" in values else list(End)


def _share(values: Values, most: float = 1.0) -> float:
    share: float = values.get("share", 1.0)
    if not 0 < share <= most:
        raise ValueError(f"the share must be above 0 % and at most {most:.0%}, not {share:.1%}")
    return share


def _axle(fault: AxleFault, site: Site, values: Values) -> Effect:
    share = _share(values, 0.5 if fault is AxleFault.WEAR else 1.0)
    return Effect(
        tuple(Order(Role.TRAIN.value, SetAxle(end, fault, share)) for end in _ends(values)),
        tuple(Order(Role.TRAIN.value, SetAxle(end, fault, 0.0)) for end in _ends(values)),
        within_assumptions=fault is AxleFault.GENTLE_SLIDE and share <= CONTROLLED_SLIDE,
    )


def _weaken(site: Site, values: Values) -> Effect:
    return on_train(WeakenBrakes(_share(values)), WeakenBrakes(0.0))


def _adhesion(site: Site, values: Values) -> Effect:
    return on_train(SetAdhesion(_share(values)), SetAdhesion(None))


def _defect(*defects: Defect) -> Maker:
    """With two defects, the action's end or side picks one."""

    def effect(site: Site, values: Values) -> Effect:
        index = door_side(values["side"]) if "side" in values else values.get("end", 1) - 1
        return on_train(SetDefect(defects[index], True), SetDefect(defects[index], False))

    return effect


def _on_ccnvs(values: Values, command: Record, undo: Record) -> Effect:
    names = [node_name(Role.CCNV, end) for end in _ends(values)]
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
    ports = _one_of(_PORTS, values["port"], "an output of a VIOM")
    viom = End.END_1 if NODES[values["viom"]].end is End.END_1 else End.END_2
    return _on_ccnvs(values, DisablePorts(viom, ports, True), DisablePorts(viom, ports, False))


def _set_nvid(site: Site, values: Values) -> Effect:
    number = values["number"]
    if not 1 <= number <= NVID_COUNT:
        raise ValueError(f"the non-vital inputs are 1 to {NVID_COUNT}, not {number}")
    return _on_ccnvs(values, SetNvid(number, True), SetNvid(number, False))


def _shift_ntp(sign: int, site: Site, values: Values) -> Effect:
    shift_s = sign * round(values["duration"] / 1000)
    return _on_ccnvs(values, ShiftNtp(shift_s), ShiftNtp(-shift_s))


def _both_or_one(pattern: str, meaning: str, nature: Nature, effect: Maker) -> tuple[Form, Form]:
    return (
        Form(pattern, meaning, nature, effect),
        Form(f"{pattern} at {{end:end}}", "The same, at one end only.", nature, effect),
    )


_WHEEL_FORMS: Final = (
    *_both_or_one(
        "slide {share:ratio}",
        "The train brakes for a moment, and whenever it brakes it runs this much further than its "
        "odometer wheels roll. Slide protection holds them to 15 % unless they break away by "
        "10 km/h at once.",
        Nature.FAULT,
        partial(_axle, AxleFault.SLIDE),
    ),
    *_both_or_one(
        "slide {share:ratio} gently",
        "A slide that builds up too slowly to be detected. Up to 15 % it is a plain fault.",
        _OUTSIDE,
        partial(_axle, AxleFault.GENTLE_SLIDE),
    ),
    *_both_or_one(
        "slip {share:ratio}",
        "While the train gains speed, the odometer axles turn this much too fast, as if motorized.",
        _OUTSIDE,
        partial(_axle, AxleFault.SLIP),
    ),
    *_both_or_one(
        "lock axle",
        "The odometer axles stop turning.",
        Nature.FAULT,
        partial(_axle, AxleFault.LOCK),
    ),
    *_both_or_one(
        "wear wheels {share:ratio}",
        "The odometer wheels shrink at once. Only before calibration can the ATP allow for it.",
        _OUTSIDE,
        partial(_axle, AxleFault.WEAR),
    ),
    Form(
        "weaken brakes {share:ratio}",
        "All brakes lose this share of their force.",
        _OUTSIDE,
        _weaken,
    ),
    Form(
        "adhesion {share:ratio}",
        "The rail bears only this share of the weight.",
        _OUTSIDE,
        _adhesion,
    ),
)
_BODY_FORMS: Final = (
    Form(
        "lose integrity",
        "The train's integrity loop opens.",
        Nature.FAULT,
        _defect(Defect.INTEGRITY_LOST),
    ),
    Form(
        "couple {end:end}",
        "That end's coupler reports another train.",
        Nature.FAULT,
        _defect(Defect.COUPLED_END_1, Defect.COUPLED_END_2),
    ),
    Form(
        "fail parking brake",
        "The parking brake neither applies nor reports itself applied.",
        Nature.FAULT,
        _defect(Defect.PARKING_BRAKE_FAILED),
    ),
    Form(
        "roll back",
        "The train stops, then drifts backward whenever the emergency brake is off.",
        Nature.FAULT,
        _defect(Defect.ROLLING_BACK),
    ),
    Form(
        "force door {side:word}",
        "A door on side A or B is forced open.",
        Nature.FAULT,
        _defect(Defect.DOOR_FORCED_A, Defect.DOOR_FORCED_B),
    ),
    Form(
        "jam door",
        "A door that has opened fails to lock again.",
        Nature.FAULT,
        _defect(Defect.DOOR_JAMMED),
    ),
    Form(
        "pull side handle",
        "A passenger pulls a side door's emergency handle.",
        Nature.FAULT,
        _defect(Defect.SIDE_HANDLE),
    ),
    Form(
        "pull {end:end} handle",
        "A passenger pulls the emergency handle of that end's door.",
        Nature.FAULT,
        _defect(Defect.END_HANDLE_1, Defect.END_HANDLE_2),
    ),
)
_CCNV_FORMS: Final = (
    *(
        form
        for pattern, meaning, wish in (
            ("request emergency brake", "The CCNVs ask for it.", Wish.EMERGENCY_BRAKE),
            ("request parking brake", "The CCNVs ask for it.", Wish.PARKING_BRAKE),
            ("request signal cancel", "The CCNVs ask to override the signal.", Wish.CANCEL_SIGNAL),
            ("request no route", "The CCNVs say that no route is needed.", Wish.ROUTE_NOT_NEEDED),
            ("withhold acknowledgement", "ETCS: the driver gives none.", Wish.NO_ACKNOWLEDGEMENT),
        )
        for form in _both_or_one(pattern, meaning, Nature.OPERATION, partial(_wish, wish))
    ),
    *_both_or_one(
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
    *_both_or_one(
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
FORMS: Final[tuple[Form, ...]] = (*_WHEEL_FORMS, *_BODY_FORMS, *_CCNV_FORMS)
