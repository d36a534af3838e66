"""The values that each signal can take, from its declared type and from the project."""

from collections.abc import Callable, Iterable, Mapping
from enum import StrEnum
from types import NoneType, UnionType
from typing import Any, Final, NamedTuple, get_args, get_origin, get_type_hints

from atp_bench.recording.layout import SampleLayout
from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.executive.board import Led
from cpu_emul.cpu import probe
from cpu_emul.samples import SAMPLE_TYPES
from cpu_emul.signalling import PointPlan, Signalling, SignalPlan, ZonePlan
from net.topology import role_of
from net.vocabulary import End


class Kind(StrEnum):
    TRUTH = "true or false"
    WHOLE = "a whole number"
    NUMBER = "a number"
    TEXT = "a text"
    LIST = "a list"


Names = Mapping[Any, str]
"""Each value, or each item of a list, with its name."""


class Domain(NamedTuple):
    kind: Kind
    names: Names | None = None
    """None unless the values are a closed set."""


TRUTH: Final = Domain(Kind.TRUTH, {False: "false", True: "true"})
NUMBER: Final = Domain(Kind.NUMBER)


def _plain(values: Iterable[int | str]) -> Names:
    return {value: str(value) for value in values}


def _by_id(objects: Iterable[PointPlan | SignalPlan | ZonePlan]) -> Names:
    return {each.id: each.name for each in objects}


FIXED: Final[dict[str, Names]] = {
    "led": _plain(Led),
    "emergency_causes": _plain(EmergencyCause),
    "parking_causes": _plain(ParkingCause),
    "front_end": _plain(End),
    "followed_core": _plain(End),
}
"""The fields of samples whose values are the same closed set in every project."""
_OF_THE_PROJECT: Final[dict[str, Callable[[Signalling], Names]]] = {
    "normal_points": lambda plan: _by_id(plan.points),
    "reverse_points": lambda plan: _by_id(plan.points),
    "clear_signals": lambda plan: _by_id(plan.signals),
    "block_clear_signals": lambda plan: _by_id(plan.signals),
    "established_overlaps": lambda plan: _by_id(plan.signals),
    "open_psds": lambda plan: _by_id(plan.psds),
    "raised_protection_zones": lambda plan: _by_id(plan.protection_zones),
    "raised_speed_restrictions": lambda plan: _by_id(plan.speed_restrictions),
    "locked_routes": lambda plan: _plain(route.name for route in plan.routes),
}
"""Those that hold the project's objects."""
_KINDS: Final = {int: Kind.WHOLE, str: Kind.TEXT, tuple: Kind.LIST}


def field_domain(node: str, field: str, signalling: Callable[[], Signalling]) -> Domain | None:
    """None for a field that this release does not know."""
    hint = get_type_hints(SAMPLE_TYPES[role_of(node)]).get(field)
    if hint is None:
        return None
    if isinstance(hint, UnionType):
        hint = next(each for each in get_args(hint) if each is not NoneType)
    if hint is bool:
        return TRUTH
    kind = _KINDS.get(get_origin(hint) or hint, Kind.NUMBER)
    if field in _OF_THE_PROJECT:
        return Domain(kind, _OF_THE_PROJECT[field](signalling()))
    return Domain(kind, FIXED.get(field))


def variable_domain(layout: SampleLayout, name: str) -> Domain:
    """A number is never a closed set here, for a flipped bit can make any of it."""
    if name in layout.enumerations:
        return Domain(Kind.TEXT, _plain(layout.enumerations[name].values()))
    is_truth = any(each.name == name and each.type is bool for each in probe.variables())
    return TRUTH if is_truth else Domain(Kind.WHOLE)
