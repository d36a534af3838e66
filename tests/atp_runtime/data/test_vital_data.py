import pytest

from atp_runtime.data.offline import Equations, Operation
from atp_runtime.data.plug import read_plug, write_plug
from atp_runtime.data.track_objects import Beacon
from atp_runtime.data.vital_data import read_vital_data, write_vital_data
from atp_runtime.data.watch import DataWatch
from net.records import replace
from net.sealed_files import SealedFileError, write_file
from tests.maps import plug, vital_data

BEACONS = [Beacon(1, 1, 20_000, 100, ()), Beacon(2, 2, 40_000, 100, ())]
IMAGE = write_vital_data(vital_data(beacons=BEACONS))


def with_byte_inverted(image, offset):
    return image[:offset] + bytes([image[offset] ^ 0xFF]) + image[offset + 1 :]


@pytest.mark.rule("ATPsetting", "TrackMap", "Offline")
def test_sound_data_are_read_whole():
    written, read = vital_data(beacons=BEACONS), read_vital_data(IMAGE)
    assert (read.settings, read.equations) == (written.settings, written.equations)
    assert vars(read.track_map) == vars(written.track_map)


@pytest.mark.rule("ATPsetting", "TrackMap", "Offline")
def test_no_byte_of_the_data_can_change_unseen():
    for offset in range(len(IMAGE)):
        with pytest.raises(SealedFileError, match="wrong check words"):
            read_vital_data(with_byte_inverted(IMAGE, offset))


@pytest.mark.parametrize(
    ("image", "cause"),
    [
        (b"", "header"),
        (IMAGE[:-1], "Beacon record"),
        (IMAGE + b"\0", "unexpected content"),
        (write_plug(plug()), "another kind of file"),
        (write_file(b"VES ", 2, []), "format 2"),
        (write_file(b"VES ", 1, [plug()]), "Contents record at byte 18: expected"),
    ],
)
def test_a_refusal_names_its_cause(image, cause):
    with pytest.raises(SealedFileError, match=cause):
        read_vital_data(image)


@pytest.mark.rule("Offline")
@pytest.mark.parametrize("program", [(), (0, 1), (0, Operation.AND), (9999,), (-99,)])
def test_equations_that_cannot_be_linked_are_refused(program):
    data = vital_data()
    data.equations = Equations((program, *data.equations.programs[1:]))
    with pytest.raises(SealedFileError, match="cannot be linked"):
        read_vital_data(write_vital_data(data))


@pytest.mark.rule("DataPlugContent")
def test_the_plug_is_read_only_if_no_byte_has_changed():
    image = write_plug(plug(core_id=2, cpu_id=1))
    assert read_plug(image) == plug(core_id=2, cpu_id=1)
    for offset in range(len(image)):
        with pytest.raises(SealedFileError):
            read_plug(with_byte_inverted(image, offset))


@pytest.mark.rule("DataPlugContent")
def test_a_plug_of_the_first_format_is_read():
    assert read_plug(write_file(b"PLUG", 1, [plug()])) == plug()


@pytest.mark.rule("ATPsetting")
def test_a_setting_that_changes_while_running_is_found_in_the_next_cycle():
    data = vital_data()
    watch = DataWatch(data)
    assert [watch.find_damage() for _ in range(100)] == [None] * 100
    data.settings = replace(data.settings, train=replace(data.settings.train, length_mm=1))
    assert watch.find_damage() == "ATPsetting"


@pytest.mark.rule("TrackMap")
@pytest.mark.parametrize(
    ("table", "key", "name"),
    [("blocks", 1, "block 1"), ("blocks", 4, "block 4"), ("beacons", 2, "beacon 2")],
)
def test_a_map_record_that_changes_while_running_is_found_within_one_round(table, key, name):
    data = vital_data(beacons=BEACONS)
    watch = DataWatch(data)
    records = getattr(data.track_map, table)
    records[key] = replace(records[key], id=99)
    assert name in [watch.find_damage() for _ in records]


@pytest.mark.rule("Offline")
def test_an_equation_that_changes_while_running_is_found_in_the_next_cycle():
    data = vital_data()
    watch = DataWatch(data)
    data.equations = Equations((*data.equations.programs[:-1], (5,)))
    assert watch.find_damage() == "Offline"


@pytest.mark.rule("ATPsetting", "TrackMap")
def test_an_update_that_stops_halfway_is_refused_wherever_it_stops():
    newer = vital_data(beacons=[BEACONS[0], replace(BEACONS[1], abscissa_mm=41_000)])
    newer.settings = replace(newer.settings, train=replace(newer.settings.train, version=2))
    image = write_vital_data(newer)
    assert len(image) == len(IMAGE)
    for mixed in {image[:cut] + IMAGE[cut:] for cut in range(len(image))} - {image, IMAGE}:
        with pytest.raises(SealedFileError):
            read_vital_data(mixed)
