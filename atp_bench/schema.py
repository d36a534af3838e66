"""What the schemas of users' files share: strict tables, quantities, and plain error messages."""

from collections.abc import Callable, Iterable
from enum import Enum
from functools import partial
from pathlib import Path
from typing import Annotated, Any, Final, Self, TypeVar

from pydantic import BaseModel, BeforeValidator, ConfigDict, ValidationError, model_validator

from atp_bench.errors import InputError, suggestion
from atp_bench.units import Dimension, parse_duration_ms, parse_length_mm, parse_quantity

M = TypeVar("M", bound=BaseModel)
_Problem = tuple[tuple[int | str, ...], str]
_PLAIN_WORDS: Final = {
    "missing": "is missing",
    "tuple_type": "expected a list",
    "list_type": "expected a list",
    "model_type": "expected a table",
    "dict_type": "expected a table",
}
"""For the faults that pydantic describes in terms of Python."""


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


def _folded(word: object) -> object:
    return word.strip().lower() if isinstance(word, str) else word


ANY_CASE: Final = BeforeValidator(_folded)
"""For a Literal of lower-case words."""


def by_name(members: Iterable[Enum]) -> BeforeValidator:
    """Reads one of these members of an enumeration from its name, in any letter case."""
    named = {member.name.lower(): member for member in members}

    def member(name: object) -> Enum:
        word = _folded(name)
        if not isinstance(word, str) or word not in named:
            raise ValueError(f"expected one of {', '.join(map(repr, named))}, not {name!r}")
        return named[word]

    return BeforeValidator(member)


class Table(BaseModel):
    """A table in which a mistyped key is an error, with a suggestion."""

    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    @model_validator(mode="wrap")
    @classmethod
    def _has_only_known_keys(cls, table: Any, validate: Callable[[Any], Self]) -> Self:
        """An unknown key is reported beside the table's other problems, not instead of them."""
        known = [field.alias or name for name, field in cls.model_fields.items()]
        unknown = [key for key in table if key not in known] if isinstance(table, dict) else []
        if not unknown:
            return validate(table)
        problems: list[_Problem] = [
            ((), f"unknown key {key!r}.{suggestion(key, known)}") for key in unknown
        ]
        mistyped = [
            ((name,), _PLAIN_WORDS["missing"])
            for name in known
            if any(suggestion(key, [name]) for key in unknown)
        ]
        try:
            validate(table)
        except ValidationError as error:
            problems += [each for each in _problems(error) if each not in mistyped]
        raise ValidationError.from_exception_data(
            cls.__name__,
            [
                {"type": "value_error", "loc": keys, "input": table, "ctx": {"error": cause}}
                for keys, cause in problems
            ],
        )


def validated(model: type[M], content: object, path: Path) -> M:
    """`content` as a `model`, or an InputError that lists every problem."""
    try:
        return model.model_validate(content)
    except ValidationError as error:
        lines = (f"{path}: {_place(keys)}{cause}" for keys, cause in _problems(error))
        raise InputError("\n".join(lines)) from error


def _problems(error: ValidationError) -> list[_Problem]:
    return [
        (each["loc"], _PLAIN_WORDS.get(each["type"], each["msg"].removeprefix("Value error, ")))
        for each in error.errors()
        # pydantic also calls a list too short when it is only that its entries are wrong.
        if each["type"] != "too_short" or len(each["input"]) < each["ctx"]["min_length"]
    ]


def _place(keys: tuple[int | str, ...]) -> str:
    """Such as `events[2].at: `. Entries count from 1, as people count them."""
    place = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
    return f"{place.removeprefix('.')}: " if place else ""
