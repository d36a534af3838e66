"""Reads one MCAP file, and tells one that was cut short from one that is damaged."""

import mmap
import os
import re
import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO, Final

import zstandard
from mcap.exceptions import McapError
from mcap.records import Chunk, DataEnd
from mcap.stream_reader import StreamReader, breakup_chunk
from mcap.writer import MCAP0_MAGIC

from atp_bench.errors import InputError, cannot_read

_CHUNK_MARK: Final = re.compile(b"zstd.{8}" + re.escape(zstandard.FRAME_HEADER), re.DOTALL)
"""The name of a chunk's compression, the length of its data, and how that begins."""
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
                        yield from breakup_chunk(record, validate_crc=True)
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
