"""The reactions that docs/faults.md promises: each is a shipped scenario, in every mode."""

from dataclasses import asdict

import pytest

from tests.system.bench import problems, run
from tests.system.stalls import judge_unless_stalled

KILLS_AND_PAUSES = [
    f"{what}-{how}"
    for what in ("cpu", "vpb", "ccnv", "viom", "both-cores")
    for how in ("killed", "paused")
]
THREATS = ("corrupted", "repeated", "late", "reordered", "inserted", "masqueraded", "misaddressed")
OTHERS = [
    "cpu-slow",
    "core-rejoins-from-beacons",
    "core-rejoins-at-a-stop",
    "viom-unit-lost",
    *(f"cpu-{what}-corrupted" for what in ("state", "brake", "signature", "data")),
    *(f"{node}-silent" for node in ("zc", "lc", "cbi")),
    *(f"frames-{threat}" for threat in THREATS),
    "clocks-drift",
    *(
        f"{fault}-on-{where}"
        for fault in ("vital-data-damaged", "cpu-id-wrong", "versions-differ")
        for where in ("one-core", "both-cores")
    ),
]


@pytest.mark.slow
@pytest.mark.parametrize("name", KILLS_AND_PAUSES + OTHERS)
def test_the_scenario_passes_in_sim_and_lockstep_with_one_digest(tmp_path, name):
    sim, lockstep = (run(tmp_path / mode, name, mode=mode) for mode in ("sim", "lockstep"))
    assert problems(sim) == problems(lockstep) == []
    assert sim.digest == lockstep.digest


@pytest.mark.realtime
@pytest.mark.parametrize("name", KILLS_AND_PAUSES)
def test_the_scenario_passes_in_real_time(tmp_path, name):
    def attempt(number):
        summary = run(tmp_path / str(number), name, mode="realtime")

        def check():
            assert problems(summary) == []

        return asdict(summary), check

    judge_unless_stalled(attempt)
