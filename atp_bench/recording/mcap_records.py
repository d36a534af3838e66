"""Reads one MCAP file, and tells one that was cut short from one that is damaged."""

import io
import mmap
import os
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Final

import zstandard
from mcap.data_stream import ReadDataStream
from mcap.exceptions import McapError
from mcap.opcode import Opcode
from mcap.records import Channel, Chunk, DataEnd, Message, Schema
from mcap.stream_reader import StreamReader, get_chunk_data_stream
from mcap.writer import MCAP0_MAGIC

from atp_bench.errors import InputError, cannot_read

_CHUNK_MARK: Final = re.compile(b"zstd.{8}" + re.escape(zstandard.FRAME_HEADER), re.DOTALL)
"""The name of a chunk's compression, the length of its data, and how that begins."""
_PREAMBLE: Final = struct.Struct("<BQ")
"""A record's opcode and length."""
_MESSAGE: Final = struct.Struct("<HIQQ")
"""Channel, sequence, and the times of logging and of publishing."""
_MESSAGE_OPCODE: Final = int(Opcode.MESSAGE)
_UNREADABLE: Final = (
    McapError,
    ValueError,
    struct.error,
    zstandard.ZstdError,
    # The reader believes the lengths in a chunk's header, which its CRC does not cover.
    MemoryError,
    OverflowError,
)


def records_of(path: Path) -> Iterator[object]:
    """As far as the file goes, which is to its DataEnd unless it was cut short.

    Raises InputError if any but its last chunk is lost.
    """
    try:
        with path.open("rb") as file:
            chunks = chunks_end = 0
            try:
                for record in StreamReader(file, emit_chunks=True, validate_crcs=True).records:
                    if isinstance(record, Chunk):
                        yield from _records_in(record)
                        chunks, chunks_end = chunks + 1, file.tell()
                    else:
                        yield record
                    if isinstance(record, DataEnd):
                        return
            except _UNREADABLE as error:
                place = file.tell()
                if not _was_cut_here(file) or _missed_a_chunk(file, chunks, chunks_end, place):
                    raise InputError(f"{path}: damaged before byte {place}") from error
    except OSError as error:
        raise cannot_read(path, error) from error


def _records_in(chunk: Chunk) -> list[object]:
    """As the library's `breakup_chunk`, which spends thirty calls on each message."""
    stream, size = get_chunk_data_stream(chunk, validate_crc=True)
    content, end = stream.read(size), 0
    records: list[object] = []
    while end < size:
        opcode, length = _PREAMBLE.unpack_from(content, end)
        start, end = end + _PREAMBLE.size, end + _PREAMBLE.size + length
        if opcode == _MESSAGE_OPCODE:
            channel, sequence, logged_ns, published_ns = _MESSAGE.unpack_from(content, start)
            data = content[start + _MESSAGE.size : end]
            records.append(Message(channel, logged_ns, data, published_ns, sequence))
        elif opcode in (Opcode.CHANNEL, Opcode.SCHEMA):
            kind = Channel if opcode == Opcode.CHANNEL else Schema
            records.append(kind.read(ReadDataStream(io.BytesIO(content[start:end]))))
    return records


def _was_cut_here(file: BinaryIO) -> bool:
    """A damaged length also takes the reader to the end, but a finished file has a mark there."""
    if file.read(1):
        return False
    size = file.seek(0, os.SEEK_END)
    file.seek(max(size - len(MCAP0_MAGIC), len(MCAP0_MAGIC)))
    return file.read() != MCAP0_MAGIC


def _missed_a_chunk(file: BinaryIO, chunks: int, chunks_end: int, cut: int) -> bool:
    """A damaged header has the reader skip chunks, which only a finished file's CRC would show."""
    if cut == 0:
        return False
    with mmap.mmap(file.fileno(), 0, access=mmap.ACCESS_READ) as content:
        before = len(_CHUNK_MARK.findall(content, 0, chunks_end))
        after = len(_CHUNK_MARK.findall(content, chunks_end, cut))
    return before > chunks or after > 1
