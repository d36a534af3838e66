import io
from random import Random

import pytest

from atp_bench.recording.export import export_csv
from atp_bench.recording.extent import Extent
from atp_bench.recording.layout import SampleLayout
from atp_bench.recording.mcap_file import RECORDING_FILE, Recording
from atp_bench.recording.rolling import Interest, RollingRecorder
from cpu_emul.sample import Sample

LAYOUTS = {"train": SampleLayout(["time_ms", "noise"], ["noise"], [], {})}
MINUTE_BYTES = 64_000
"""A little more than a minute of `record` takes."""


class Noisy(Sample):
    noise: bytes


def record(folder, minutes, room_minutes, marks=()):
    recorder, chance = RollingRecorder(folder, LAYOUTS, room_minutes * MINUTE_BYTES), Random(1)
    for time_s in range(1, 60 * minutes):
        recorder.sample("train", Noisy(1000 * time_s, chance.randbytes(1000)))
        if time_s in marks:
            recorder.mark(1000 * time_s, marks[time_s])
        recorder.roll(1000 * time_s)
    recorder.close()
    assert (
        sum(path.stat().st_size for path in folder.rglob("*.mcap")) <= room_minutes * MINUTE_BYTES
    )
    return recorder.kept_s(60_000 * minutes)


def test_all_is_kept_while_there_is_room(tmp_path):
    assert record(tmp_path, 4, 5) == [(0, 240)]
    assert [sample[0] for _, sample in Recording(tmp_path).samples()] == [
        *range(1000, 240_000, 1000)
    ]


@pytest.mark.parametrize(
    ("time_s", "kept"),
    [
        (150, [(120, 180), (1020, 1200)]),
        (149, [(60, 180), (1080, 1200)]),
        (151, [(120, 240), (1080, 1200)]),
    ],
)
def test_the_half_minute_on_each_side_of_an_incident_outlasts_quiet_time(tmp_path, time_s, kept):
    assert record(tmp_path, 20, 4, {time_s: Interest.INCIDENT}) == kept


def test_the_first_violation_outlasts_everything_else(tmp_path):
    marks = {30: Interest.INCIDENT, 150: Interest.VIOLATION, 270: Interest.VIOLATION}
    assert record(tmp_path, 10, 3, marks | {390: Interest.INCIDENT}) == [(120, 180), (480, 600)]


def test_an_export_has_no_rows_for_what_was_given_up(tmp_path):
    record(tmp_path, 10, 3, {150: Interest.INCIDENT})
    export_csv(tmp_path, ["train.alive"], out := io.StringIO())
    times_s = [float(row.split(",")[0]) for row in out.getvalue().splitlines()[1:]]
    assert times_s == [tenth / 10 for tenth in (*range(1210, 1801), *range(4810, 5991))]
    assert Recording(tmp_path).measure() == Extent(599, gaps_s=[(0, 121), (180, 481)])


def test_a_kill_between_two_segments_leaves_the_earlier_ones_readable(tmp_path):
    record(tmp_path, 2, 5)
    (tmp_path / RECORDING_FILE).unlink()
    assert len(list(Recording(tmp_path).samples())) == 60
    assert Recording(tmp_path).measure() == Extent(end_s=60, cut=True)
