"""Typed records to and from bytes.

A record is a NamedTuple, and travels as a msgpack array in the order of its fields. Arrays have
one encoding where maps have many, so two CPUs that hold equal values make equal bytes. A field may
be a bool, int, float, str, bytes, enumeration, record, tuple of these, or one of these or None.
A float is a physical quantity: one that is not a number, or beyond all measure, is refused.
"""

from collections.abc import Callable
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Any, Final, TypeVar, Union, get_args, get_origin, get_type_hints

import msgpack

from net.generated import function_of

R = TypeVar("R")
Record = tuple[Any, ...]
_Reader = Callable[[Any], Any]
_SCALARS: Final = (bool, int, str, bytes)
_MAX_FLOAT: Final = 1e12
_USUAL_BYTES: Final = 512
"""A packer's buffer grows at need. Its default, 256 kB, takes longer to get than to fill."""


class RecordError(ValueError):
    """The bytes are not a record of the expected type. The text never quotes them."""


def pack(record: Record) -> bytes:
    packed: bytes = msgpack.Packer(buf_size=_USUAL_BYTES).pack(record)
    return packed


def unpack(record_type: type[R], packed: bytes) -> R:
    """The record that `packed` holds, with the type of every field checked."""
    hint: Any = record_type
    record: R = _reader(hint)(decode(packed))
    return record


def decode(packed: bytes) -> Any:
    """Plain tuples, with nothing checked."""
    try:
        return msgpack.unpackb(packed, use_list=False)
    except (ValueError, TypeError, msgpack.UnpackException) as error:
        raise RecordError("not msgpack") from error


@cache
def _reader(hint: Any) -> _Reader:
    arguments = get_args(hint)
    if hint in _SCALARS:
        return _scalar_reader(hint)
    if hint is float:
        return _read_float
    if get_origin(hint) in (Union, UnionType):
        (present,) = (argument for argument in arguments if argument is not NoneType)
        read = _reader(present)
        return lambda value: None if value is None else read(value)
    if get_origin(hint) is tuple:
        if arguments[-1] is Ellipsis:
            return _sequence_reader(arguments[0])
        return _fields_reader(tuple, arguments)
    if issubclass(hint, Enum):
        return _enumeration_reader(hint)
    return _fields_reader(hint, tuple(get_type_hints(hint).values()))


def _scalar_reader(scalar: type) -> _Reader:
    def read(value: Any) -> Any:
        if type(value) is scalar:
            return value
        raise RecordError(f"expected {scalar.__name__}")

    return read


def _read_float(value: Any) -> float:
    if type(value) in (float, int) and abs(value) <= _MAX_FLOAT:
        return float(value)
    raise RecordError("expected a float within bounds")


def _taken_as_it_is(hint: Any) -> Any:
    """The type whose values need no reader, if there is one. It saves a call for most fields."""
    if get_origin(hint) in (Union, UnionType):
        return NoneType
    return hint if hint in _SCALARS else None


def _enumeration_reader(enumeration: type[Enum]) -> _Reader:
    members = {member.value: member for member in enumeration}

    def read(value: Any) -> Any:
        if type(value) in (int, str) and value in members:
            return members[value]
        raise RecordError(f"expected a member of {enumeration.__name__}")

    return read


def _sequence_reader(item_hint: Any) -> _Reader:
    read_item, plain = _reader(item_hint), _taken_as_it_is(item_hint)

    def read(value: Any) -> Any:
        if type(value) is not tuple:
            raise RecordError("expected an array")
        return tuple([item if type(item) is plain else read_item(item) for item in value])

    return read


def _fields_reader(record_type: type[Record], hints: tuple[Any, ...]) -> _Reader:
    names: dict[str, object] = {
        "record_type": record_type,
        "new": tuple.__new__,
        "RecordError": RecordError,
    }
    fields = []
    for index, hint in enumerate(hints):
        names[f"plain_{index}"], names[f"read_{index}"] = _taken_as_it_is(hint), _reader(hint)
        field = f"value[{index}]"
        fields.append(f"{field} if type({field}) is plain_{index} else read_{index}({field}), ")
    lines = [
        f"if type(value) is not tuple or len(value) != {len(hints)}:",
        f"    raise RecordError('expected the {len(hints)} fields of {record_type.__name__}')",
        f"return new(record_type, ({''.join(fields)}))",
    ]
    return function_of("value", lines, names)
