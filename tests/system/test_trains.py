"""Several equipped trains, through the command and the real processes."""

import json

import pytest

from atp_bench.errors import InputError
from atp_bench.scenario.scenario import Claim, Departure, Expectation
from cpu_emul.world.entry import Entry
from tests.system.bench import atp, problems, run, signal_rows
from tests.system.two_trains import level_line

AT_ONCE = (Departure(), Departure("from_cedar", 0))


@pytest.mark.slow
def test_two_trains_give_one_digest_in_sim_and_in_24_processes(tmp_path):
    events = [
        "0s: t2.driver waits for 3s",
        "8s: corrupt zc->t2.end1.ccnv 30%",
        "10s: reboot t2.end2",
        "14s: kill t1.end1.cpu2",
        "16s: restart zc",
    ]
    sim, lockstep = (
        run(tmp_path / mode, events=events, mode=mode, trains=AT_ONCE, duration_ms=25_000)
        for mode in ("sim", "lockstep")
    )
    assert problems(sim) == problems(lockstep) == []
    assert sim.digest == lockstep.digest
    assert signal_rows(sim.folder, "t2.*") == signal_rows(lockstep.folder, "t2.*")
    assert all(train.distance_m > 50 for train in sim.trains)
    nodes = json.loads((tmp_path / "lockstep" / "nodes.json").read_text())
    assert len({node["pid"] for node in nodes.values()}) == 24


@pytest.mark.slow
def test_a_train_enters_when_its_place_is_free_and_all_but_the_last_leave(tmp_path):
    project = level_line(tmp_path / "line", [0, 400])
    arguments = ("--project", project, "--trains", 2, "--headway", "1s", "--mode", "sim")
    summary = json.loads(atp("run", *arguments, "--json", "--out", tmp_path / "run").stdout)
    first, second = summary["trains"]
    assert (summary["verdict"], summary["emergency_brakes"]) == ("pass", [])
    assert (first["stops_served"], second["stops_served"], second["left_s"]) == (1, 1, None)
    assert 20 < second["entered_s"] < first["left_s"] < summary["simulated_s"]
    assert 20 < summary["least_gap_m"] < 300
    signals = ("t1.train.rear_m", "t2.train.front_m", "t2.end1.cpu1.alive", "end1.cpu1.alive")
    rows = {float(row["time_s"]): row for row in signal_rows(tmp_path / "run", *signals)}
    assert float(rows[second["entered_s"]]["t1.train.rear_m"]) > 70
    assert [rows[10][name] for name in signals[1:]] == ["", "0", "1"]
    assert [rows[summary["simulated_s"]][name] for name in signals[2:]] == ["1", "0"]


@pytest.mark.slow
def test_a_run_fails_if_a_train_is_never_let_in(tmp_path, monkeypatch):
    monkeypatch.setattr(Entry, "free_place", lambda *_: None)
    project = level_line(tmp_path / "line", [0, 400])
    options = {"trains": (Departure(),) * 2, "headway_ms": 1000, "duration_ms": 150_000}
    summary = run(tmp_path / "run", project=project, **options)
    assert summary.verdict == "fail"
    assert [(each.invariant, each.party, each.train) for each in summary.violations] == [
        ("progress", "world", "t2")
    ]


def test_a_fault_of_one_train_brakes_that_one_alone(tmp_path):
    summary = run(tmp_path, events=["4s: kill t2.end1.viom"], trains=AT_ONCE, duration_ms=5000)
    assert [(each.train, each.causes) for each in summary.emergency_brakes] == [
        ("t2", ["viom_silent"])
    ]
    assert [each.emergency_brakes for each in summary.trains] == [0, 1]


def test_an_expectation_on_a_train_that_is_not_there_was_never_tested(tmp_path):
    expectations = (
        Expectation("", Claim.NEVER, "t2.train.emergency_brake"),
        Expectation("", Claim.THEN, "not t2.train.emergency_brake"),
        Expectation("", Claim.NEVER, "t2.train.alive"),
    )
    summary = run(tmp_path, trains=(Departure(),) * 2, expectations=expectations, duration_ms=500)
    assert [check.detail for check in summary.expectations] == [
        *["never tested: t2 was not on the line then"] * 2,
        "kept to 0.5 s",
    ]
    assert summary.verdict == "fail"


def test_a_project_lists_trains_and_a_run_may_replace_them(tmp_path):
    listed = [{"service": "out"}, {"service": "back", "start": "1 s"}]
    project = level_line(tmp_path / "line", [0, 1400], shuttle=True, trains=listed)
    options = {"project": project, "duration_ms": 2000}
    assert [each.entered_s for each in run(tmp_path / "a", **options).trains] == [0, 1]
    assert len(run(tmp_path / "b", service="back", **options).trains) == 1
    late = run(tmp_path / "c", headway_ms=5000, **options)
    assert [each.entered_s for each in late.trains] == [0, None]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("--trains", 25), "--trains: a run has from 1 to 24 equipped trains, not 25"),
        (("--trains", 0), "from 1 to 24"),
        (("--headway", "90s"), "a headway needs a number of trains"),
        (("--trains", 2, "--event", "1s: kill t3.end1.cpu1"), "no train t3; the run has t1 to t2"),
        (("--trains", 2, "--outside", "t3.end1.viom"), "no train with the node t3.end1.viom"),
    ],
)
def test_what_cannot_be_is_refused_before_anything_is_written(tmp_path, arguments, words):
    result = atp("run", "--project", "demo", *arguments, "--out", tmp_path / "run")
    assert (result.returncode, words in result.stderr) == (2, True), result.stderr
    assert not (tmp_path / "run").exists()


def test_an_unknown_service_is_refused_with_its_place(tmp_path):
    with pytest.raises(InputError, match=r"trains\[2\].service: there is no service 'from_ceder'"):
        run(tmp_path, trains=(Departure(), Departure("from_ceder")))
