"""The judge can fail: the monitor catches each deliberate defect, and passes the sound software."""

import pytest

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
