"""The API is a promise: what these tests assert may grow, but never change."""

import inspect
import json
import os
import signal

import pytest

from atp_bench import api
from atp_bench.api import InputError, Run, run_scenario
from atp_bench.run.attendant import Attendant

SCENARIO = """
duration = "1 h"
expect = [{ then = "train.stops_served == 9" }]
"""


@pytest.fixture(scope="module")
def run(tmp_path_factory):
    folder = tmp_path_factory.mktemp("api")
    (folder / "far.toml").write_text(SCENARIO)
    return run_scenario(
        folder / "far.toml", out=folder / "run", duration="3 s", seed=7, events=["1 s: kill zc"]
    )


def test_the_promised_names_are_there():
    assert set(api.__all__) >= {
        *("run_scenario", "Run", "braking_curves", "BrakingCurves", "InputError", "BenchError")
    }
    assert set(inspect.signature(run_scenario).parameters) >= {
        *("scenario", "out", "project", "line", "events", "duration", "seed", "mode", "driver"),
        "supervision",
    }


def test_the_arguments_override_the_scenario_and_the_mode_is_sim(run):
    summary = run.summary
    assert (summary["simulated_s"], summary["seed"], summary["mode"]) == (3, 7, "sim")
    assert summary["faults"] == [{"time_s": 1, "action": "kill zc"}]
    assert summary == json.loads((run.folder / "summary.json").read_text())


def test_a_failed_run_is_returned_with_its_reasons(run):
    assert not run.passed
    (failure,) = run.failures
    assert "train.stops_served == 9" in failure


def test_signals_have_a_value_for_each_cycle(run):
    times_s, alive = run.signal("time_s"), run.signal("zc.alive")
    assert times_s == [cycle / 10 for cycle in range(31)]
    assert (len(alive), alive[10], alive[-1]) == (31, True, False)
    assert run.signal("zc.authority_m")[-1] is None


def test_a_condition_gives_the_times_at_which_it_holds(run):
    assert Run(run.folder).times_when("train.alive and 1 < time_s <= 1.2") == [1.1, 1.2]
    assert run.times_when("train.speed_kmh > 500") == []


def test_a_mistyped_signal_gets_a_suggestion(run):
    for ask in (run.signal, run.times_when):
        with pytest.raises(InputError, match=r"Did you mean 'train\.speed_kmh'"):
            ask("train.sped_kmh")


@pytest.mark.parametrize(
    ("arguments", "problem"),
    [
        ({"duration": 90}, "duration: expected a number with its unit"),
        ({"mode": "fast"}, "mode: .*'sim'"),
        ({"seed": -1}, "seed: "),
        ({"events": "1 s: kill zc"}, "events: expected a list"),
        ({"events": ["1 s: kill end1.cpu3"]}, "Did you mean"),
        ({"project": "demmo"}, "Did you mean 'demo'"),
    ],
)
def test_a_bad_argument_is_refused_before_anything_is_written(tmp_path, arguments, problem):
    with pytest.raises(InputError, match=problem):
        run_scenario(out=tmp_path / "run", **arguments)
    assert not (tmp_path / "run").exists()


def test_ctrl_c_reaches_the_caller(tmp_path, monkeypatch):
    monkeypatch.setattr(Attendant, "attend", lambda *_: os.kill(os.getpid(), signal.SIGINT))
    with pytest.raises(KeyboardInterrupt):
        run_scenario(out=tmp_path)
    assert Run(tmp_path).summary["verdict"] == "interrupted"
