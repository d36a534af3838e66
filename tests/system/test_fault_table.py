"""The reactions that docs/faults.md promises: each is a shipped scenario, in every mode."""

from dataclasses import asdict

import pytest

from tests.system.bench import problems, run
from tests.system.fault_table import FAULT_TABLE, KILLS_AND_PAUSES
from tests.system.stalls import judge_unless_stalled, unless_stalled

ONE_OF_EACH_KIND = {"both-cores-killed", "frames-reordered", "clocks-drift"}
"""A fault of a process, of a link and of a clock."""
ROWS = [
    pytest.param(name, marks=() if name in ONE_OF_EACH_KIND else pytest.mark.exhaustive)
    for name in FAULT_TABLE
]


@pytest.mark.slow
@pytest.mark.parametrize("name", ROWS)
def test_the_scenario_passes_in_sim_and_lockstep_with_one_digest(tmp_path, name):
    sim, lockstep = (run(tmp_path / mode, name, mode=mode) for mode in ("sim", "lockstep"))
    assert problems(sim) == problems(lockstep) == []
    assert sim.digest == lockstep.digest


@pytest.mark.realtime
@pytest.mark.parametrize("name", KILLS_AND_PAUSES)
def test_the_scenario_passes_in_real_time(tmp_path, name):
    def attempt(number):
        summary = run(tmp_path / str(number), name, mode="realtime")
        with unless_stalled(asdict(summary)):
            assert summary.verdict == "pass"

    judge_unless_stalled(attempt)
