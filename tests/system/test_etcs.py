"""Whole runs under ETCS, beside the shipped scenarios."""

import pytest

from atp_bench.errors import InputError
from atp_bench.scenario.scenario import Supervision
from atp_runtime.etcs.brakes import BrakeCommands, Commands
from cpu_emul.node import DriverStyle
from tests.system.bench import problems, run, signal_rows

pytestmark = pytest.mark.slow
RECKLESS = {"supervision": Supervision.ETCS, "driver": DriverStyle.RECKLESS}


def test_the_processes_give_the_digest_of_sim_through_a_trip(tmp_path):
    sim, lockstep = (
        run(tmp_path / mode, "etcs-rbc-silent", mode=mode) for mode in ("sim", "lockstep")
    )
    assert problems(lockstep) == []
    assert sim.digest == lockstep.digest


def test_the_other_core_intervenes_just_as_well_after_the_loss_of_a_cpu(tmp_path):
    whole, halved = (
        run(tmp_path / name, events=events, duration_ms=31_000, **RECKLESS)
        for name, events in (("whole", []), ("halved", ["12s: kill end1.cpu2"]))
    )
    assert problems(whole) == problems(halved) == []
    first, second = whole.service_brakes[0], halved.service_brakes[0]
    assert first.causes == second.causes == ["etcs_sb_for_over_speed"]
    assert first.time_s == pytest.approx(second.time_s, abs=0.3)
    before = [signal_rows(each.folder, "train.front_m")[:250] for each in (whole, halved)]
    assert before[0] == before[1]


def test_without_its_brake_commands_the_monitor_fails_the_run(tmp_path, monkeypatch):
    monkeypatch.setattr(BrakeCommands, "step", lambda *_: Commands())
    summary = run(tmp_path, duration_ms=38_000, **RECKLESS)
    assert "limits" in {violation.invariant for violation in summary.violations}


def test_an_order_of_the_rbc_is_refused_under_cbtc(tmp_path):
    with pytest.raises(InputError, match="--supervision etcs"):
        run(tmp_path, events=["1s: rbc stops train"])
