"""Faults of the rolling stock, and acts of passengers."""

from functools import partial
from typing import Final

from atp_bench.actions.action import Effect, Form, Maker, Nature, Order, Values, on_node
from atp_bench.actions.slots import at_both_ends_or_one, named_ends, one_of
from cpu_emul.site import Site
from cpu_emul.train.axle import CONTROLLED_SLIDE
from cpu_emul.train.commands import AxleFault, Defect, SetAdhesion, SetAxle, SetDefect, WeakenBrakes
from net.records import Record
from net.topology import Role
from net.vocabulary import DoorSide

_OUTSIDE: Final = Nature.FAULT_OUTSIDE_ASSUMPTIONS


def on_train(command: Record, undo: Record | None = None) -> Effect:
    return on_node(Role.TRAIN.value, command, undo)


def door_side(word: str) -> DoorSide:
    return one_of({side.name.lower(): side for side in DoorSide}, word, "a side of the train")


def _share(values: Values, most: float = 1.0) -> float:
    share: float = values.get("share", 1.0)
    if not 0 < share <= most:
        raise ValueError(f"the share must be above 0 % and at most {most:.0%}, not {share:.1%}")
    return share


def _axle(fault: AxleFault, site: Site, values: Values) -> Effect:
    share = _share(values, 0.5 if fault is AxleFault.WEAR else 1.0)
    return Effect(
        tuple(Order(Role.TRAIN.value, SetAxle(end, fault, share)) for end in named_ends(values)),
        tuple(Order(Role.TRAIN.value, SetAxle(end, fault, 0.0)) for end in named_ends(values)),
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


_WHEEL_FORMS: Final = (
    *at_both_ends_or_one(
        "slide {share:ratio}",
        "The train brakes for a moment, and whenever it brakes it runs this much further than its "
        "odometer wheels roll. Slide protection holds them to 15 % unless they break away by "
        "10 km/h at once.",
        Nature.FAULT,
        partial(_axle, AxleFault.SLIDE),
    ),
    *at_both_ends_or_one(
        "slide {share:ratio} gently",
        "A slide that builds up too slowly to be detected. Up to 15 % it is a plain fault.",
        _OUTSIDE,
        partial(_axle, AxleFault.GENTLE_SLIDE),
    ),
    *at_both_ends_or_one(
        "slip {share:ratio}",
        "While the train gains speed, the odometer axles turn this much too fast, as if motorized.",
        _OUTSIDE,
        partial(_axle, AxleFault.SLIP),
    ),
    *at_both_ends_or_one(
        "lock axle",
        "The odometer axles stop turning. The ATP cannot see a train set off on them.",
        Nature.FAULT,
        partial(_axle, AxleFault.LOCK),
    ),
    *at_both_ends_or_one(
        "lock axle in motion",
        "The odometer axles lock once the train runs at 1 m/s, and come free when it stands.",
        Nature.FAULT,
        partial(_axle, AxleFault.LOCK_IN_MOTION),
    ),
    *at_both_ends_or_one(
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
        "stop dead",
        "The train stops at once, as against an obstacle: the worst case for the train behind.",
        Nature.FAULT,
        _defect(Defect.STOPPED_DEAD),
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

FORMS: Final[tuple[Form, ...]] = (*_WHEEL_FORMS, *_BODY_FORMS)
