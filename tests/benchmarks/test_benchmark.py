"""The benchmark runs, and does its arithmetic right. No figure of this host is judged."""

import subprocess
import sys
from pathlib import Path

import pytest

from atp_runtime.data.vital_data import read_vital_data
from benchmarks.gauge import Reading, Stretch
from benchmarks.long_lines import filled, repeated
from tests.system.bench import run


def benchmark(*arguments):
    command = [sys.executable, "-m", "benchmarks", "--python", sys.executable, *arguments]
    root = Path(__file__).parents[2]
    return subprocess.run(command, cwd=root, capture_output=True, text=True, check=False)


def test_a_minute_in_two_seconds_on_one_and_a_half_cores():
    stretch = Stretch(Reading(100, 7.0, 1.0, 0), Reading(60_100, 9.0, 4.0, 0))
    assert stretch.times_real_time == 30
    assert stretch.core_percent == 150
    assert stretch.cycle_cpu_ms == 5


@pytest.mark.slow
def test_a_short_benchmark_measures_the_run_that_it_names(tmp_path):
    result = benchmark("--only", "sim", "--scale", "0.001")
    assert result.returncode == 0, result.stderr
    rows = [line.split("|") for line in result.stdout.strip().splitlines()]
    table = {name.strip(): value.strip() for _, name, value, *_ in rows}
    assert (table["sim"], table["seconds run"]) == ("plain", "1.80")
    assert run(tmp_path, duration_ms=1800).digest[:12] == table["digest"]


@pytest.mark.slow
@pytest.mark.exhaustive
def test_the_empty_and_the_timed_nodes_still_fit_a_node_s_process():
    result = benchmark("--only", "realtime", "--scale", "0.005")
    assert result.returncode == 0, result.stderr
    assert "empty nodes" in result.stdout


@pytest.mark.slow
def test_the_full_map_has_3000_blocks_and_7000_beacons(tmp_path):
    site = filled(repeated(None, 2, tmp_path)).build("all_stops")
    track_map = read_vital_data(site.vital_data).track_map
    assert (len(track_map.blocks), len(track_map.beacons)) == (3000, 7000)


def test_a_missing_track_is_named_before_anything_runs():
    result = benchmark("no.json")
    assert (result.returncode, result.stdout) == (2, "")
    assert "no.json: cannot be read" in result.stderr
