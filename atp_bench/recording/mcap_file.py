"""The recording: an MCAP file with a channel of msgpack samples for each node.

A channel's schema is its SampleLayout as JSON. The channel `/events` holds what the bench did and
found, as JSON. `/journal/CPU` holds that CPU's journal, each page just before the sample that it
led to. Times are the run's, in nanoseconds.
"""

import json
import time
from collections import deque
from collections.abc import Iterator, Mapping
from itertools import chain
from pathlib import Path
from typing import Any, Final, NamedTuple

import msgpack
from mcap.records import Channel, DataEnd, Message, Metadata, Schema

from atp_bench.errors import InputError, refuse_later_format
from atp_bench.recording.extent import Extent
from atp_bench.recording.layout import Row, SampleLayout
from atp_bench.recording.mcap_records import records_of
from atp_bench.recording.mcap_writer import McapWriter
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from net import codec
from net.records import values_of

RECORDING_FILE: Final = "recording.mcap"
EARLIER_FOLDER: Final = "earlier"
"""What a rolling recording has kept of the time before that file, in files of the same kind."""
FORMAT: Final = 1
GAP: Final = "gap"
"""The kind of an event that is not stored, but marks where the recording resumes after a gap."""
_EVENTS: Final = "/events"
_JOURNAL: Final = "/journal/"
_EVENT_SCHEMA: Final = {
    "type": "object",
    "properties": {"kind": {"type": "string"}, "text": {"type": "string"}},
}
_FLUSH_S: Final = 0.5
_SEAM_MS: Final = 1000
"""From the last sample of one file to the first of the next. More than this is a gap."""
_NS_PER_MS: Final = 1_000_000
Packed = tuple[str, int, bytes, bytes]
"""A sample's node, its time, its bytes, and the page of the journal that led to it."""


class Event(NamedTuple):
    time_ms: int
    kind: str
    """An action's nature in lower case, `end` when its `for` is up, `stall`, or GAP."""
    text: str


class Recorder:
    """It flushes twice a second of wall time, so a killed bench loses no more than that."""

    def __init__(self, folder: Path, layouts: Mapping[str, SampleLayout]) -> None:
        self._folder = folder
        self._layouts = layouts
        self._open()

    def _open(self) -> None:
        self._file = (self._folder / RECORDING_FILE).open("wb")
        self._writer = writer = McapWriter(
            self._file, "atp-runtime", "atp", {"format": str(FORMAT)}
        )
        self._channels = {}
        for node, layout in self._layouts.items():
            schema = writer.add_schema(node, "atp-layout", _json(layout._asdict()))
            self._channels[node] = writer.add_channel(f"/{node}", "msgpack", schema)
        schema = writer.add_schema("event", "jsonschema", _json(_EVENT_SCHEMA))
        self._events = writer.add_channel(_EVENTS, "json", schema)
        self._journals = {
            node: writer.add_channel(_JOURNAL + node, "msgpack", schema=0)
            for node, layout in self._layouts.items()
            if "journal" in layout.fields
        }
        self._flush()

    def sample(self, node: str, sample: Sample) -> None:
        time_ns = sample.time_ms * _NS_PER_MS
        if isinstance(sample, CpuSample) and sample.journal:
            self._writer.add_message(self._journals[node], time_ns, sample.journal)
            packed = codec.pack((*values_of(sample)[:-1], b""))
        else:
            packed = codec.pack(sample)
        self._writer.add_message(self._channels[node], time_ns, packed)

    def event(self, time_ms: int, kind: str, text: str) -> None:
        event = _json({"kind": kind, "text": text})
        self._writer.add_message(self._events, time_ms * _NS_PER_MS, event)

    def end_cycle(self) -> None:
        if time.monotonic() - self._flushed_s >= _FLUSH_S:
            self._flush()

    def close(self) -> None:
        with self._file:
            self._writer.finish()

    def _flush(self) -> None:
        self._writer.flush()
        self._flushed_s = time.monotonic()


class Recording:
    """Reads a recording as far as it goes: that of a killed bench has no proper end."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / RECORDING_FILE
        self._paths = sorted((folder / EARLIER_FOLDER).glob("*.mcap"))
        # A bench that is killed between two segments leaves only the earlier ones.
        if not self._paths or self._path.exists():
            self._paths.append(self._path)
        self.extent = Extent()
        """Known once it has been read through."""
        self.layouts: dict[str, SampleLayout] = {}
        for record in chain.from_iterable(map(records_of, self._paths)):
            if isinstance(record, Message):
                break
            if isinstance(record, Metadata):
                version = record.metadata.get("format", "")
                if not version.isdecimal():
                    raise InputError(f"{self._path}: damaged: it does not name its format")
                refuse_later_format(self._path, int(version), FORMAT)
            if isinstance(record, Schema) and record.encoding == "atp-layout":
                self.layouts[record.name] = SampleLayout(**json.loads(record.data))
        if not self.layouts:
            raise InputError(f"{self._path}: holds no samples of a run: it ends before the first")

    def measure(self) -> Extent:
        """Reads it through."""
        deque(self.packed(), maxlen=0)
        return self.extent

    def samples(self) -> Iterator[tuple[str, Row]]:
        """Each sample's node and values, in the order in which the bench got them."""
        return (entry for entry in self.entries() if not isinstance(entry, Event))

    def entries(self) -> Iterator[tuple[str, Row] | Event]:
        """The samples, with the events between them."""
        return (
            entry if isinstance(entry, Event) else (entry[0], row_of(entry[2]))
            for entry in self.packed()
        )

    def journalled_samples(self) -> Iterator[tuple[str, Row, bytes]]:
        """The samples, each with the page of its node's journal that led to it, or an empty one."""
        samples = (entry for entry in self.packed() if not isinstance(entry, Event))
        return ((node, row_of(data), page) for node, _, data, page in samples)

    def packed(self) -> Iterator[Packed | Event]:
        """The entries, with no sample unpacked."""
        self.extent = extent = Extent()
        for path in self._paths:
            may_follow_gap, follows_cut, extent.cut = len(self._paths) > 1, extent.cut, True
            for entry in _entries_of(path):
                if entry is None:
                    extent.cut = False
                    continue
                if not isinstance(entry, Event):
                    time_ms = entry[1]
                    if may_follow_gap and (follows_cut or time_ms > extent.end_s * 1000 + _SEAM_MS):
                        extent.gaps_s.append((extent.end_s, time_ms / 1000))
                        yield Event(time_ms, GAP, "")
                    may_follow_gap = False
                    extent.end_s = max(extent.end_s, time_ms / 1000)
                yield entry
        extent.cut |= self._path not in self._paths


def row_of(packed: bytes) -> Row:
    row: Row = msgpack.unpackb(packed, use_list=False)
    return row


def _entries_of(path: Path) -> Iterator[Packed | Event | None]:
    """None is the file's proper end."""
    topics: dict[int, str] = {}
    page = b""
    for record in records_of(path):
        if isinstance(record, Message):
            topic = topics[record.channel_id]
            if topic == _EVENTS:
                event = json.loads(record.data)
                yield Event(record.log_time // _NS_PER_MS, event["kind"], event["text"])
            elif topic.startswith(_JOURNAL):
                page = record.data
            else:
                yield topic.removeprefix("/"), record.log_time // _NS_PER_MS, record.data, page
                page = b""
        elif isinstance(record, Channel):
            topics[record.id] = record.topic
        elif isinstance(record, DataEnd):
            yield None


def _json(value: Any) -> bytes:
    return json.dumps(value).encode()
