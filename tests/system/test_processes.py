import json
import os
import signal

import pytest

from tests.system.bench import is_alive, problems, run, running, signal_rows, wait_until

DISTURBANCES = [
    "8s: corrupt zc->end1.ccnv 30%",
    "10s: pause end2.ccnv for 1s",
    "12s: reboot end2",
    "16s: kill end1.cpu2",
    "17s: kill lc",
    "20s: heal",
]


def test_sim_and_lockstep_give_the_same_digest_through_kills_pauses_and_restarts(tmp_path):
    sim, lockstep = (
        run(tmp_path / mode, events=DISTURBANCES, mode=mode, duration_ms=25_000)
        for mode in ("sim", "lockstep")
    )
    assert problems(sim) == problems(lockstep) == []
    assert sim.digest == lockstep.digest
    assert signal_rows(sim.folder, "*") == signal_rows(lockstep.folder, "*")
    assert run(tmp_path / "calm", duration_ms=25_000).digest != sim.digest


@pytest.mark.slow
@pytest.mark.parametrize(
    "fault",
    [
        "delay end1.cpu2 by 1ms",
        "delay end1.cpu2 by 30ms",
        "pause end1.cpu1 for 100ms",
        "drop end1.cpu1->end1.cpu2 20%",
        "restart end2.cpu2",
    ],
)
def test_twins_that_run_ahead_in_lockstep_do_as_in_sim_when_one_is_disturbed(tmp_path, fault):
    sim, lockstep = (
        run(tmp_path / mode, events=[f"4s: {fault}"], mode=mode, duration_ms=8000)
        for mode in ("sim", "lockstep")
    )
    assert signal_rows(sim.folder, "*") == signal_rows(lockstep.folder, "*")


@pytest.mark.parametrize("mode", ["lockstep", "realtime"])
def test_ctrl_c_ends_all_fourteen_processes_and_sums_up_the_run_so_far(tmp_path, mode):
    with running(tmp_path, "--mode", mode) as (bench, pids):
        assert len(set(pids.values()) - {bench.pid}) == 14
        assert all(map(is_alive, pids.values()))
        log = tmp_path / "logs" / "end1.cpu1.jsonl"
        wait_until(lambda: log.exists() and "RUNNING" in log.read_text())
        bench.send_signal(signal.SIGINT)
        summary = json.loads(bench.communicate(timeout=60)[0])
    assert (bench.returncode, summary["verdict"]) == (130, "interrupted")
    assert not any(map(is_alive, pids.values()))


@pytest.mark.parametrize("mode", ["lockstep", "realtime"])
def test_no_node_outlives_a_killed_bench_not_even_a_stopped_one(tmp_path, mode):
    with running(tmp_path, "--mode", mode) as (bench, pids):
        os.kill(pids["lc"], signal.SIGSTOP)
        bench.kill()
    wait_until(lambda: not any(map(is_alive, pids.values())), patience_s=20)
    assert not any(map(is_alive, pids.values()))


def test_in_lockstep_a_kill_from_outside_is_a_fault_like_any_other(tmp_path):
    with running(tmp_path, "--project", "demo", "--duration", "40s") as (bench, pids):
        os.kill(pids["end2.cpu1"], signal.SIGKILL)
        summary = json.loads(bench.communicate(timeout=120)[0])
    assert [fault["action"] for fault in summary["faults"]] == ["kill end2.cpu1"]
    assert (summary["verdict"], summary["emergency_brakes"]) == ("pass", [])
