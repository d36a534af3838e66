"""The judge can fail: the monitor catches each deliberate defect, and passes the sound software."""

import pytest

from tests.system.bench import run
from tests.system.defects import DEFECTS
from tests.system.proving_ground import EXERCISES, first_violation

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("defect", DEFECTS, ids=lambda defect: defect.name)
def test_the_monitor_catches_the_defect(tmp_path, monkeypatch, defect):
    defect.apply(monkeypatch)
    violation = first_violation(EXERCISES[defect.exercise], tmp_path)
    assert violation is not None
    assert violation.invariant == defect.invariant, violation


@pytest.mark.parametrize("name", EXERCISES)
def test_the_sound_software_passes_the_same_exercise(tmp_path, name):
    assert first_violation(EXERCISES[name], tmp_path) is None


def test_an_undetected_point_is_judged_although_it_does_not_derail_the_train(tmp_path, monkeypatch):
    (defect,) = (each for each in DEFECTS if each.name == "energy is not supervised")
    defect.apply(monkeypatch)
    violations = run(tmp_path, "point-fails-ahead", duration_ms=40_000).violations
    assert any("past undetected point" in each.message for each in violations)
