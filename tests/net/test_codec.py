import math
from enum import Enum
from functools import cache
from random import Random
from types import NoneType
from typing import get_args, get_type_hints

import msgpack
import pytest

from net.catalogue import KIND_OF_TYPE
from net.codec import RecordError, pack, unpack
from net.records import Record, values_of
from net.vocabulary import Direction, Location
from tests.fuzzing import arbitrary


class Example(Record):
    count: int = 3
    on: bool = True
    share: float = 0.5
    place: Location | None = Location(4, 500, Direction.DOWN)
    names: tuple[str, ...] = ("a", "b")
    pair: tuple[bytes, int | None] = (b"x", None)


def test_a_record_comes_back_with_its_types():
    record = unpack(Example, pack(Example()))
    assert record == Example()
    assert record.place.orientation is Direction.DOWN


def test_a_whole_number_serves_as_a_float():
    assert type(unpack(Example, pack(Example(share=1))).share) is float


@pytest.mark.parametrize(
    "wrong",
    [
        {"count": True},
        {"count": 1.0},
        {"count": None},
        {"on": 1},
        {"share": True},
        {"share": float("nan")},
        {"share": float("-inf")},
        {"share": 1.1e12},
        {"place": (4, 500)},
        {"place": (4, 500, 0)},
        {"place": (4, 500, True)},
        {"place": (4, 500, ((),))},
        {"names": "ab"},
        {"names": ("a", 2)},
        {"pair": ("x", None)},
        {"pair": {"x": 1}},
    ],
)
def test_a_field_of_the_wrong_type_is_refused(wrong):
    with pytest.raises(RecordError):
        unpack(Example, pack(Example(**wrong)))


@pytest.mark.parametrize(
    "packed",
    [b"", b"\xc1", pack(Example())[:-1], pack(Example()) + b"\0", b"\x91" * 5000, msgpack.packb(7)],
)
def test_bytes_that_are_no_record_are_refused(packed):
    with pytest.raises(RecordError):
        unpack(Example, packed)


class MisfitError(Exception):
    pass


def plain(value):
    if isinstance(value, Record):
        value = values_of(value)
    return tuple(map(plain, value)) if isinstance(value, tuple) else value


@cache
def hints_of(record_type):
    return tuple(get_type_hints(record_type).values())


def checked(hint, value):
    """The oracle. It makes a `hint` of what msgpack has read, or raises MisfitError."""
    arguments = get_args(hint)
    if NoneType in arguments:
        return None if value is None else checked(arguments[0], value)
    if arguments or issubclass(hint, Record):
        return checked_array(hint, value)
    if issubclass(hint, Enum):
        if type(value) in (int, str) and value in [member.value for member in hint]:
            return hint(value)
    elif hint is float:
        if type(value) in (int, float) and abs(value) <= 1e12:
            return float(value)
    elif type(value) is hint:
        return value
    raise MisfitError


def checked_array(hint, value):
    if type(value) is not tuple:
        raise MisfitError
    arguments = get_args(hint)
    hints = arguments[:1] * len(value) if Ellipsis in arguments else arguments or hints_of(hint)
    if len(hints) != len(value):
        raise MisfitError
    items = map(checked, hints, value)
    return tuple(items) if arguments else hint(*items)


def expected_of(record_type, packed):
    try:
        return checked(record_type, msgpack.unpackb(packed, use_list=False))
    except (MisfitError, ValueError, TypeError):
        return None


SECRET = "s3cret"
SECRET_NUMBER = 7_654_321
ODD_ITEMS = [
    *map(msgpack.packb, (None, True, False, 0, 1, -1, SECRET_NUMBER, 2**64 - 1, -(2**63))),
    *map(msgpack.packb, (1.0, math.nan, math.inf, -1e308, 1e12, -1.1e12, 10**12 + 1)),
    *map(msgpack.packb, ("", SECRET, SECRET.encode(), (), ((),), {}, {SECRET: 1})),
    *map(msgpack.packb, (msgpack.ExtType(5, SECRET.encode()), msgpack.Timestamp(0))),
    msgpack.packb(1.0, use_single_float=True),
    b"\xd3" + (1).to_bytes(8),  # A small number in the longest form.
    b"\xa7\xff" + SECRET.encode(),  # A string that is not UTF-8.
    b"\xc1",  # The one code that MessagePack never uses.
    *(bytes([code]) + b"\xff" * 4 for code in b"\xc6\xc9\xdb\xdd\xdf"),  # Lengths of 4 GB.
]


def mutants(value):
    """Packed, with each odd item in each place, and each array an item shorter and longer."""
    yield from ODD_ITEMS
    if isinstance(value, tuple):
        for other in (value[:-1], (*value, None), value + value[-1:]):
            yield msgpack.packb(other)
        header = msgpack.Packer().pack_array_header(len(value))
        items = [msgpack.packb(item) for item in value]
        for index, item in enumerate(value):
            before, after = header + b"".join(items[:index]), b"".join(items[index + 1 :])
            yield from (before + mutant + after for mutant in mutants(item))


def sound(hint, random):
    """No part is None or empty, so that every field is there to be spoilt."""
    arguments = get_args(hint)
    if NoneType in arguments:
        return sound(arguments[0], random)
    if arguments:
        return tuple(sound(each, random) for each in arguments if each is not Ellipsis)
    if issubclass(hint, Record):
        return hint(*(sound(each, random) for each in hints_of(hint)))
    return random.uniform(-1e6, 1e6) if hint is float else arbitrary(hint, random)


each_type = pytest.mark.parametrize(
    "record_type", [Example, *KIND_OF_TYPE], ids=lambda each: each.__name__
)


@each_type
def test_a_message_is_packed_as_msgpack_packs_its_values(record_type):
    random = Random(1)
    for record in (sound(record_type, random), *(arbitrary(record_type, random) for _ in range(9))):
        assert pack(record) == msgpack.packb(plain(record))


@each_type
def test_only_what_fits_the_types_is_read_and_no_refusal_quotes_the_bytes(record_type):
    record = sound(record_type, Random(1))
    whole = pack(record)
    assert unpack(record_type, whole) == record
    for packed in (*mutants(plain(record)), whole[:-1], whole + b"\0", whole * 2):
        expected = expected_of(record_type, packed)
        if expected is None:
            with pytest.raises(RecordError) as refusal:
                unpack(record_type, packed)
            assert SECRET not in str(refusal.value)
            assert str(SECRET_NUMBER) not in str(refusal.value)
        else:
            # Unlike equality, the text tells 1 from 1.0, from True and from a member.
            assert repr(unpack(record_type, packed)) == repr(expected)
