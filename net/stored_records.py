"""Reads records that an earlier release may have stored.

A stored record grows only at its end, and each new field has a default that keeps the record's
meaning. An old record is then read with those defaults. Frames get no such tolerance.
"""

from typing import Any, TypeVar, get_args, get_origin, get_type_hints

import msgpack

from net import codec
from net.codec import RecordError, present_type
from net.fields import field_defaults, field_names, is_record_type
from net.records import Record

R = TypeVar("R", bound=Record)


def unpack_stored(record_type: type[R], packed: bytes) -> R:
    """Raises RecordError."""
    try:
        return codec.unpack(record_type, packed)
    except RecordError:
        completed = _repacked(record_type, packed)
    return codec.unpack(record_type, completed)


def _repacked(record_type: type[Record], packed: bytes) -> bytes:
    try:
        values = msgpack.unpackb(packed, use_list=False, ext_hook=_refuse_extension)
    except (ValueError, TypeError, msgpack.UnpackException) as error:
        raise RecordError("not msgpack") from error
    try:
        return codec.pack(_completed(record_type, values))
    except (TypeError, RecursionError) as error:
        raise RecordError(f"not the fields of {record_type.__name__}") from error


def _refuse_extension(_code: int, _content: bytes) -> None:
    """msgpack would give a pair, which would be packed again as an array."""
    raise RecordError("no field is an extension")


def _completed(hint: Any, value: Any) -> Any:
    """What does not fit `hint` is left as it is, for the strict reader to refuse."""
    if type(value) is not tuple:
        return value
    if present := present_type(hint):
        return _completed(present, value)
    if get_origin(hint) is tuple:
        arguments = get_args(hint)
        hints = arguments[:1] * len(value) if arguments[-1] is Ellipsis else arguments
        return tuple(map(_completed, hints, value)) if len(hints) == len(value) else value
    if not is_record_type(hint):
        return value
    names, defaults = field_names(hint), field_defaults(hint)
    if len(value) > len(names):
        raise RecordError(
            f"expected {len(names)} fields of {hint.__name__}; a later release wrote more"
        )
    missing = [defaults[name] for name in names[len(value) :] if name in defaults]
    return (*map(_completed, get_type_hints(hint).values(), value), *missing)
