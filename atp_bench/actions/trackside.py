"""Actions on the trackside: the operator's orders, the lineside, other trains and the stores."""

from collections.abc import Callable, Mapping, Sequence
from math import floor
from typing import Final, NamedTuple, TypeVar

from atp_bench.actions.action import Effect, Form, Maker, Nature, Order, Values, on_node
from atp_bench.errors import suggestion
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.lc.commands import OmitTsrs, WithdrawAuthorization
from cpu_emul.signalling import PointPlan, Signalling, SignalPlan, ZonePlan
from cpu_emul.site import Site
from cpu_emul.store import SpoilStore
from cpu_emul.world.commands import (
    BarRoute,
    Fail,
    Failure,
    Guard,
    Impose,
    LiftTsrs,
    PlaceTrain,
    RemoveTrain,
    RequestRoute,
    Restriction,
    RunTrain,
    SetTsr,
    SilenceTrain,
    StopTrain,
)
from net.records import Record
from net.topology import Role
from net.vocabulary import Direction

_T = TypeVar("_T")
_MAX_SPEED_KMH: Final = 255
_NAMES_LISTED: Final = 12
_DIRECTIONS: Final = {direction.name.lower(): direction for direction in Direction}
_READINGS: Final = {"occupied": Failure.READS_OCCUPIED, "clear": Failure.READS_CLEAR}


class _Objects(NamedTuple):
    kind: str
    plans: Callable[[Signalling], Sequence[PointPlan | SignalPlan | ZonePlan]]


_PSDS: Final = _Objects("platform door", lambda plan: plan.psds)
_OBJECTS: Final[dict[Guard | Failure, _Objects]] = {
    Guard.SIGNAL_HELD: _Objects("signal", lambda plan: plan.signals),
    Failure.POINT_UNDETECTED: _Objects("point", lambda plan: plan.points),
    Guard.PROTECTION_RAISED: _Objects("protection zone", lambda plan: plan.protection_zones),
    Guard.RESTRICTION_RAISED: _Objects("BSR", lambda plan: plan.speed_restrictions),
    Failure.PSD_FORCED_OPEN: _PSDS,
    Failure.PSD_JAMMED: _PSDS,
}


def _named(kind: str, name: str, known: Mapping[str, _T]) -> _T:
    """In any letter case, and with or without quotes."""
    by_name = {each.lower(): value for each, value in known.items()}
    word = name.strip("\"'").lower()
    if word in by_name:
        return by_name[word]
    if not known:
        raise ValueError(f"{name!r} is not a {kind}: the project has none.")
    listed = ", ".join(list(known)[:_NAMES_LISTED]) + (", ..." * (len(known) > _NAMES_LISTED))
    hint = suggestion(word, by_name) or f" Use one of {listed}."
    raise ValueError(f"{name!r} is not a {kind}.{hint}")


def _position_mm(site: Site, position_m: float) -> int:
    position_mm = round(position_m * 1000)
    extents_mm = [
        (round(track.start_m * 1000), round((track.start_m + track.length_m) * 1000))
        for track in site.world.tracks
    ]
    if not any(low_mm <= position_mm <= high_mm for low_mm, high_mm in extents_mm):
        start_m = min(low_mm for low_mm, _ in extents_mm) / 1000
        end_m = max(high_mm for _, high_mm in extents_mm) / 1000
        raise ValueError(
            f"there is no track at {position_m:.10g} m;"
            f" the line runs from {start_m:.10g} m to {end_m:.10g} m"
        )
    return position_mm


def _stretch_mm(site: Site, values: Values) -> tuple[int, int]:
    low_mm, high_mm = sorted(_position_mm(site, values[end]) for end in ("start", "end"))
    if low_mm == high_mm:
        raise ValueError("the start and the end of a TSR must differ")
    return low_mm, high_mm


def _speed_kmh(speed_m_s: float) -> float:
    # Rounded, so that a whole number of km/h is still whole after its trip through m/s.
    speed_kmh = round(speed_m_s * 3.6, 6)
    if not 0 <= speed_kmh <= _MAX_SPEED_KMH:
        raise ValueError(f"a speed is from 0 to {_MAX_SPEED_KMH} km/h, not {speed_kmh:g} km/h")
    return speed_kmh


def _speed_mm_s(values: Values) -> int:
    return round(_speed_kmh(values.get("speed", 0)) / 0.0036)


