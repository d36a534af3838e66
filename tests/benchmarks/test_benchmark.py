"""The benchmark runs, and does its arithmetic right. No figure of this host is judged."""

import platform
import re
import subprocess
import sys
from pathlib import Path

import pytest

from atp_runtime.data.vital_data import read_vital_data
from benchmarks import __main__ as program
from benchmarks.figure import Figure
from benchmarks.gauge import Reading, Stretch
from benchmarks.long_lines import filled, repeated
from benchmarks.parts import PARTS
from benchmarks.table import rows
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


def test_rounds_give_a_median_with_its_ratio_a_sum_and_every_digest():
    def column(*rounds):
        return [
            [Figure("Speed", speed, "(5)", True), Figure("Brakes", brakes), Figure("Hash", digest)]
            for speed, brakes, digest in rounds
        ]

    old = column((8.0, 0, "a"), (1.0, 0, "a"), (9.0, 0, "a"))
    new = column((12.0, 0, "a"), (11.0, 2, "b"), (40.0, 0, "a"))
    assert list(rows("sim", [old, new], with_ratios=True)) == [
        "| `sim` | Speed | 8.00 | 12.0 (1.50) | (5) |",
        "|  | Brakes | 0 | 2 |  |",
        "|  | Hash | a | a, b |  |",
    ]
    assert (
        next(rows("sim", [old, new], with_ratios=False)) == "| `sim` | Speed | 8.00 | 12.0 | (5) |"
    )


def test_the_columns_take_turns_and_the_commit_comes_first(monkeypatch, capsys):
    turns = []

    def measure(python, part, workload):
        turns.append(python.name)
        return [Figure("Speed", {"old": 2.0, "new": 6.0}.get(python.name, 3.0), has_ratio=True)]

    monkeypatch.setattr(program, "commit_named", lambda *_: "abc1234")
    monkeypatch.setattr(program, "install_commit", lambda *_: Path("old"))
    monkeypatch.setattr(program, "install_compiled", lambda *_: Path("new"))
    monkeypatch.setattr(program, "build_of", lambda at: "compiled" if at.name == "new" else "plain")
    monkeypatch.setattr(program, "version_of", lambda _: "Python 3")
    monkeypatch.setattr(program, "measure", measure)
    monkeypatch.setattr(sys, "argv", ["benchmark", "--beside=v1", "--only=sim", "--only=long-run"])
    program.main()
    assert turns == ["old", Path(sys.executable).name, "new"] * 5 + ["new"]
    assert capsys.readouterr().out.partition("\n\n")[2].splitlines() == [
        "| Part | Figure | abc1234 | Plain | Compiled | Aim |",
        "|---|---|--:|--:|--:|---|",
        "| `sim` | Speed | 2.00 | 3.00 (1.50) | 6.00 (3.00) |  |",
        "| `long-run` | Speed |  |  | 6.00 |  |",
    ]


def test_sim_and_lockstep_run_equally_long_in_each_form():
    sim, lockstep = PARTS["sim"], PARTS["lockstep"]
    assert (sim.full.run_s, sim.quick.run_s) == (lockstep.full.run_s, lockstep.quick.run_s)


@pytest.mark.slow
def test_a_short_benchmark_measures_the_run_that_it_names(tmp_path):
    result = benchmark("--quick", "--only", "sim", "--scale", "0.06")
    assert result.returncode == 0, result.stderr
    assert result.stdout.startswith(f"Python {platform.python_version()} (")
    assert "| Part | Figure | Plain | Aim |" in result.stdout
    assert f"| Digest of 1.8 s | {run(tmp_path, duration_ms=1800).digest[:12]} |" in result.stdout


@pytest.mark.slow
@pytest.mark.exhaustive
def test_the_quick_form_measures_three_modes_and_gives_one_digest_twice():
    result = benchmark("--quick", "--scale", "0.05")
    assert result.returncode == 0, result.stderr
    assert re.findall(r"^\| `(\w+)`", result.stdout, re.M) == ["sim", "lockstep", "realtime"]
    sim, lockstep = re.findall(r"Digest of 1.5 s \| (\w+) \|", result.stdout)
    assert sim == lockstep


@pytest.mark.slow
@pytest.mark.exhaustive
def test_the_part_for_trains_runs_alone_and_gives_two_ratios():
    result = benchmark("--only", "trains", "--scale", "0.01")
    assert result.returncode == 0, result.stderr
    assert len(re.findall(r"Their ratio \| [\d.]+ \| At most 1.25", result.stdout)) == 2


@pytest.mark.slow
def test_the_full_map_has_3000_blocks_and_7000_beacons(tmp_path):
    site = filled(repeated(None, 2, tmp_path)).build("all_stops")
    track_map = read_vital_data(site.vital_data).track_map
    assert (len(track_map.blocks), len(track_map.beacons)) == (3000, 7000)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["no.json"], "no.json: cannot be read"),
        (["--beside", "no-such-commit"], "error: --beside: "),
        (["--quick", "--only", "campaign"], "--quick measures only sim, lockstep, realtime"),
        (["--scale", "0"], "must be above 0"),
    ],
)
def test_bad_input_is_named_before_anything_runs(arguments, message):
    result = benchmark(*arguments)
    assert (result.returncode, result.stdout) == (2, "")
    assert message in result.stderr


def test_installations_on_two_interpreters_are_refused(tmp_path):
    (tmp_path / "python").touch()
    (tmp_path / "atp").touch()
    result = benchmark("--python", tmp_path / "python")
    assert (result.returncode, result.stdout) == (2, "")
    assert "must share one interpreter" in result.stderr
