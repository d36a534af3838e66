"""A record's fields by name, for code that serves records of any type."""

from typing import Any, TypeGuard

from net.records import Record, defaults_of, values_of


def is_record_type(hint: object) -> TypeGuard[type[Record]]:
    return isinstance(hint, type) and issubclass(hint, Record)


def field_names(record_type: type[Record]) -> tuple[str, ...]:
    return record_type.__match_args__


def field_defaults(record_type: type[Record]) -> dict[str, Any]:
    defaults = defaults_of(record_type)
    names = field_names(record_type)
    return dict(zip(names[len(names) - len(defaults) :], defaults, strict=True))


def field_values(record: Record) -> dict[str, Any]:
    return dict(zip(field_names(type(record)), values_of(record), strict=True))