def _in_world(command: Record, undo: Record | None = None) -> Effect:
    return on_node(Role.TRAIN.value, command, undo)


def _set_tsr(site: Site, values: Values) -> Effect:
    restriction = Restriction(*_stretch_mm(site, values), floor(_speed_kmh(values["speed"])))
    return _in_world(SetTsr(restriction, True), SetTsr(restriction, False))


def _lift_tsrs(site: Site, values: Values) -> Effect:
    return _in_world(LiftTsrs(*_stretch_mm(site, values)))


def _omit_tsrs(site: Site, values: Values) -> Effect:
    return on_node(Role.LC.value, OmitTsrs(True), OmitTsrs(False))


def _withdraw_authorization(site: Site, values: Values) -> Effect:
    areas = read_vital_data(site.vital_data).track_map.areas
    zc = _named("ZC area", str(values["area"]), {str(zc): zc for zc in areas})
    return on_node(Role.LC.value, WithdrawAuthorization(zc, True), WithdrawAuthorization(zc, False))


def _route(command: Callable[[str, bool], Record]) -> Maker:
    def effect(site: Site, values: Values) -> Effect:
        names = {route.name: route.name for route in site.signalling.routes}
        name = _named("route", values["name"], names)
        return _in_world(command(name, True), command(name, False))

    return effect


def _id_of(site: Site, state: Guard | Failure, name: str) -> int:
    kind, plans = _OBJECTS[state]
    return _named(kind, name, {each.name: each.id for each in plans(site.signalling)})


def _impose(guard: Guard, *, in_force: bool = True) -> Maker:
    def effect(site: Site, values: Values) -> Effect:
        number = _id_of(site, guard, values["name"])
        undo = Impose(guard, number, False) if in_force else None
        return _in_world(Impose(guard, number, in_force), undo)

    return effect


def _fail(failure: Failure) -> Maker:
    def effect(site: Site, values: Values) -> Effect:
        number = _id_of(site, failure, values["name"])
        return _in_world(Fail(failure, number, True), Fail(failure, number, False))

    return effect


def _fail_section(site: Site, values: Values) -> Effect:
    failure, tracks = _named("reading", values["reading"], _READINGS), site.world.tracks
    if "block" in values:
        blocks = [_named("block", str(values["block"]), {str(each.id): each.id for each in tracks})]
    else:
        at_m = _position_mm(site, values["position"]) / 1000
        blocks = [each.id for each in tracks if 0 <= round(at_m - each.start_m, 3) <= each.length_m]
    orders, undo = (
        tuple(Order(Role.TRAIN.value, Fail(failure, block, in_force)) for block in blocks)
        for in_force in (True, False)
    )
    return Effect(orders, undo)


def _spoil_store(*, wiped: bool) -> Maker:
    def effect(site: Site, values: Values) -> Effect:
        if values["node"] not in (Role.ZC, Role.LC, Role.CBI):
            raise ValueError(f"{values['node']} is not a ground node. Use one of zc, lc, cbi.")
        return on_node(values["node"], SpoilStore(wiped))._replace(awaits_node=True)

    return effect


def _place_train(site: Site, values: Values) -> Effect:
    facing = _named("direction", values["way"], _DIRECTIONS) if "way" in values else None
    tail_mm = _position_mm(site, values["position"])
    track = _track_at(site, values["track"], tail_mm) if "track" in values else None
    place = PlaceTrain(values["number"], tail_mm, _speed_mm_s(values), facing, track)
    return _in_world(place, RemoveTrain(place.number))


def _track_at(site: Site, name: str, position_mm: int) -> str:
    name = _named("track", name, {each.name: each.name for each in site.world.tracks if each.name})
    blocks = [each for each in site.world.tracks if each.name == name]
    start_m, end_m = blocks[0].start_m, blocks[-1].start_m + blocks[-1].length_m
    if not round(start_m * 1000) <= position_mm <= round(end_m * 1000):
        raise ValueError(f"track {name!r} runs from {start_m:.10g} m to {end_m:.10g} m only")
    return name


def _run_train(site: Site, values: Values) -> Effect:
    number = values["number"]
    return _in_world(RunTrain(number, _speed_mm_s(values)), StopTrain(number, True))


def _stop_train(site: Site, values: Values) -> Effect:
    return _in_world(StopTrain(values["number"], True), StopTrain(values["number"], False))


