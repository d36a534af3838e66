"""`atp status` and `atp fault`, against a run in each mode."""

import json
import signal
from contextlib import contextmanager

import pytest

from atp_bench.live.mailbox import ask
from net.topology import NODES
from tests.system.bench import atp, is_alive, running, wait_until
from tests.system.stalls import judge_unless_stalled, unless_stalled

LONG_RUN = ("--project", "demo", "--event", "9 h: heal", "--duration", "10 h")


def nodes(folder):
    return ask(folder, {"ask": "status"})["nodes"]


def interrupted(bench):
    bench.send_signal(signal.SIGINT)
    return json.loads(bench.communicate(timeout=60)[0])


@contextmanager
def waiting_on(bench):
    """What the block awaits never comes if a stall has halted a core."""
    try:
        yield
    except TimeoutError as error:
        summary = interrupted(bench)
        if not summary["diagnoses"]:
            raise
        with unless_stalled(summary, summary["diagnoses"][0]["time_s"]):
            raise AssertionError(summary["diagnoses"]) from error


@pytest.mark.parametrize(
    "mode", ["sim", "lockstep", pytest.param("realtime", marks=pytest.mark.realtime)]
)
def test_a_run_is_shown_and_disturbed_from_another_terminal(tmp_path, mode):
    judge_unless_stalled(lambda _: show_and_disturb(tmp_path, mode), attempts=1)


def show_and_disturb(tmp_path, mode):
    with running(tmp_path, "--mode", mode, *LONG_RUN) as (bench, pids), waiting_on(bench):
        # Until the LC has answered, no core reports to the ZC, which then has nothing to send.
        wait_until(lambda: (nodes(tmp_path)["end1.cpu1"]["cycle"] or 0) > 40)
        killed = atp("fault", "kill", "lc", "--run", tmp_path, "--json")
        assert is_alive(pids["lc"]) == (mode == "sim")
        assert atp("fault", "corrupt zc->end1.ccnv", "--run", tmp_path).returncode == 0
        watched = ("end1.ccnv", "end1.cpu1")
        wait_until(lambda: any(nodes(tmp_path)[name]["rejected_frames"] for name in watched))
        status = json.loads(atp("status", "--run", tmp_path, "--json").stdout)
        ask(tmp_path, {"ask": "fault", "action": "heal"})
        wait_until(lambda: nodes(tmp_path)["lc"]["state"] == "up")
        summary = interrupted(bench)
    assert list(status["nodes"]) == list(NODES)
    assert status["faults"] == ["kill lc", "corrupt zc->end1.ccnv"]
    assert status["nodes"]["lc"]["state"] == "dead"
    assert (status["nodes"]["lc"]["cycle"] or 0) < status["nodes"]["train"]["cycle"]
    assert [name for name, node in status["nodes"].items() if node["led"]] == [
        name for name in NODES if "cpu" in name
    ]
    assert summary["faults"][0] == json.loads(killed.stdout)
    assert [fault["action"] for fault in summary["faults"]] == [*status["faults"], "heal"]


def test_a_bad_action_is_refused_and_a_stopped_cpu_shows_its_led_and_last_cycle(tmp_path):
    with running(tmp_path, "--mode", "sim", "--event", "1s: kill end2.cpu2", *LONG_RUN):
        refused = atp("fault", "kill", "zx", "--run", tmp_path)
        unquoted = atp("fault", "cut", "zc-", "--run", tmp_path)
        assert "error" in ask(tmp_path, ["status"])
        wait_until(lambda: nodes(tmp_path)["end2.cpu1"]["led"] == "ERR_SYNCH")
        rows = [line.split() for line in atp("status", "--run", tmp_path).stdout.splitlines()]
    assert (refused.returncode, unquoted.returncode) == (2, 2)
    assert refused.stderr.startswith("atp: 'zx' is not a node.")
    assert "quotes" in unquoted.stderr
    assert ["end2.cpu1", "up", "ERR_SYNCH", "10"] in [row[:4] for row in rows]
    assert ["end2.cpu2", "dead", "-", "10"] in [row[:4] for row in rows]
    after = atp("status", "--run", tmp_path)
    assert (after.returncode, after.stdout) == (2, "")
