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
from net.records import Record, as_arrays

R = TypeVar("R", bound=Record)
_Builder = Callable[[Any], Any]
_QUANTITY: Final[Any] = Annotated[float, msgspec.Meta(ge=-1e12, le=1e12)]
_encode: Final = msgspec.msgpack.Encoder().encode


class RecordError(ValueError):
    """The bytes are not a record of the expected type. The text never quotes them."""


def pack(value: Record | tuple[Any, ...]) -> bytes:
    packed: bytes = _encode(as_arrays(value))
    return packed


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
        self.build = _record_builder(record_type)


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


def _builder(hint: Any) -> _Builder | None:
    """None where there is no record to build. A builder is never given None."""
    if present := present_type(hint):
        return _builder(present)
    if is_record_type(hint):
        return _record_builder(hint)
    hints = get_args(hint)
    if hints and hints[-1] is Ellipsis:
        return _sequence_builder(hints[0])
    return _builder_of(_tuple_of, hints) if any(map(_builder, hints)) else None


def _record_builder(record_type: type[Record]) -> _Builder:
    return _builder_of(record_type, tuple(get_type_hints(record_type).values()))


def _builder_of(make: Callable[..., Any], hints: tuple[Any, ...]) -> _Builder:
    nested = [(index, build) for index, hint in enumerate(hints) if (build := _builder(hint))]
    if not nested:
        return lambda values: make(*values)

    def build_with_parts(values: tuple[Any, ...]) -> Any:
        parts = list(values)
        for index, build_part in nested:
            if parts[index] is not None:
                parts[index] = build_part(parts[index])
        return make(*parts)

    return build_with_parts


def _sequence_builder(item_hint: Any) -> _Builder | None:
    build = _builder(item_hint)
    if build is None:
        return None

    def build_each(items: tuple[object, ...]) -> tuple[object, ...]:
        return tuple([None if item is None else build(item) for item in items]) if items else ()

    return build_each


def _tuple_of(*items: Any) -> tuple[Any, ...]:
    return items
