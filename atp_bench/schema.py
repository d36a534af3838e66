"""What the schemas of users' files share: strict tables, quantities, and plain error messages."""

import reprlib
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Annotated, Any, Final, Self, TypeVar

from pydantic import (
    BaseModel,
    BeforeValidator,
    ConfigDict,
    GetJsonSchemaHandler,
    ValidationError,
    model_validator,
)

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
_NUMBER_AND_UNIT: Final = r"[0-9]\.? ?[^0-9., ]"


@dataclass(frozen=True)
class _Written(BeforeValidator):
    """Converts a value that is written as another type. Editors are told of the written one."""

    examples: tuple[str, ...] = ()
    """Without a `pattern`, they are all that may be written."""
    pattern: str | None = None

    def __get_pydantic_json_schema__(self, _: object, __: GetJsonSchemaHandler) -> dict[str, Any]:
        if self.pattern is None:
            return {"type": "string", "enum": list(self.examples)}
        return {"type": "string", "pattern": self.pattern, "examples": list(self.examples)}


def _quantity(dimension: Dimension, parse: Callable[[object], int] | None = None) -> _Written:
    """In SI units, unless `parse` says otherwise."""

    def in_si_units(text: object) -> float:
        return float(parse_quantity(text, dimension))

    return _Written(parse or in_si_units, examples=(dimension.value,), pattern=_NUMBER_AND_UNIT)


Milliseconds = Annotated[int, _quantity(Dimension.DURATION, parse_duration_ms)]
Millimetres = Annotated[int, _quantity(Dimension.LENGTH, parse_length_mm)]
Seconds = Annotated[float, _quantity(Dimension.DURATION)]
Metres = Annotated[float, _quantity(Dimension.LENGTH)]
MetresPerSecond = Annotated[float, _quantity(Dimension.SPEED)]
Acceleration = Annotated[float, _quantity(Dimension.ACCELERATION)]
Ratio = Annotated[float, _quantity(Dimension.RATIO)]
Kilograms = Annotated[float, _quantity(Dimension.MASS)]
Newtons = Annotated[float, _quantity(Dimension.FORCE)]
Watts = Annotated[float, _quantity(Dimension.POWER)]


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

    return _Written(member, examples=tuple(named))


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
        (each["loc"], _cause(each))
        for each in error.errors()
        # pydantic also calls a list too short when it is only that its entries are wrong.
        if each["type"] != "too_short" or len(each["input"]) < each["ctx"]["min_length"]
    ]


def _cause(problem: Mapping[str, Any]) -> str:
    kind, message, written = problem["type"], str(problem["msg"]), problem["input"]
    if kind in _PLAIN_WORDS:
        return _PLAIN_WORDS[kind]
    if kind == "too_long":
        return f"has {len(written)} entries; the limit is {problem['ctx']['max_length']}"
    if kind.endswith("_type") or kind in ("literal_error", "enum"):
        return f"{message.replace('Input should be', 'expected')}, not {reprlib.repr(written)}"
    return message.removeprefix("Value error, ").replace("Input should be", "must be")


def _place(keys: tuple[int | str, ...]) -> str:
    """Such as `events[2].at: `. Entries count from 1, as people count them."""
    place = "".join(f"[{key + 1}]" if isinstance(key, int) else f".{key}" for key in keys)
    return f"{place.removeprefix('.')}: " if place else ""
