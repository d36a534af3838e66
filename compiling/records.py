"""The compiled build's `net/records.py`: the same names, on classes that mypyc makes native.

`rewriting.py` gives each record its `__init__`, `_values`, `_array` and class variables.
"""

from typing import TYPE_CHECKING, Any, ClassVar, Final, TypeVar

from msgspec.msgpack import Encoder

if TYPE_CHECKING:  # mypyc reads the marks, and leaves no call of them.
    from mypy_extensions import mypyc_attr

R = TypeVar("R", bound="Record")
_encode: Final = Encoder().encode


@mypyc_attr(acyclic=True)
class Record:
    __match_args__: ClassVar[tuple[str, ...]] = ()
    _defaults: ClassVar[tuple[object, ...]] = ()

    def _values(self) -> tuple[Any, ...]:
        return ()

    def _array(self) -> tuple[Any, ...]:
        return self._values()

    @staticmethod
    def _part(value: object) -> object:
        return _as_arrays(value)

    def __eq__(self, other: object) -> bool:
        if other is self:
            return True
        if not isinstance(other, Record) or type(other) is not type(self):
            return False
        return self._values() == other._values()

    def __hash__(self) -> int:
        return hash(self._values())

    def __repr__(self) -> str:
        fields = zip(self.__match_args__, self._values(), strict=True)
        return f"{type(self).__name__}({', '.join([f'{name}={each!r}' for name, each in fields])})"

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), self._values()


@mypyc_attr(acyclic=True)
class OrderedRecord(Record):
    def __eq__(self, other: object) -> bool:
        """A native class inherits all of its comparisons, or none."""
        return super().__eq__(other)

    def __hash__(self) -> int:
        return super().__hash__()

    def __lt__(self, other: "OrderedRecord") -> bool:
        return self._values() < other._values()

    def __le__(self, other: "OrderedRecord") -> bool:
        return self._values() <= other._values()

    def __gt__(self, other: "OrderedRecord") -> bool:
        return self._values() > other._values()

    def __ge__(self, other: "OrderedRecord") -> bool:
        return self._values() >= other._values()


def replace(record: R, /, **changes: object) -> R:
    record_type: Any = type(record)
    names, values = record.__match_args__, list(record._values())
    for name, value in changes.items():
        if name not in names:
            raise TypeError(f"`{record_type.__name__}` has no field {name!r}")
        values[names.index(name)] = value
    changed: R = record_type(*values)
    return changed


def values_of(record: Record) -> tuple[Any, ...]:
    return record._values()


def defaults_of(record_type: type[Record]) -> tuple[Any, ...]:
    return record_type._defaults


def packer(value: Any) -> bytes:
    packed: bytes = _encode(_as_arrays(value))
    return packed


def _as_arrays(value: object) -> object:
    if value is None or isinstance(value, int):
        return value
    if isinstance(value, tuple):
        return [_as_arrays(item) for item in value]
    return value._array() if isinstance(value, Record) else value
