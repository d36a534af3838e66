"""Finds the requirements' variables in a running CPU, from the types of its state."""

import builtins
import dataclasses
import re
from collections.abc import Callable, Iterator
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Final, Union, get_args, get_origin, get_type_hints

from atp_runtime.executive.cycling import Cycling
from net import codec
from net.fields import is_record_type
from net.generated import function_of, name_of
from net.records import Record

_TWIN_SUFFIX: Final = re.compile(r"_[12ab]$")
_UNIT_SUFFIX: Final = re.compile(
    r"_(mm2_s2|mm_s2|mm_s|kmh|half_m|mm|um|ms|s|cycles|cogs)(?=(_[12ab])*$)"
)


class Variable(Record):
    name: str
    path: tuple[str, ...]
    """The attributes that lead to it from `Cycling`."""
    type: builtins.type
    is_state: bool
    """It is a field of a dataclass, and not of a value that is replaced whole."""


@cache
def variables() -> tuple[Variable, ...]:
    """Where two share a name, the state that a rule keeps wins over a copy in a result."""
    by_name: dict[str, Variable] = {}
    for variable in sorted(fields(), key=lambda found: not found.is_state):
        by_name.setdefault(variable.name, variable)
    return tuple(by_name.values())


def fields() -> list[Variable]:
    """Every field that could be recorded, copies included."""
    return list(_walk(Cycling, (), ""))


def without_unit(name: str) -> str:
    return _UNIT_SUFFIX.sub("", name)


def read_all(cycling: Cycling) -> bytes:
    """The values of `variables`, as a msgpack array."""
    return codec.pack(getter()(cycling))


def flip(cycling: Cycling, name: str, bit: int) -> None:
    """Inverts one bit of a variable, as a particle would. One that is None has no bits.

    A Boolean or an enumeration takes another of its values, whichever the bit.
    """
    (variable,) = (each for each in variables() if each.name == name)
    holder: Any = cycling
    for part in variable.path[:-1]:
        holder = getattr(holder, part)
    value = getattr(holder, variable.path[-1])
    if isinstance(value, Enum):
        others = [member for member in type(value) if member is not value]
        value = others[bit % len(others)]
    elif value is not None:
        value = not value if isinstance(value, bool) else value ^ 1 << bit
    setattr(holder, variable.path[-1], value)


@cache
def getter() -> Callable[[Cycling], list[Any]]:
    """Written out as code, which is five times as fast as `attrgetter`. Each part is found once."""
    local_of: dict[tuple[str, ...], str] = {(): "cycling"}
    lines = []
    for variable in variables():
        for depth in range(1, len(variable.path)):
            part = variable.path[:depth]
            if part not in local_of:
                local_of[part] = f"part_{len(local_of)}"
                lines.append(f"{local_of[part]} = {local_of[part[:-1]]}.{part[-1]}")
    values = [f"{local_of[each.path[:-1]]}.{each.path[-1]}" for each in variables()]
    return function_of(f"cycling: {name_of(Cycling)}", [*lines, f"return [{', '.join(values)}]"])


def _walk(holder: type, path: tuple[str, ...], suffix: str) -> Iterator[Variable]:
    is_state = dataclasses.is_dataclass(holder)
    for field, hint in get_type_hints(holder).items():
        if field.startswith("_"):
            continue
        if scalar := _scalar(hint):
            yield Variable(field + suffix, (*path, field), scalar, is_state)
        elif _is_part(hint):
            twin = _TWIN_SUFFIX.search(field)
            yield from _walk(hint, (*path, field), suffix + twin[0] if twin else suffix)


def _is_part(hint: Any) -> bool:
    return dataclasses.is_dataclass(hint) or is_record_type(hint)


def _scalar(hint: Any) -> type | None:
    if get_origin(hint) in (Union, UnionType):
        present = [argument for argument in get_args(hint) if argument is not NoneType]
        return _scalar(present[0]) if len(present) == 1 else None
    is_class = get_origin(hint) is None and isinstance(hint, type)
    return hint if is_class and issubclass(hint, int | Enum) else None