def _silence_train(site: Site, values: Values) -> Effect:
    return _in_world(SilenceTrain(values["number"], True), SilenceTrain(values["number"], False))


def _remove_train(site: Site, values: Values) -> Effect:
    return _in_world(RemoveTrain(values["number"]))


_PLACE: Final = "place train {number:number} at {position:length}"
_PLACE_ON: Final = _PLACE + " on {track:name}"
_OPERATIONS: Final = (
    (
        "set tsr {speed:speed} from {start:length} to {end:length}",
        "Sets a temporary speed restriction on every track between two line positions.",
        _set_tsr,
    ),
    (
        "lift tsr from {start:length} to {end:length}",
        "Lifts each temporary speed restriction that reaches into that stretch.",
        _lift_tsrs,
    ),
    (
        "set route {name:name}",
        "Sets a route, as soon as no other conflicts with it.",
        _route(RequestRoute),
    ),
    (
        "cancel route {name:name}",
        "Cancels a route, and keeps the interlocking from setting it again by itself.",
        _route(BarRoute),
    ),
    ("hold signal {name:name}", "Holds a signal at danger.", _impose(Guard.SIGNAL_HELD)),
    (
        "release signal {name:name}",
        "Lets a held signal clear again.",
        _impose(Guard.SIGNAL_HELD, in_force=False),
    ),
    (
        "raise protection zone {name:name}",
        "Closes a protection zone to trains.",
        _impose(Guard.PROTECTION_RAISED),
    ),
    (
        "lower protection zone {name:name}",
        "Opens a protection zone again.",
        _impose(Guard.PROTECTION_RAISED, in_force=False),
    ),
    (
        "raise bsr {name:name}",
        "Puts a block speed restriction in force.",
        _impose(Guard.RESTRICTION_RAISED),
    ),
    (
        "lower bsr {name:name}",
        "Ends a block speed restriction.",
        _impose(Guard.RESTRICTION_RAISED, in_force=False),
    ),
    (_PLACE, "Stands another train ahead of ours, with its tail at that position.", _place_train),
    (_PLACE + " running at {speed:speed}", "The same, on the move.", _place_train),
    (_PLACE + " facing {way:word}", "The same, standing, and facing up or down.", _place_train),
    (_PLACE_ON + " running at {speed:speed}", "On the move, on a named track.", _place_train),
    (_PLACE_ON + " facing {way:word}", "Facing up or down, on a named track.", _place_train),
    (_PLACE_ON, "Standing on a named track, where several pass that position.", _place_train),
    ("run train {number:number} at {speed:speed}", "Sets another train's speed.", _run_train),
    ("stop train {number:number}", "Stops another train dead.", _stop_train),
    ("remove train {number:number}", "Takes another train off the line.", _remove_train),
)
_FAULTS: Final = (
    (
        "fail point {name:name}",
        "A point loses its detection. Its blades stay as they lie.",
        _fail(Failure.POINT_UNDETECTED),
    ),
    (
        "force psd {name:name} open",
        "A platform door opens, whatever its orders.",
        _fail(Failure.PSD_FORCED_OPEN),
    ),
    ("jam psd {name:name}", "A platform door sticks where it is.", _fail(Failure.PSD_JAMMED)),
    (
        "fail section at {position:length} {reading:word}",
        "The axle counters of each block at that position read `occupied`, or `clear`, whatever is"
        " in it.",
        _fail_section,
    ),
    ("fail section {block:number} {reading:word}", "The same, for one block.", _fail_section),
    (
        "silence train {number:number}",
        "Another train's radio fails, so that only the axle counters tell of it.",
        _silence_train,
    ),
    (
        "wipe {node:node} store",
        "Erases the store of `zc`, `lc` or `cbi`, dead or not. The node goes on from what is left.",
        _spoil_store(wiped=True),
    ),
    ("damage {node:node} store", "The same, but inverts one bit.", _spoil_store(wiped=False)),
    (
        "withdraw authorization of zc {area:number}",
        "The LC no longer authorizes the train's version of that area's map.",
        _withdraw_authorization,
    ),
    ("omit tsrs", "The LC answers without its TSR part, so the default limit applies.", _omit_tsrs),
)

FORMS: Final[tuple[Form, ...]] = tuple(
    Form(pattern, meaning, nature, effect)
    for nature, table in ((Nature.OPERATION, _OPERATIONS), (Nature.FAULT, _FAULTS))
    for pattern, meaning, effect in table
)
