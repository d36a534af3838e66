"""The latest value of every signal, by name: `train.speed_kmh`, `end1.cpu1.teeth_counter`."""

from collections.abc import Callable, Mapping
from fnmatch import fnmatchcase
from functools import partial
from typing import Any, Final, NamedTuple

import msgpack

from atp_bench.errors import suggestion
from atp_bench.recording.domains import TRUTH, Domain, field_domain, variable_domain
from atp_bench.recording.layout import Row, SampleLayout
from cpu_emul.cpu.probe import without_unit
from cpu_emul.signalling import Signalling
from net.ports import Out
from net.topology import Role, prefixed, train_name, unprefixed

Value = bool | int | float | str | None
"""None is a signal that has no value at present."""
Reading = Value | tuple[int | str, ...]
"""A value in which a list still has its items."""
Reader = Callable[[], Value]

SILENT_AFTER_MS: Final = 700
"""Longer than any node's period. A silent node's signals have no value."""
_FIRST_TRAIN: Final = "t1."
_PORTS: Final = {name.lower(): bits for name, bits in vars(Out).items() if name.isupper()}


class Signal(NamedTuple):
    read: Callable[[], Reading]
    domain: Domain


def as_value(reading: Reading) -> Value:
    return " ".join(map(str, reading)) if isinstance(reading, tuple) else reading


class _NodeSignals:
    def __init__(self, layout: SampleLayout) -> None:
        self.layout = layout
        self.sample: Row | None = None
        self._unpacked: tuple[Row | None, list[Any]] = (None, [])

    def field(self, index: int) -> Reading:
        value = None if self.sample is None else self.sample[index]
        return tuple(value) if isinstance(value, list) else value

    def port(self, bits: int) -> Value:
        ports = self.field(self.layout.fields.index("ports"))
        return ports & bits == bits if isinstance(ports, int) else None

    def variable(self, index: int, names: Mapping[str, str] | None) -> Value:
        if self.sample is not self._unpacked[0]:
            packed = self.sample and self.sample[self.layout.fields.index("variables")]
            self._unpacked = (self.sample, msgpack.unpackb(packed) if packed else [])
        values = self._unpacked[1]
        value: Value = values[index] if values else None
        return value if names is None or value is None else names[str(value)]

    def readers(self) -> dict[str, Callable[[], Reading]]:
        layout = self.layout
        readers: dict[str, Callable[[], Reading]] = {"alive": lambda: self.sample is not None}
        for index, field in enumerate(layout.fields):
            if field not in layout.structured and field != "time_ms":
                readers[field] = partial(self.field, index)
        if "ports" in layout.fields:
            readers |= {
                port: partial(self.port, bits) for port, bits in _PORTS.items() if port != "all"
            }
        for index, name in enumerate(layout.variables):
            readers.setdefault(name, partial(self.variable, index, layout.enumerations.get(name)))
        return readers


class Signals:
    """Fed alike by a run and by a recording of it."""

    def __init__(
        self, layouts: Mapping[str, SampleLayout], signalling: Callable[[], Signalling] = Signalling
    ) -> None:
        """`signalling` is asked only for a `signal` that holds the project's objects."""
        self._signalling = signalling
        self._nodes = {node: _NodeSignals(layout) for node, layout in layouts.items()}
        self._readers = {
            f"{node}.{name}": reader
            for node, signals in self._nodes.items()
            for name, reader in signals.readers().items()
        }
        self.tested_nodes: set[str] = set()
        """Those for whose variables a reader has been given out so far."""
        self._aliases = {without_unit(name): name for name in self._readers}

    def update(self, node: str, sample: Row) -> None:
        self._nodes[node].sample = sample

    def forget_silent_nodes(self, now_ms: int) -> None:
        for signals in self._nodes.values():
            if signals.sample is not None and now_ms - signals.sample[0] > SILENT_AFTER_MS:
                signals.sample = None

    def reader(self, name: str) -> Reader:
        """Raises ValueError, with a suggestion, for an unknown name."""
        read = self._hand_out(self._full_name(name))
        return lambda: as_value(read())

    def signal(self, name: str) -> Signal:
        """With the values that it can take. Raises ValueError as `reader` does."""
        known = self._full_name(name)
        node, _, own_name = known.rpartition(".")
        layout = self._nodes[node].layout
        domain: Domain | None = TRUTH  # `alive`, or a port.
        if own_name in layout.fields:
            domain = field_domain(node, own_name, self._signalling)
        elif own_name in layout.variables:
            domain = variable_domain(layout, own_name)
        if domain is None:
            raise ValueError(f"{name!r} is a signal of a later release, so upgrade this one")
        return Signal(self._hand_out(known), domain)

    def matching(self, pattern: str) -> list[str]:
        """The names that fit a pattern in which `*` is a wildcard. Raises ValueError for none."""
        if "*" not in pattern:
            self._full_name(pattern)
            return [pattern]
        wanted = pattern.lower().removeprefix(_FIRST_TRAIN)
        names = [
            name
            for name in self._readers
            if fnmatchcase(name, wanted) or fnmatchcase(without_unit(name), wanted)
        ]
        if not names:
            raise ValueError(f"no signal fits {pattern!r}.{self._suggestion(pattern)}")
        return names

    def _hand_out(self, name: str) -> Callable[[], Reading]:
        node, _, own_name = name.rpartition(".")
        if own_name in self._nodes[node].layout.variables:
            self.tested_nodes.add(node)
        return self._readers[name]

    def _full_name(self, name: str) -> str:
        plain = name.lower().removeprefix(_FIRST_TRAIN)
        known = plain if plain in self._readers else self._aliases.get(plain)
        if known is None:
            raise ValueError(f"there is no signal {name!r}.{self._suggestion(name)}")
        return known

    def _suggestion(self, name: str) -> str:
        node, (train, _) = name.lower().rpartition(".")[0], unprefixed(name.lower())
        if prefixed(train, Role.TRAIN.value) not in self._nodes:
            return f" The run has no train {train_name(train)}."
        of_node = [known for known in self._readers if known.startswith(f"{node}.")]
        return suggestion(name, of_node or self._readers)
