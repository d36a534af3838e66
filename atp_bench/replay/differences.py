"""Names what differs between a recorded output and a replayed one."""

from collections.abc import Iterator, Sequence
from itertools import zip_longest
from typing import Any, NamedTuple

import msgpack

from atp_bench.recording.layout import Row, SampleLayout
from cpu_emul.node import Outgoing
from net.codec import pack
from net.frames import FrameError, read_header
from net.records import Record, values_of

_NOT_OUTPUTS = ("time_ms", "journal", "variables")
"""The runner stamps a sample; the variables are compared one by one."""


class Mismatch(NamedTuple):
    signal: str
    recorded: Any
    replayed: Any


def in_samples(
    recorded: Row, then: SampleLayout, replayed: Row, now: SampleLayout
) -> list[Mismatch]:
    """By name, so that a release with more variables can replay an older recording."""
    if then == now and pack(recorded[1:]) == pack(replayed[1:]):
        return []
    before, after = _by_name(recorded, then), _by_name(replayed, now)
    return [
        Mismatch(name, _shown(value), _shown(after[name]))
        for name, value in before.items()
        if name in after and pack((value,)) != pack((after[name],))
    ]


def in_frames(recorded: Sequence[Outgoing], replayed: Sequence[Outgoing]) -> Iterator[Mismatch]:
    for before, after in zip_longest(recorded, replayed):
        if before != after:
            either = before or after
            signal = f"{_kind_of(either.frame)} to {either.receiver}"
            yield Mismatch(signal, before and before.frame.hex(), after and after.frame.hex())


def _by_name(sample: Row, layout: SampleLayout) -> dict[str, Any]:
    """The variables come first, in the order of the cycle, so that a cause precedes its effects."""
    fields = dict(zip(layout.fields, sample, strict=True))
    values = msgpack.unpackb(fields["variables"]) if fields["variables"] else []
    variables = {
        name: layout.enumerations.get(name, {}).get(str(value), value)
        for name, value in zip(layout.variables, values, strict=False)
    }
    return variables | {name: value for name, value in fields.items() if name not in _NOT_OUTPUTS}


def _kind_of(frame: bytes) -> str:
    try:
        return read_header(frame).kind.message_type.__name__
    except FrameError:
        return "frame"


def _shown(value: Any) -> Any:
    if isinstance(value, Record):
        return values_of(value)
    return value.hex() if isinstance(value, bytes) else value
