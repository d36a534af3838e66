"""Records: values with named, typed fields that never change. Messages, results and data are these.

    class Location(Record):
        block: int
        abscissa_mm: int = 0

A record is no tuple: it equals only a record of its own type. Its hash differs from one process to
the next, as a string's does, so nothing may depend on the order of a set of them.
The garbage collector does not look into one, so nothing that it holds may lead back to it.
The compiled build has `compiling/records.py` in place of this module.
"""

from collections.abc import Callable
from typing import TYPE_CHECKING, Any, Final, dataclass_transform

from msgspec import Struct
from msgspec.msgpack import Encoder
from msgspec.structs import astuple

if TYPE_CHECKING:  # mypy checks the names and the types that this one is given.
    from dataclasses import replace
else:
    from msgspec.structs import replace

__all__ = ["OrderedRecord", "Record", "defaults_of", "packer", "replace", "values_of"]


@dataclass_transform(frozen_default=True)
class Record(Struct, frozen=True, array_like=True, gc=False):
    pass


@dataclass_transform(frozen_default=True, order_default=True)
class OrderedRecord(Record, order=True):
    """Two of one type compare by their first field that differs."""


values_of: Final[Callable[[Record], tuple[Any, ...]]] = astuple


def defaults_of(record_type: type[Record]) -> tuple[Any, ...]:
    """Those of the last fields."""
    return record_type.__struct_defaults__


packer: Final[Callable[[Any], bytes]] = Encoder().encode
"""For `net.codec`: MessagePack, with an array for each record."""
