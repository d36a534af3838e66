"""docs/protocol.md against the code, and against a CRC worked out bit by bit from the page."""

import ast
from functools import partial

import msgpack
import pytest

from cpu_emul.node import RunOptions
from cpu_emul.runner.control import Done, Hello, Start, encode_control
from cpu_emul.zc.sample import ZcSample
from net import codec
from net.addresses import Equipment
from net.check_words import plain_word, word_of
from net.frames import decode, encode
from net.records import values_of
from net.transports.transport import Packet
from net.vocabulary import Cpu
from tests.protocol_tables import PAGE, tables

TEXT = PAGE.read_text()


def rows(first_columns):
    lines = TEXT[TEXT.index(f"| {first_columns} |") :].partition("\n\n")[0].splitlines()[2:]
    return [[cell.strip(" `") for cell in line.strip("|").split("|")] for line in lines]


WORDS = rows("Word | Name")
FRAMES = rows("Message | Source")


def crc(polynomial, data):
    reflected = int(f"{int(polynomial, 16):032b}"[::-1], 2)
    register = 0xFFFFFFFF
    for byte in data:
        register ^= byte
        for _ in range(8):
            register = register >> 1 ^ (reflected if register & 1 else 0)
    return (register ^ 0xFFFFFFFF).to_bytes(4)


def test_the_check_values_follow_from_the_polynomials_and_are_ours():
    ours = (partial(word_of, Cpu.CPU_1), partial(word_of, Cpu.CPU_2), plain_word)
    for (_, _, polynomial, value), word in zip(WORDS, ours, strict=True):
        assert crc(polynomial, b"123456789") == word(b"123456789") == bytes.fromhex(value)


@pytest.mark.parametrize("row", FRAMES, ids=[row[0] for row in FRAMES])
def test_a_frame_is_what_the_page_says(row):
    name, source, destination, fields, frame = row
    header, body, words = map(bytes.fromhex, frame.split())
    assert header[2:].hex() == source + destination
    assert body == msgpack.packb(ast.literal_eval(fields))
    used = WORDS[:2] if len(words) == 8 else WORDS[2:]
    assert words == b"".join(crc(polynomial, header + body) for _, _, polynomial, _ in used)
    envelope = decode(header + body + words)
    assert type(envelope.message).__name__ == name
    assert encode(*values_of(envelope)) == header + body + words


def test_the_packet_and_the_messages_to_the_bench_are_what_the_page_says():
    (frame,) = (bytes.fromhex(row[-1]) for row in FRAMES if row[0] == "ZoneStatus")
    assert [bytes.fromhex(row[1]) for row in rows("ZeroMQ message")] == [
        codec.pack(Packet("zc", (frame,))),
        encode_control(Hello("zc", 0)),
        encode_control(Done(0, (), (codec.pack(ZcSample(336, None, None, (), 0)),))),
    ]


def test_start_has_the_epoch_in_its_third_place():
    start = encode_control(Start(RunOptions(), boot_ms=0, epoch_ns=77, absent=()))
    assert (start[0], msgpack.unpackb(start[1:])[1:]) == (1, [0, 77, []])


def test_the_addresses_are_ours():
    listed = {name: int(kind) for name, kind, _ in rows("Equipment | Kind")}
    assert listed == {each.name: each.value for each in Equipment}


def test_the_tables_are_up_to_date():
    assert TEXT.endswith(tables()), "run: python -m tests.protocol_tables"
