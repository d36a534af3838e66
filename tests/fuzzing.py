"""Seeded makers of bad input: bytes that are no record, and records that make no sense."""

import math
from enum import Enum
from functools import cache
from types import NoneType, UnionType
from typing import Union, get_args, get_origin, get_type_hints

import msgpack

from net.check_words import both_words, plain_word
from net.codec import pack
from net.frames import (
    MAX_FRAME_BYTES,
    FrameError,
    decode,
    decode_half,
    encode,
    encode_half,
    header_bytes,
    read_header,
)
from net.messages.onboard import ViomOrder
from net.records import Record, values_of
from net.vocabulary import Cpu

_ODD_VALUES = {
    bool: (False, True),
    int: (-(2**63), -(2**31), -1, 0, 1, 2, 3, 99, 256, 65_536, 2**29, 2**31, 2**63 - 1, 2**64 - 1),
    float: (math.nan, math.inf, -math.inf, 1e308, -1e308, 1e15, -1e8, 1e5, -1.0, 0.0, 5e-324),
    str: ("", "unknown", "\0\n\N{TRAIN}" * 100),
    bytes: (b"", b"\0", b"\xff" * 7, b"\xff" * 50, b"\xff" * 100, b"\xa5" * 5000),
}
_NO_FIELD_TAKES = ({}, {"a": 1}, {1: 2}, msgpack.ExtType(5, b"x"), msgpack.Timestamp(0))
_ANOTHER_TYPE = {bool: 1, int: True, float: "1.0", str: b"text", bytes: "text", list: 7}


def _with_a_wrong_type(value, random):
    if isinstance(value, list) and value and random.random() < 0.9:
        index = random.randrange(len(value))
        return [*value[:index], _with_a_wrong_type(value[index], random), *value[index + 1 :]]
    return random.choice((random.choice(_NO_FIELD_TAKES), _ANOTHER_TYPE.get(type(value), {})))


BAD_RECORDS = {
    "garbage": lambda packed, random: b"\xc1" + random.randbytes(random.randrange(200)),
    "truncated": lambda packed, random: packed[: random.randrange(len(packed))],
    "trailing bytes": lambda packed, random: packed + random.randbytes(random.randint(1, 9)),
    "deep nesting": lambda packed, random: b"\x91" * random.choice((30, 1000, 60_000)) + packed,
    "false length": lambda packed, random: (
        random.choice(b"\xc6\xdb\xdd\xdf").to_bytes() + b"\xff" * 9
    ),
    "not UTF-8": lambda packed, random: b"\x91\xa2\xff\xfe",
    "a field more": lambda packed, random: pack([*msgpack.unpackb(packed), 0]),
    "a field less": lambda packed, random: pack(msgpack.unpackb(packed)[:-1]),
    "wrong type": lambda packed, random: msgpack.packb(
        _with_a_wrong_type(msgpack.unpackb(packed), random)
    ),
}
"""Each turns a packed record into bytes that are no record of its type."""


def _with_body(frame, body):
    """Under the frame's header, and good check words."""
    content = header_bytes(frame) + body
    return content + (both_words if read_header(frame).kind.vital else plain_word)(content)


def _with_bad_body(spoil):
    return lambda frame, random: _with_body(frame, spoil(pack(decode(frame).message), random))


BAD_FRAMES = {
    "noise": lambda frame, random: random.randbytes(random.randrange(200)),
    "noise after the header": lambda frame, random: header_bytes(frame) + random.randbytes(40),
    "cut short": lambda frame, random: frame[: random.randrange(len(frame))],
    "oversize": lambda frame, random: _with_body(frame, pack([bytes(MAX_FRAME_BYTES)] * 2)),
    **{name: _with_bad_body(spoil) for name, spoil in BAD_RECORDS.items()},
}
"""Each turns a sound frame into one that holds no message."""


def is_sound(frame):
    try:
        decode(frame)
    except FrameError:
        return False
    return True


def malformed(frame, random):
    return random.choice(list(BAD_FRAMES.values()))(frame, random)


@cache
def _field_hints(hint):
    """Of a record, or of a tuple of fixed length."""
    return get_args(hint) or tuple(get_type_hints(hint).values())


def _made(hint, fields):
    return tuple(fields) if get_origin(hint) else hint(*fields)


def _present(hint):
    """The type that an optional field has when it is there. None for any other field."""
    if get_origin(hint) in (Union, UnionType):
        return next(each for each in get_args(hint) if each is not NoneType)
    return None


def arbitrary(hint, random):
    """A value of that type, with odd values throughout."""
    if hint in _ODD_VALUES:
        return random.choice(_ODD_VALUES[hint])
    if present := _present(hint):
        return random.choice((None, arbitrary(present, random)))
    if Ellipsis in get_args(hint):
        return tuple(arbitrary(get_args(hint)[0], random) for _ in range(random.randrange(3)))
    if not get_origin(hint) and issubclass(hint, Enum):
        return random.choice(list(hint))
    return _made(hint, [arbitrary(each, random) for each in _field_hints(hint)])


def with_one_odd_field(value, hint, random):
    """All else stays sound and fresh, so that the oddity gets past the receiver's first checks."""
    if isinstance(value, bytes) and random.random() < 0.5:
        return random.randbytes(len(value))
    if isinstance(value, Record):
        value = values_of(value)
    if not isinstance(value, tuple) or not value:
        return arbitrary(hint, random)
    if (_present(hint) or Ellipsis in get_args(hint)) and random.random() < 0.2:
        return arbitrary(hint, random)
    hint = _present(hint) or hint
    hints = get_args(hint)[:1] * len(value) if Ellipsis in get_args(hint) else _field_hints(hint)
    fields, index = list(value), random.randrange(len(value))
    fields[index] = with_one_odd_field(value[index], hints[index], random)
    return _made(hint, fields)


def nonsensical(frame, random):
    """A well-formed frame, under good check words, in which one field makes no sense."""
    source, destination, message = values_of(decode(frame))
    if not isinstance(message, ViomOrder) or random.random() < 0.2:
        return encode(source, destination, with_one_odd_field(message, type(message), random))
    halves, state = [], random.getstate()
    for cpu, half in zip(Cpu, values_of(message), strict=True):
        random.setstate(state)  # The same in both, or the vote would hide it.
        try:
            out = decode_half(cpu, half).message
        except FrameError:
            return frame
        odd = with_one_odd_field(out, type(out), random)
        halves.append(encode_half(cpu, source, destination, odd))
    return encode(source, destination, ViomOrder(*halves))
