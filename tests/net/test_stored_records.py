import msgpack
import pytest

from net.codec import RecordError, pack, unpack
from net.records import Record
from net.sealed_files import SealedFile, SealedFileError, write_file
from net.stored_records import unpack_stored
from net.vocabulary import Direction


class Door(Record):
    width_mm: int
    opens: Direction = Direction.DOWN


class Car(Record):
    doors: tuple[Door, ...]
    ends: tuple[Door, Door | None]
    spare: Door = Door(700)


def stored(fields, version=1):
    return SealedFile(write_file(b"TEST", version, [fields]), b"TEST", 1).read(Car)


EARLIER = (((1300,), (1400,)), ((600,), (650,)))


def test_fields_that_a_file_predates_take_their_defaults_at_any_depth():
    car = stored(EARLIER)
    assert car == Car((Door(1300), Door(1400)), (Door(600), Door(650)), Door(700))
    assert car.doors[0].opens is car.spare.opens is Direction.DOWN


def test_a_frame_gets_no_such_tolerance():
    with pytest.raises(RecordError):
        unpack(Car, pack(EARLIER))


@pytest.mark.parametrize(
    "fields", [(((),), ((600,), None)), ((),), ((("wide",),), ((600,), None)), ((), ((600,),))]
)
def test_a_missing_field_with_no_default_or_a_wrong_one_is_refused(fields):
    with pytest.raises(SealedFileError, match="expected"):
        stored(fields)


def test_a_field_or_a_format_of_a_later_release_is_refused_as_such():
    with pytest.raises(SealedFileError, match="of Door; a later release wrote more"):
        stored((((1300, 1, 0),), ((600,), None)))
    with pytest.raises(SealedFileError, match="format 2, of a later release"):
        stored(EARLIER, version=2)


def test_an_extension_is_not_taken_for_a_record_of_a_number_and_bytes():
    class Tagged(Record):
        tag: int
        content: bytes

    with pytest.raises(RecordError):
        unpack_stored(Tagged, msgpack.packb(msgpack.ExtType(5, b"x")))
