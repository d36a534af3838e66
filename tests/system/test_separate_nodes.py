"""`atp node` and `--outside`, on loopback and without containers."""

import json
import os
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager

import pytest

from atp_bench.live.mailbox import ask
from net.topology import NODES
from tests.system.bench import ATP, atp, running, wait_until
from tests.system.stalls import assert_no, judge_unless_stalled, unless_stalled

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="needs all of 127.0.0.0/8")
NETWORK = ("--network", f"127.{1 + os.getpid() % 200}")


@contextmanager
def in_background(*commands):
    with ExitStack() as cleanup:
        processes = [cleanup.enter_context(subprocess.Popen(command)) for command in commands]
        for process in processes:
            cleanup.callback(process.kill)
        yield processes


def node(name, store):
    return [ATP, "node", name, *NETWORK, "--store", store]


def test_a_node_gives_up_on_a_bench_that_never_speaks():
    ended = atp("node", "zc", *NETWORK, "--patience", "500ms")
    assert ended.returncode == 3
    assert ended.stderr.startswith("atp: zc: no word from the bench at tcp://127.")


@pytest.mark.parametrize(
    ("arguments", "complaint"),
    [
        (["node", "end1.cpu3"], "Did you mean"),
        (["node", "zc", "--network", "8.8"], "private or loopback"),
        (["node", "zc", "--patience", "soon"], "--patience"),
        (["run", "--outside", "zz"], "is not a node"),
        (["run", "--outside", "zc", "--mode", "sim"], "real time"),
        (["run", "--outside", "zc", "--event", "1s: kill zc"], "an outside program plays"),
    ],
)
def test_bad_usage_is_named(tmp_path, arguments, complaint):
    refused = atp(*arguments, cwd=tmp_path)
    assert refused.returncode == 2
    assert complaint in refused.stderr


@pytest.mark.realtime
def test_a_bench_with_bad_input_still_ends_the_nodes_that_wait_for_it(tmp_path):
    others = [word for name in NODES if name != "lc" for word in ("--outside", name)]
    with in_background(node("lc", tmp_path)) as (supervisor,):
        assert atp("run", "no-such-scenario", *NETWORK, *others).returncode == 2
        assert supervisor.wait(timeout=30) == 0


@pytest.mark.realtime
def test_supervised_nodes_take_faults_from_the_scenario_and_from_outside(tmp_path):
    def attempt(number):
        out, events = tmp_path / str(number), ("--event", "1s: kill cbi for 1s")

        def await_state(state):
            wait_until(lambda: ask(out, {"ask": "status"})["nodes"]["lc"]["state"] == state)

        with (
            in_background(*(node(name, tmp_path) for name in NODES)) as processes,
            running(out, "--project", "demo", *NETWORK, *events) as (bench, pids),
        ):
            supervisors = dict(zip(NODES, processes, strict=True))
            log = out / "logs/cbi.jsonl"
            wait_until(lambda: log.exists() and log.read_text().count("powered up") == 2)
            for sent, state in ((signal.SIGSTOP, "paused"), (signal.SIGKILL, "dead")):
                supervisors["lc"].send_signal(sent)
                await_state(state)
            with in_background(node("lc", tmp_path)) as (supervisors["lc"],):
                await_state("up")
                bench.send_signal(signal.SIGINT)
                summary = json.loads(bench.communicate(timeout=60)[0])
                assert {each.wait(timeout=30) for each in supervisors.values()} == {0}
        assert pids == dict.fromkeys(NODES)
        assert_no(summary, "diagnoses")
        with unless_stalled(summary):
            actions = [fault["action"] for fault in summary["faults"]]
            assert actions == ["kill cbi for 1s", "pause lc", "kill lc", "restart lc"]

    judge_unless_stalled(attempt)


@pytest.mark.realtime
def test_any_peers_can_be_played_by_programs_that_the_bench_did_not_start(tmp_path):
    """Here the programs are our own nodes, started by hand at the handout's endpoints."""
    peers = ["lc", "cbi", "end1.viom", "end2.ccnv", "end2.vpb", "train"]
    options = [word for name in peers for word in ("--outside", name)]

    def attempt(number):
        out = tmp_path / str(number)
        command = [ATP, "run", "--project", "demo", "--duration", "4s", "--out", out, *options]
        with in_background(command) as (bench,):
            wait_until((out / "outside/lc.json").exists)
            endpoint = json.loads((out / "outside/lc.json").read_text())["bench"]
            sockets = endpoint.removeprefix("ipc://").removesuffix("/bench")
            where = ("--build", out / "build", "--logs", out / "logs", "--sockets", sockets)
            program = (sys.executable, "-m", "cpu_emul", "--realtime", *where)
            with in_background(*([*program, name] for name in peers)):
                refused = ask(out, {"ask": "fault", "action": "kill lc"})
                bench.wait(timeout=120)
        summary, pids = (json.loads((out / f"{n}.json").read_text()) for n in ("summary", "nodes"))
        assert {name for name, node in pids.items() if node["pid"] is None} == set(peers)
        assert "an outside program plays" in refused["error"]
        assert not (out / "outside").exists()
        assert_no(summary, "diagnoses")
        assert summary["verdict"] == "pass"
        with unless_stalled(summary, summary["simulated_s"], timed_from_s=0):
            assert summary["distance_m"] > 1

    judge_unless_stalled(attempt)
