"""Writes an MCAP file in zstd chunks, with the library's records and the bytes of its `Writer`.

That one spends thirty calls on each message, which would be a tenth of a compiled cycle.
"""

import struct
import zlib
from collections.abc import Iterable
from typing import Any, BinaryIO, Final

import zstandard
from mcap import records
from mcap.data_stream import RecordBuilder
from mcap.opcode import Opcode
from mcap.writer import MCAP0_MAGIC

_MESSAGE: Final = struct.Struct("<BQHIQQ")
"""Opcode, length, channel, sequence, and the times of logging and of publishing."""
_PREAMBLE_BYTES: Final = 9
_MESSAGE_FIELDS_BYTES: Final = _MESSAGE.size - _PREAMBLE_BYTES
_FOOTER: Final = struct.Struct("<BQQQ")
"""As far as the summary's CRC covers it."""
_CRC_BYTES: Final = 4
_MESSAGE_OPCODE: Final = int(Opcode.MESSAGE)
_CHUNK_BYTES: Final = 1 << 20


class McapWriter:
    def __init__(self, file: BinaryIO, library: str, name: str, metadata: dict[str, str]) -> None:
        self._file = file
        self._crc = 0
        self._compressor = zstandard.ZstdCompressor(level=1)
        self._schemas: list[Any] = []
        self._channels: list[Any] = []
        self._indexes: list[Any] = []
        self._counts: dict[int, int] = {}
        self._chunk: list[bytes] = []
        self._chunk_bytes = 0
        self._times_ns: list[int] = []
        opening = [records.Header("", library), records.Metadata(name, metadata)]
        self._write(MCAP0_MAGIC + _packed(opening))

    def add_schema(self, name: str, encoding: str, data: bytes) -> int:
        self._schemas.append(records.Schema(len(self._schemas) + 1, data, encoding, name))
        self._chunk.append(_packed(self._schemas[-1:]))
        return len(self._schemas)

    def add_channel(self, topic: str, encoding: str, schema: int) -> int:
        self._channels.append(records.Channel(len(self._channels) + 1, topic, encoding, {}, schema))
        self._chunk.append(_packed(self._channels[-1:]))
        return len(self._channels)

    def add_message(self, channel: int, time_ns: int, data: bytes) -> None:
        length = _MESSAGE_FIELDS_BYTES + len(data)
        self._chunk.append(_MESSAGE.pack(_MESSAGE_OPCODE, length, channel, 0, time_ns, time_ns))
        self._chunk.append(data)
        self._times_ns.append(time_ns)
        self._counts[channel] = self._counts.get(channel, 0) + 1
        self._chunk_bytes += length
        if self._chunk_bytes > _CHUNK_BYTES:
            self._end_chunk()

    def flush(self) -> None:
        self._end_chunk()
        self._file.flush()

    def finish(self) -> None:
        self._end_chunk()
        self._write(_packed([records.DataEnd(self._crc)]))
        start, summary, offsets = self._file.tell(), b"", []
        for opcode, group in (
            (Opcode.SCHEMA, _packed(self._schemas)),
            (Opcode.CHANNEL, _packed(self._channels)),
            (Opcode.STATISTICS, _packed([self._statistics()])),
            (Opcode.CHUNK_INDEX, _packed(self._indexes)),
        ):
            offsets.append(records.SummaryOffset(opcode, start + len(summary), len(group)))
            summary += group
        length = _FOOTER.size - _PREAMBLE_BYTES + _CRC_BYTES
        footer = _FOOTER.pack(Opcode.FOOTER, length, start, start + len(summary))
        summary += _packed(offsets) + footer
        self._file.write(summary + zlib.crc32(summary).to_bytes(_CRC_BYTES, "little") + MCAP0_MAGIC)

    def _end_chunk(self) -> None:
        if not self._times_ns:
            return
        content = b"".join(self._chunk)
        data = self._compressor.compress(content)
        shared: dict[str, Any] = {
            "compression": "zstd",
            "message_start_time": min(self._times_ns),
            "message_end_time": max(self._times_ns),
            "uncompressed_size": len(content),
        }
        chunk = _packed([records.Chunk(data=data, uncompressed_crc=zlib.crc32(content), **shared)])
        self._indexes.append(
            records.ChunkIndex(
                chunk_start_offset=self._file.tell(),
                chunk_length=len(chunk),
                compressed_size=len(data),
                message_index_offsets={},
                message_index_length=0,
                **shared,
            )
        )
        self._chunk, self._chunk_bytes, self._times_ns = [], 0, []
        self._write(chunk)

    def _statistics(self) -> Any:
        return records.Statistics(
            attachment_count=0,
            channel_count=len(self._channels),
            channel_message_counts=self._counts,
            chunk_count=len(self._indexes),
            message_count=sum(self._counts.values()),
            message_start_time=min([each.message_start_time for each in self._indexes], default=0),
            message_end_time=max([each.message_end_time for each in self._indexes], default=0),
            metadata_count=1,
            schema_count=len(self._schemas),
        )

    def _write(self, data: bytes) -> None:
        self._crc = zlib.crc32(data, self._crc)
        self._file.write(data)


def _packed(entries: Iterable[Any]) -> bytes:
    builder = RecordBuilder()
    for entry in entries:
        entry.write(builder)
    packed: bytes = builder.end()  # type: ignore[no-untyped-call]
    return packed
