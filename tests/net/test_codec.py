import msgpack
import pytest

from net.codec import RecordError, pack, unpack
from net.records import Record
from net.vocabulary import Direction, Location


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
