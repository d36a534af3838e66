"""Reads records that an earlier release may have stored.

A stored record grows only at its end, and each new field has a default that keeps the record's
meaning. An old record is then read with those defaults. Frames get no such tolerance.
"""

from types import NoneType, UnionType
from typing import Any, TypeVar, Union, get_args, get_origin, get_type_hints

from net import records
from net.records import RecordError

R = TypeVar("R")


def unpack_stored(record_type: type[R], packed: bytes) -> R:
    """Raises RecordError."""
    try:
        return records.unpack(record_type, packed)
    except RecordError:
        completed = _completed(record_type, records.decode(packed))
    return records.unpack(record_type, records.pack(completed))


def _completed(hint: Any, value: Any) -> Any:
    """What does not fit `hint` is left as it is, for the strict reader to refuse."""
    if type(value) is not tuple:
        return value
    arguments = get_args(hint)
    if get_origin(hint) in (Union, UnionType):
        return _completed(next(each for each in arguments if each is not NoneType), value)
    if get_origin(hint) is tuple:
        hints = arguments[:1] * len(value) if arguments[-1] is Ellipsis else arguments
        return tuple(map(_completed, hints, value)) if len(hints) == len(value) else value
    if not hasattr(hint, "_fields"):
        return value
    if len(value) > len(hint._fields):
        raise RecordError(
            f"expected {len(hint._fields)} fields of {hint.__name__}; a later release wrote more"
        )
    missing = hint._fields[len(value) :]
    defaults = tuple(hint._field_defaults[name] for name in missing if name in hint._field_defaults)
    return (*map(_completed, get_type_hints(hint).values(), value), *defaults)
