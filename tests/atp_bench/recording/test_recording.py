import io
from contextlib import suppress

import pytest

from atp_bench.errors import InputError
from atp_bench.recording import mcap_file
from atp_bench.recording.export import export_csv
from atp_bench.recording.layout import SampleLayout
from atp_bench.recording.mcap_file import RECORDING_FILE, Recorder, Recording
from cpu_emul.sample import Sample
from net.codec import pack

LAYOUTS = {
    "train": SampleLayout(["time_ms", "speed_kmh", "braking", "note", "end"], ["end"], [], {}),
    "cpu": SampleLayout(
        ["time_ms", "causes", "variables"],
        ["variables"],
        ["max_speed_mm_s", "state"],
        {"state": {"0": "waiting", "1": "ready"}},
    ),
}


class OfTrain(Sample):
    speed_kmh: float
    braking: bool
    note: str
    end: tuple[int, int]


class OfCpu(Sample):
    causes: tuple[str, ...]
    variables: bytes


@pytest.fixture
def folder(tmp_path):
    recorder = Recorder(tmp_path, LAYOUTS)
    recorder.sample("cpu", OfCpu(0, (), b""))
    recorder.sample("cpu", OfCpu(100, ("a", "b"), pack((1500, 1))))
    recorder.event(100, "fault", "kill cpu")
    for cycle in range(1, 11):
        recorder.sample("train", OfTrain(100 * cycle, cycle / 3, cycle > 1, "=1+1", (1, 2)))
    recorder.close()
    return tmp_path


def exported(folder, *patterns):
    out = io.StringIO()
    export_csv(folder, patterns, out)
    return out.getvalue().splitlines()


def test_there_is_a_row_a_cycle_with_booleans_as_digits(folder):
    rows = exported(folder, "train.speed_kmh", "train.braking")
    assert rows[:4] == [
        "time_s,train.speed_kmh,train.braking",
        "0.0,,",
        "0.1,0.3333,0",
        "0.2,0.6667,1",
    ]
    assert len(rows) == 12


def test_variables_show_by_name_until_their_node_falls_silent(folder):
    rows = exported(folder, "cpu.*")
    assert rows[0] == "time_s,cpu.alive,cpu.causes,cpu.max_speed_mm_s,cpu.state"
    assert [rows[1], rows[2], rows[-1]] == ["0.0,1,,,", "0.1,1,a b,1500,ready", "1.0,0,,,"]


def test_a_variable_may_be_named_without_its_unit(folder):
    assert exported(folder, "cpu.max_speed")[2] == "0.1,1500"


def test_a_formula_stays_text(folder):
    assert exported(folder, "train.note")[2] == "0.1,'=1+1"


@pytest.mark.parametrize(
    ("pattern", "message"),
    [("train.sped_kmh", "Did you mean 'train.speed_kmh'"), ("zc.*", "no signal fits")],
)
def test_an_unknown_signal_is_refused(folder, pattern, message):
    with pytest.raises(InputError, match=message):
        exported(folder, pattern)


@pytest.mark.slow
def test_a_recording_that_is_cut_at_any_byte_is_whole_or_says_where_it_ends(folder):
    whole_rows = exported(folder, "train.speed_kmh")
    path = folder / RECORDING_FILE
    whole = path.read_bytes()
    outcomes = set()
    for length in range(len(whole)):
        path.write_bytes(whole[:length])
        try:
            rows, extent = exported(folder, "train.speed_kmh"), Recording(folder).measure()
        except InputError as error:
            outcomes.add(str(error).rpartition(": ")[2])
        else:
            assert rows == whole_rows[: len(rows) if extent.cut else None]
            outcomes.add((extent.cut, extent.end_s))
    assert outcomes == {"it ends before the first", (True, 1), (False, 1)}


def test_a_finished_recording_with_a_damaged_byte_is_refused(folder):
    path = folder / RECORDING_FILE
    whole = path.read_bytes()
    for place in range(200):  # The header, the metadata and the start of the chunk.
        path.write_bytes(whole[:place] + bytes([whole[place] ^ 0x40]) + whole[place + 1 :])
        with pytest.raises(InputError, match=RECORDING_FILE):
            list(Recording(folder).entries())


def test_a_killed_bench_s_recording_with_a_damaged_chunk_is_whole_or_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(mcap_file, "_FLUSH_S", 0)
    recorder, path = Recorder(tmp_path, LAYOUTS), tmp_path / RECORDING_FILE
    chunk_ends = []
    for cycle in range(3):
        recorder.event(100 * cycle, "fault", "kill cpu")
        recorder.end_cycle()
        chunk_ends.append(path.stat().st_size)
    unfinished, entries = path.read_bytes(), list(Recording(tmp_path).entries())
    recorder.close()
    assert len(entries) == 3
    for place in range(*chunk_ends[:2]):
        damaged = bytearray(unfinished)
        damaged[place] ^= 0x40
        path.write_bytes(damaged)
        with suppress(InputError):
            assert list(Recording(tmp_path).entries()) == entries


def test_a_folder_without_a_recording_is_named(tmp_path):
    with pytest.raises(InputError, match=r"recording\.mcap: cannot be read"):
        exported(tmp_path, "*")
