"""The recording: an MCAP file with a channel of msgpack samples for each node.

A channel's schema is its SampleLayout as JSON. The channel `/events` holds what the bench did and
found, as JSON. `/journal/CPU` holds that CPU's journal, each page just before the sample that it
led to. Times are the run's, in nanoseconds.
"""

import json
import os
import struct
import time
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Any, BinaryIO, Final, NamedTuple

import msgpack
import zstandard
from mcap.exceptions import McapError
from mcap.records import Channel, DataEnd, Message, Metadata, Schema
from mcap.stream_reader import StreamReader
from mcap.writer import MCAP0_MAGIC, IndexType, Writer

from atp_bench.errors import InputError, cannot_read, refuse_later_format
from atp_bench.recording.layout import SampleLayout
from cpu_emul.cpu.sample import CpuSample
from net import records
from net.records import Record

RECORDING_FILE: Final = "recording.mcap"
EARLIER_FOLDER: Final = "earlier"
"""What a rolling recording has kept of the time before that file, in files of the same kind."""
FORMAT: Final = 1
_EVENTS: Final = "/events"
_JOURNAL: Final = "/journal/"
_EVENT_SCHEMA: Final = {
    "type": "object",
    "properties": {"kind": {"type": "string"}, "text": {"type": "string"}},
}
_FLUSH_S: Final = 0.5
_NS_PER_MS: Final = 1_000_000
_UNREADABLE: Final = (
    McapError,
    ValueError,
    struct.error,
    zstandard.ZstdError,
    # The reader believes the lengths in a chunk's header, which its CRC does not cover.
    MemoryError,
    OverflowError,
)


class Event(NamedTuple):
    time_ms: int
    kind: str
    """An action's nature in lower case, `end` when its `for` is up, or `stall`."""
    text: str


class Recorder:
    """It flushes twice a second of wall time, so a killed bench loses no more than that."""

    def __init__(self, folder: Path, layouts: Mapping[str, SampleLayout]) -> None:
        self._folder = folder
        self._layouts = layouts
        self._open()

    def _open(self) -> None:
        self._file = (self._folder / RECORDING_FILE).open("wb")
        self._writer = writer = Writer(
            self._file, index_types=IndexType.CHUNK, enable_data_crcs=True
        )
        writer.start(library="atp-runtime")
        writer.add_metadata("atp", {"format": str(FORMAT)})
        self._channels = {}
        for node, layout in self._layouts.items():
            schema = writer.register_schema(node, "atp-layout", _json(layout._asdict()))
            self._channels[node] = writer.register_channel(f"/{node}", "msgpack", schema)
        schema = writer.register_schema("event", "jsonschema", _json(_EVENT_SCHEMA))
        self._events = writer.register_channel(_EVENTS, "json", schema)
        self._journals = {
            node: writer.register_channel(_JOURNAL + node, "msgpack", schema_id=0)
            for node, layout in self._layouts.items()
            if "journal" in layout.fields
        }
        self._flush()

    def sample(self, node: str, sample: Record) -> None:
        time_ns = sample[0] * _NS_PER_MS
        if isinstance(sample, CpuSample) and sample.journal:
            self._writer.add_message(self._journals[node], time_ns, sample.journal, time_ns)
            sample = sample._replace(journal=b"")
        self._writer.add_message(self._channels[node], time_ns, records.pack(sample), time_ns)

    def event(self, time_ms: int, kind: str, text: str) -> None:
        time_ns = time_ms * _NS_PER_MS
        self._writer.add_message(
            self._events, time_ns, _json({"kind": kind, "text": text}), time_ns
        )

    def end_cycle(self) -> None:
        if time.monotonic() - self._flushed_s >= _FLUSH_S:
            self._flush()

    def close(self) -> None:
        with self._file:
            self._writer.finish()  # type: ignore[no-untyped-call]

    def _flush(self) -> None:
        self._writer.flush()  # type: ignore[no-untyped-call]
        self._flushed_s = time.monotonic()


class Recording:
    """Reads a recording as far as it goes: that of a killed bench has no proper end."""

    def __init__(self, folder: Path) -> None:
        self._path = folder / RECORDING_FILE
        self._earlier = sorted((folder / EARLIER_FOLDER).glob("*.mcap"))
        self.layouts: dict[str, SampleLayout] = {}
        for record in self._records():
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
            raise InputError(f"{self._path}: holds no samples of a run")

    def samples(self) -> Iterator[tuple[str, Record]]:
        """Each sample's node and values, in the order in which the bench got them."""
        return (entry for entry in self.entries() if not isinstance(entry, Event))

    def entries(self) -> Iterator[tuple[str, Record] | Event]:
        """The samples, with the events between them."""
        for topic, message in self._messages():
            if topic == _EVENTS:
                event = json.loads(message.data)
                yield Event(message.log_time // _NS_PER_MS, event["kind"], event["text"])
            elif not topic.startswith(_JOURNAL):
                yield topic.removeprefix("/"), msgpack.unpackb(message.data, use_list=False)

    def journalled_samples(self) -> Iterator[tuple[str, Record, bytes]]:
        """The same, each with the page of its node's journal that led to it; empty if none did."""
        page = b""
        for topic, message in self._messages():
            if topic.startswith(_JOURNAL):
                page = message.data
            elif topic != _EVENTS:
                yield topic.removeprefix("/"), msgpack.unpackb(message.data, use_list=False), page
                page = b""

    def _messages(self) -> Iterator[tuple[str, Message]]:
        topics: dict[int, str] = {}
        for record in self._records():
            if isinstance(record, Message):
                yield topics[record.channel_id], record
            elif isinstance(record, Channel):
                topics[record.id] = record.topic

    def _records(self) -> Iterator[object]:
        for path in self._earlier:
            yield from _records_of(path)
        # A bench that is killed between two segments leaves only the earlier ones.
        if not self._earlier or self._path.exists():
            yield from _records_of(self._path)


def _records_of(path: Path) -> Iterator[object]:
    try:
        with path.open("rb") as file:
            try:
                for record in StreamReader(file, validate_crcs=True).records:
                    if isinstance(record, DataEnd):
                        return
                    yield record
            except _UNREADABLE as error:
                place = file.tell()
                if not _was_cut_here(file):
                    raise InputError(f"{path}: damaged before byte {place}") from error
    except OSError as error:
        raise cannot_read(path, error) from error


def _was_cut_here(file: BinaryIO) -> bool:
    """A damaged length also takes the reader to the end, but a finished file has a mark there."""
    if file.read(1):
        return False
    size = file.seek(0, os.SEEK_END)
    file.seek(max(size - len(MCAP0_MAGIC), len(MCAP0_MAGIC)))
    return file.read() != MCAP0_MAGIC


def _json(value: Any) -> bytes:
    return json.dumps(value).encode()
