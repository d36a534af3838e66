import io
from functools import partial

import pytest
import zstandard
from mcap.reader import make_reader
from mcap.writer import IndexType, Writer

from atp_bench.recording.mcap_writer import McapWriter


def ours(chunks):
    file = io.BytesIO()
    writer = McapWriter(file, "a library", "atp", {"format": "1"})
    writer.add_channel("/a", "msgpack", writer.add_schema("a", "atp-layout", b"{}"))
    writer.add_channel("/b", "json", 0)
    for messages in chunks:
        for message in messages:
            writer.add_message(*message)
        writer.flush()
    writer.finish()
    return file.getvalue()


def the_librarys(chunks):
    file = io.BytesIO()
    writer = Writer(file, index_types=IndexType.CHUNK, enable_data_crcs=True)
    writer.start(library="a library")
    writer.add_metadata("atp", {"format": "1"})
    writer.register_channel("/a", "msgpack", writer.register_schema("a", "atp-layout", b"{}"))
    writer.register_channel("/b", "json", 0)
    for messages in chunks:
        for channel, time_ns, data in messages:
            writer.add_message(channel, time_ns, data, time_ns)
        writer.flush()
    writer.finish()
    return file.getvalue()


@pytest.mark.parametrize(
    "chunks",
    [[], [[], [(2, 900, b"late"), (1, 500, b"")], [], [(1, 700, b"x" * 300), (1, 2**40, b"y")]]],
)
def test_the_file_is_the_one_that_the_library_writes(chunks, monkeypatch):
    monkeypatch.setattr(zstandard, "compress", partial(zstandard.compress, level=1))
    assert ours(chunks) == the_librarys(chunks)


def test_a_chunk_that_is_not_flushed_ends_at_a_megabyte():
    messages = [(1, time_ns, bytes(400_000)) for time_ns in range(4)]
    summary = make_reader(io.BytesIO(ours([messages])), validate_crcs=True).get_summary()
    assert [index.message_end_time for index in summary.chunk_indexes] == [2, 3]
