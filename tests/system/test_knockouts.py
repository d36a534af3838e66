"""The judge can fail: with a protection taken out, the monitor alone fails the run."""

import re
from pathlib import Path

import pytest

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from tests.system.bench import run
from tests.system.knockouts.exercises import EXERCISES, LIKE_SHIPPED_SCENARIOS
from tests.system.knockouts.proving_ground import first_violation
from tests.system.knockouts.row import remove
from tests.system.knockouts.table import KNOCKOUTS, UNSEEN

MANUAL = Path(__file__).parents[2] / "docs" / "monitor.md"
CAUSES = (*EmergencyCause, *ParkingCause)
EXHAUSTIVE = pytest.mark.exhaustive
each_row = pytest.mark.parametrize("row", KNOCKOUTS.values(), ids=KNOCKOUTS)


@pytest.mark.slow
@pytest.mark.parametrize("faulty", [pytest.param(False, marks=EXHAUSTIVE), True])
@each_row
def test_the_monitor_alone_fails_the_run(tmp_path, monkeypatch, row, faulty):
    row.apply(monkeypatch)
    violation = first_violation(EXERCISES[row.exercise], tmp_path, row.fault if faulty else None)
    assert violation is not None
    assert (violation.invariant, violation.party) == (row.invariant, row.party), violation


@pytest.mark.slow
@pytest.mark.parametrize(
    "name",
    [
        pytest.param(name, marks=[EXHAUSTIVE] if name in LIKE_SHIPPED_SCENARIOS else [])
        for name in EXERCISES
    ],
)
def test_the_sound_software_passes_the_same_exercise(tmp_path, name):
    assert first_violation(EXERCISES[name], tmp_path) is None


@pytest.mark.slow
@EXHAUSTIVE
@each_row
def test_the_fault_is_harmless(tmp_path, row):
    assert first_violation(EXERCISES[row.exercise], tmp_path, row.fault) is None


@pytest.mark.slow
@EXHAUSTIVE
@pytest.mark.parametrize(
    ("name", "kept"),
    [
        (name, index)
        for name, row in KNOCKOUTS.items()
        if len(row.removed) > 1
        for index in range(len(row.removed))
    ],
)
def test_a_row_removes_nothing_that_makes_no_difference(tmp_path, monkeypatch, name, kept):
    row = KNOCKOUTS[name]
    for protection in (*row.removed[:kept], *row.removed[kept + 1 :]):
        remove(protection, monkeypatch)
    assert first_violation(EXERCISES[row.exercise], tmp_path) is None


@pytest.mark.slow
def test_an_undetected_point_is_judged_although_it_does_not_derail_the_train(tmp_path, monkeypatch):
    remove(EmergencyCause.OVER_ENERGY, monkeypatch)
    violations = run(tmp_path, "point-fails-ahead", duration_ms=40_000).violations
    assert any("past undetected point" in each.message for each in violations)


@pytest.mark.parametrize("cause", CAUSES)
def test_each_cause_of_a_brake_has_a_row_or_a_reason(cause):
    has_row = any(cause in row.removed for row in KNOCKOUTS.values())
    assert has_row != (cause in UNSEEN)


def test_the_manual_lists_the_causes_that_have_no_row():
    last_section = MANUAL.read_text().rpartition("\n## ")[2]
    assert set(re.findall(r"`(\w+)`", last_section)).intersection(CAUSES) == set(UNSEEN)


def test_each_exercise_serves_a_row():
    assert {row.exercise for row in KNOCKOUTS.values()} == EXERCISES.keys()
