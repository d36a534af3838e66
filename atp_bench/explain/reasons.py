"""Reads reasons.toml, and words a reason with the values of one cycle."""

import tomllib
from collections.abc import Mapping
from pathlib import Path
from string import Formatter
from typing import Any, Final, NamedTuple

from net.vocabulary import CYCLE_MS

_UNITS: Final = (
    ("_mm_s", 0.0036, "{:.1f} km/h"),
    ("_kmh", 1, "{:.0f} km/h"),
    ("_mm", 0.001, "{:.1f} m"),
    ("_cycles", CYCLE_MS / 1000, "{:.1f} s"),
    ("_s", 1, "{:.1f} s"),
)


class Reason(NamedTuple):
    name: str
    when: dict[str, Any]
    says: str
    because: tuple[str, ...]
    suspects: tuple[str, ...]

    @property
    def quoted(self) -> list[str]:
        return [name for _, name, _, _ in Formatter().parse(self.says) if name]

    def holds(self, values: Mapping[str, Any]) -> bool:
        return all(values.get(name) == value for name, value in self.when.items())

    def worded(self, values: Mapping[str, Any]) -> str:
        return self.says.format_map({name: _worded(name, values.get(name)) for name in self.quoted})


def _worded(name: str, value: Any) -> str:
    if value is None:
        return "unknown"
    for suffix, factor, form in _UNITS:
        if name.endswith(suffix):
            return form.format(value * factor)
    return str(value)


def _load() -> dict[str, Reason]:
    tables = tomllib.loads(Path(__file__).with_suffix(".toml").read_text("utf-8"))
    return {
        name: Reason(
            name,
            table.get("when", {name: True}),
            table["says"],
            tuple(table.get("because", ())),
            tuple(table.get("suspects", ())),
        )
        for name, table in tables.items()
    }


REASONS: Final = _load()
"""A reason comes after all that it may follow from."""
