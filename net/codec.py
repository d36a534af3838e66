"""Typed records to and from bytes.

A record travels as a MessagePack array in the order of its fields. Arrays have one encoding where
maps have many, so two CPUs that hold equal values make equal bytes. A field may be a bool, int,
float, str, bytes, enumeration, record, tuple of these, or one of these or None.
A float is a physical quantity: one that is not a number, or beyond all measure, is refused.
"""

from collections.abc import Callable
from types import GenericAlias, NoneType, UnionType
from typing import Annotated, Any, Final, TypeVar, Union, get_args, get_origin, get_type_hints

import msgspec

from net.fields import is_record_type
from net.generated import function_of, name_of
from net.records import Record, packer

R = TypeVar("R", bound=Record)
_QUANTITY: Final[Any] = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]


class RecordError(ValueError):
    """The bytes are not a record of the expected type. The text never quotes them."""


def pack(value: Record | tuple[Any, ...] | list[Any]) -> bytes:
    return packer(value)


def unpack(record_type: type[R], packed: bytes) -> R:
    """The record that `packed` holds, with the type of every field checked."""
    reader = _READERS.get(record_type)
    if reader is None:
        reader = _READERS[record_type] = _Reader(record_type)
    try:
        record: R = reader.build(reader.decode(packed))
    except msgspec.ValidationError as error:
        raise RecordError(f"not the fields of {record_type.__name__}: {_cause(error)}") from error
    except msgspec.DecodeError as error:
        raise RecordError("not msgpack") from error
    return record


def _cause(error: Exception) -> str:
    """msgspec names types and places, but quotes a value that is no member of its enumeration."""
    text = str(error)
    return text.replace("Expected", "expected") if text.startswith("Expected") else "no such member"


class _Reader:
    """msgspec checks tuples of the fields' types, and the records are built from those.

    Asked for a record itself, it would take an array that is too short or too long.
    """

    def __init__(self, record_type: type[Record]) -> None:
        self.decode = msgspec.msgpack.Decoder(_as_tuples(record_type)).decode
        self.build = builder_of(record_type)


_READERS: Final[dict[type[Record], _Reader]] = {}


def present_type(hint: Any) -> Any:
    """The X of `X | None`, or None if the hint is of another form."""
    if get_origin(hint) not in (Union, UnionType):
        return None
    (present,) = [argument for argument in get_args(hint) if argument is not NoneType]
    return present


def _as_tuples(hint: Any) -> Any:
    if present := present_type(hint):
        return _as_tuples(present) | None
    if get_origin(hint) is tuple:
        return GenericAlias(tuple, tuple([_as_tuples(each) for each in get_args(hint)]))
    if is_record_type(hint):
        return _as_tuples(GenericAlias(tuple, tuple(get_type_hints(hint).values())))
    return _QUANTITY if hint is float else hint


def builder_of(record_type: type[Record]) -> Callable[[Any], Any]:
    return function_of("values: tuple[Any, ...]", [f"return {_built(record_type, 'values')}"])


def _built(hint: Any, value: str, depth: int = 0) -> str:
    """An expression for that value, with a record in place of each tuple that stands for one."""
    if present := present_type(hint):
        built = _built(present, value, depth)
        return value if built == value else f"None if {value} is None else {built}"
    hints = tuple(get_type_hints(hint).values()) if is_record_type(hint) else get_args(hint)
    if hints and hints[-1] is Ellipsis:
        item = f"item_{depth}"
        built = _built(hints[0], item, depth + 1)
        return value if built == item else f"tuple([{built} for {item} in {value}])"
    parts = "".join([f"{_built(each, f'{value}[{at}]', depth)}, " for at, each in enumerate(hints)])
    if is_record_type(hint):
        return f"{name_of(hint)}({parts})"
    return f"({parts})" if "(" in parts else value
