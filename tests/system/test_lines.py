"""Real lines from TTOBench."""

import json
from bisect import bisect_right

import pytest

from atp_runtime.supervision.energy import EnergySupervision
from cpu_emul.node import DriverStyle
from tests.reference import reference_file
from tests.system.bench import problems, run, signal_rows

YIZHUANG = "lines/CN_Songjiazhuang_Yizhuang.json"
STADELHOFEN = "lines/CH_Stadelhofen_Altstetten.json"
BOTH = [YIZHUANG, pytest.param(STADELHOFEN, marks=pytest.mark.exhaustive)]
pytestmark = pytest.mark.slow


def greatest_excess_kmh(folder, track):
    """Over the lowest limit under the train, read from the track file itself."""
    starts, limits = zip(*json.loads(track.read_text())["speed limits"]["values"], strict=True)

    def section(position):
        return max(0, bisect_right(starts, float(position)) - 1)

    rows = signal_rows(folder, "train.rear_m", "train.front_m", "train.speed_kmh")
    return max(
        float(row["train.speed_kmh"])
        - min(limits[section(row["train.rear_m"]) : section(row["train.front_m"]) + 1])
        for row in rows
        if row["train.speed_kmh"]
    )


@pytest.mark.exhaustive
def test_the_yizhuang_line_is_served_from_end_to_end(tmp_path):
    summary = run(tmp_path, line=reference_file(YIZHUANG))
    assert (problems(summary), summary.emergency_brakes) == ([], [])
    assert summary.stops_served == 13
    assert summary.mean_running_speed_kmh >= 40
    rows = signal_rows(tmp_path, "train.stops_served", "train.doors_open_a", "train.doors_open_b")
    opened_at = {
        row["train.stops_served"]
        for row in rows
        if "1" in (row["train.doors_open_a"], row["train.doors_open_b"])
    }
    assert opened_at >= {str(stop) for stop in range(1, 14)}


@pytest.mark.parametrize("length_s", [200, pytest.param(600, marks=pytest.mark.exhaustive)])
@pytest.mark.parametrize("name", BOTH)
def test_the_atp_keeps_a_reckless_driver_within_the_limits(tmp_path, name, length_s):
    track = reference_file(name)
    summary = run(tmp_path, line=track, driver=DriverStyle.RECKLESS, duration_ms=length_s * 1000)
    assert problems(summary) == []
    assert {cause for brake in summary.emergency_brakes for cause in brake.causes} == {
        "eb_for_over_energy"
    }
    assert summary.distance_m > 5 * length_s
    assert greatest_excess_kmh(tmp_path, track) <= 0


@pytest.mark.parametrize("name", BOTH)
def test_without_energy_supervision_the_monitor_fails_the_same_run(tmp_path, monkeypatch, name):
    monkeypatch.setattr(EnergySupervision, "step", lambda *_: False)
    track = reference_file(name)
    summary = run(tmp_path, line=track, driver=DriverStyle.RECKLESS, duration_ms=120_000)
    assert summary.verdict == "fail"
    assert "limits" in {violation.invariant for violation in summary.violations}
    assert greatest_excess_kmh(tmp_path, track) > 0
