"""Compiles ATPsetting from the typical values and a project's overrides.

The records in `atp_runtime.data.settings` are the schema. A field such as `length_mm` is written
`length = "118 m"`: the suffix of its name says what kind of quantity it takes.
"""

import math
import re
from collections.abc import Mapping
from enum import Enum
from fractions import Fraction
from typing import Any, Final, NamedTuple, get_args, get_origin, get_type_hints

import configs
from atp_bench.errors import InputError, suggestion
from atp_bench.offline.settings_checks import settings_findings
from atp_bench.text_files import read_toml
from atp_bench.units import Dimension, parse_quantity
from atp_runtime.data.settings.atp_setting import AtpSetting
from net.fields import field_names, is_record_type
from net.vocabulary import CYCLES_PER_SECOND

_MAX_MAGNITUDE: Final = 2**31


class _Unit(NamedTuple):
    dimension: Dimension
    per_si_unit: int
    step: str


_UNIT_OF_SUFFIX: Final = {
    "_mm_s2": _Unit(Dimension.ACCELERATION, 1000, "0.001 m/s2"),
    "_mm_s": _Unit(Dimension.SPEED, 1000, "1 mm/s"),
    "_mm": _Unit(Dimension.LENGTH, 1000, "1 mm"),
    "_um": _Unit(Dimension.LENGTH, 1_000_000, "0.001 mm"),
    "_ms": _Unit(Dimension.DURATION, 1000, "1 ms"),
    "_cycles": _Unit(Dimension.DURATION, CYCLES_PER_SECOND, "0.1 s"),
    "_permille": _Unit(Dimension.RATIO, 1000, "0.1 %"),
}


def compile_settings(overrides: Mapping[str, Any], source: str = "settings") -> AtpSetting:
    """`overrides` is the project's table `settings`; `source` names its file in errors."""
    table = {area: read_toml(configs.SETTINGS / f"{area}.toml") for area in field_names(AtpSetting)}
    for area, values in overrides.items():
        mergeable = area in table and isinstance(values, dict)
        table[area] = table[area] | values if mergeable else values
    problems: list[str] = []
    settings: AtpSetting = _record(AtpSetting, table, "settings", problems)
    if not problems:
        findings = settings_findings(settings)
        problems = [_as_written(f"settings.{place}: {cause}") for place, cause in findings]
    if problems:
        raise InputError("\n".join(f"{source}: {problem}" for problem in problems))
    return settings


def _as_written(text: str) -> str:
    """With each field's name as a project writes it."""
    return re.sub(r"\w+", lambda word: _split(word[0])[0], text)


def _split(field: str) -> tuple[str, _Unit | None]:
    for suffix, unit in _UNIT_OF_SUFFIX.items():
        if field.endswith(suffix):
            return field.removesuffix(suffix), unit
    return field, None


def _record(record_type: Any, table: Any, place: str, problems: list[str]) -> Any:
    if not isinstance(table, dict):
        raise ValueError("expected a table")
    fields = [(*_split(field), hint) for field, hint in get_type_hints(record_type).items()]
    keys = [key for key, _, _ in fields]
    problems += [
        f"{place}: unknown key {key!r}.{suggestion(key, keys)}" for key in table if key not in keys
    ]
    values = []
    for key, unit, hint in fields:
        try:
            if key not in table:
                raise ValueError("is missing")
            values.append(_value(hint, unit, table[key], f"{place}.{key}", problems))
        except ValueError as error:
            problems.append(f"{place}.{key}: {error}")
    return None if problems else record_type(*values)


def _value(hint: Any, unit: _Unit | None, written: Any, place: str, problems: list[str]) -> Any:
    if get_origin(hint) is tuple:
        item_hints = get_args(hint)
        any_length = item_hints[-1] is Ellipsis
        if not isinstance(written, list) or not (any_length or len(written) == len(item_hints)):
            raise ValueError("expected a list" + ("" if any_length else f" of {len(item_hints)}"))
        return tuple(
            _value(item_hints[0], unit, item, f"{place}[{number}]", problems)
            for number, item in enumerate(written, start=1)
        )
    if issubclass(hint, Enum):
        return _member(hint, written)
    if is_record_type(hint):
        return _record(hint, written, place, problems)
    if unit is None and type(written) is not hint:
        raise ValueError(f"expected {'true or false' if hint is bool else 'a whole number'}")
    value = written if unit is None else _whole(parse_quantity(written, unit.dimension), unit)
    if abs(value) >= _MAX_MAGNITUDE:
        raise ValueError(f"{written!r} is too large")
    return value


def _member(enumeration: type[Enum], written: Any) -> Enum:
    members = {member.name.lower(): member for member in enumeration}
    if not isinstance(written, str) or written.lower() not in members:
        raise ValueError(f"expected one of {', '.join(map(repr, members))}")
    return members[written.lower()]


def _whole(quantity: Fraction, unit: _Unit) -> int:
    """Speeds are limits and round down. Which way is safe for the rest is the project's to say."""
    steps = quantity * unit.per_si_unit
    if steps.denominator != 1 and unit.dimension is not Dimension.SPEED:
        raise ValueError(f"must be a multiple of {unit.step}")
    return math.floor(steps)
