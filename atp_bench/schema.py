"""What the schemas of users' files share: strict tables, quantities, and plain error messages."""

from collections.abc import Iterable
from enum import Enum
from functools import partial
from pathlib import Path
from typing import Annotated, Any, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from atp_bench.errors import InputError, suggestion
from atp_bench.units import Dimension, parse_duration_ms, parse_length_mm, parse_quantity

M = TypeVar("M", bound=BaseModel)


def _in_si_units(dimension: Dimension, text: object) -> float:
    return float(parse_quantity(text, dimension))


Milliseconds = Annotated[int, BeforeValidator(parse_duration_ms)]
Millimetres = Annotated[int, BeforeValidator(parse_length_mm)]
Seconds = Annotated[float, BeforeValidator(partial(_in_si_units, Dimension.DURATION))]
Metres = Annotated[float, BeforeValidator(partial(_in_si_units, Dimension.LENGTH))]
MetresPerSecond = Annotated[float, BeforeValidator(partial(_in_si_units, Dimension.SPEED))]
Acceleration = Annotated[float, BeforeValidator(partial(_in_si_units, Dimension.ACCELERATION))]
Ratio = Annotated[float, BeforeValidator(partial(_in_si_units, Dimension.RATIO))]
Kilograms = Annotated[float, BeforeValidator(partial(_in_si_units, Dimension.MASS))]
Newtons = Annotated[float, BeforeValidator(partial(_in_si_units, Dimension.FORCE))]
Watts = Annotated[float, BeforeValidator(partial(_in_si_units, Dimension.POWER))]


def by_name(members: Iterable[Enum]) -> BeforeValidator:
    """Reads one of these members of an enumeration from its name, in any letter case."""
    named = {member.name.lower(): member for member in members}

    def member(name: object) -> Enum:
        if not isinstance(name, str) or name.strip().lower() not in named:
            raise ValueError(f"expected one of {', '.join(map(repr, named))}, not {name!r}")
        return named[name.strip().lower()]

    return BeforeValidator(member)


class Table(BaseModel):
    """A table in which a mistyped key is an error, with a suggestion."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @model_validator(mode="before")
    @classmethod
    def _has_only_known_keys(cls, table: Any) -> Any:
        if isinstance(table, dict):
            known = [field.alias or name for name, field in cls.model_fields.items()]
            unknown = [key for key in table if key not in known]
            if unknown:
                raise ValueError(
                    " ".join(f"unknown key {key!r}.{suggestion(key, known)}" for key in unknown)
                )
        return table


def validated(model: type[M], content: object, path: Path) -> M:
    """`content` as a `model`, or an InputError that lists every problem."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        problems = [
            f"{path}: {_place(problem['loc'])}{problem['msg'].removeprefix('Value error, ')}"
            for problem in error.errors()
        ]
        raise InputError("\n".join(problems)) from error


def _place(keys: tuple[int | str, ...]) -> str:
    """Such as `events[2].at: `. Entries count from 1, as people count them."""
    place = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
    return f"{place.removeprefix('.')}: " if place else ""
