"""The compiled build's `net/records.py`: the same names, on classes that mypyc makes native.

`rewriting.py` gives each record its `__init__`, its `_values` and the two class variables.
"""

from typing import Any, ClassVar, TypeVar

R = TypeVar("R", bound="Record")


class Record:
    __match_args__: ClassVar[tuple[str, ...]] = ()
    _defaults: ClassVar[tuple[object, ...]] = ()

    def _values(self) -> tuple[Any, ...]:
        return ()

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


def as_arrays(value: object) -> object:
    if isinstance(value, Record):
        return _as_array(value._values())
    return _as_array(value) if isinstance(value, tuple) else value


def _as_array(items: tuple[object, ...]) -> object:
    for item in items:
        if isinstance(item, Record) or isinstance(item, tuple):  # noqa: SIM101
            return [as_arrays(each) for each in items]
    return items
