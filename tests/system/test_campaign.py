"""Short campaigns: on this machine, interrupted, on Dask, and against defective software."""

import json
import signal
import subprocess
import sys
from contextlib import ExitStack, contextmanager
from pathlib import Path

import pytest

from atp_bench.campaign import case as cases
from atp_bench.campaign.campaign import Campaign, Onlooker, conduct
from atp_bench.campaign.case import Recipe, draw_case, write_case
from atp_bench.campaign.lines import users_line
from atp_bench.campaign.schedule import Scheduled
from atp_bench.campaign.shrink import Finding, shrink
from atp_bench.campaign.trial import CRASH, RECOVERY, try_case
from atp_bench.scenario.file import load_scenario
from cpu_emul.zc.node import ZcNode
from tests.system.bench import ATP, run, wait_until
from tests.system.knockouts.table import KNOCKOUTS

pytestmark = pytest.mark.slow
RUNS = 4
SHORT = ("--runs", str(RUNS), "--seed", "4", "--duration", "12s", "--json")


@contextmanager
def started(*command):
    with subprocess.Popen(list(map(str, command)), stdout=subprocess.PIPE, text=True) as process:
        try:
            yield process
        finally:
            process.kill()


def journal(folder):
    path = folder / "results.jsonl"
    return sorted(path.read_text().split("\n")[1:-1]) if path.exists() else []


def short_campaign(folder, *options, midway=None):
    """Gives the exit status and the report."""
    with started(ATP, "campaign", *SHORT, "--out", folder, *options) as campaign:
        if midway:
            wait_until(lambda: journal(folder) or campaign.poll() is not None, patience_s=600)
            midway(campaign)
        output, _ = campaign.communicate(timeout=900)
    return campaign.returncode, json.loads(output)


@contextmanager
def dask_cluster(scratch):
    """Gives the scheduler's address, and two worker processes."""
    dask, file = Path(sys.executable).with_name("dask"), scratch / "scheduler.json"
    private = ("--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0")
    private += ("--scheduler-file", file)
    alone = ("--nthreads", 1, "--no-nanny", "--local-directory", scratch)
    with ExitStack() as stack:
        stack.enter_context(started(dask, "scheduler", "--port", 0, *private))
        workers = [stack.enter_context(started(dask, "worker", *alone, *private)) for _ in range(2)]
        wait_until(lambda: file.exists() and file.read_text().endswith("}"))
        yield json.loads(file.read_text())["address"], workers


def test_a_short_campaign_passes_alike_when_resumed_and_on_a_cluster_that_loses_a_worker(tmp_path):
    local, remote = tmp_path / "local", tmp_path / "remote"
    status, part = short_campaign(
        local, "--jobs", 2, midway=lambda it: it.send_signal(signal.SIGINT)
    )
    assert (status, part["verdict"]) == (130, "interrupted")
    assert 0 < part["runs"] < RUNS

    status, whole = short_campaign(local, "--jobs", 2)
    assert (status, whole["failures"], whole["runs"]) == (0, [], RUNS)
    assert whole["resumed_runs"] == part["runs"]
    assert whole["simulated_s"] > RUNS * 12
    assert all(topic["reached"] and topic["never"] for topic in whole["coverage"].values())

    distributed = pytest.importorskip("distributed")
    with dask_cluster(tmp_path) as (address, workers):
        with distributed.Client(address) as client:
            client.wait_for_workers(2, timeout=300)
        status, _ = short_campaign(
            remote, "--scheduler", address, midway=lambda _: workers[0].kill()
        )
    assert status == 0
    assert journal(remote) == journal(local)


def spoil(monkeypatch, name):
    KNOCKOUTS[name].apply(monkeypatch)


def demo_case(*faults):
    scheduled = tuple(Scheduled(at_ms, "", action) for at_ms, action in faults)
    return draw_case(Recipe(users_line("demo", None), 5000), 1)._replace(faults=scheduled)


def test_a_failure_shrinks_to_a_scenario_that_fails_until_the_defect_is_gone(tmp_path, monkeypatch):
    spoil(monkeypatch, "an order never lapses")
    losses = ["kill end1.cpu1 for 2s", "kill end2.cpu2 for 2s"]
    case = demo_case((500, "cut lc for 1s"), (2000, losses[0]), (2000, losses[1]), (4000, "cut zc"))
    failure = try_case(case).failure
    minimal = shrink(Finding(case, failure), lambda each: try_case(each).failure)
    path = str(write_case(minimal.case, tmp_path))
    scenario = load_scenario(path)
    assert [action for event in scenario.events for action in event.actions] == losses
    assert (scenario.project, scenario.duration_ms) == ("demo", 3500)
    assert run(tmp_path / "defective", path).violations[0].message == failure.message
    monkeypatch.undo()
    assert run(tmp_path / "sound", path).verdict == "pass"


def test_each_failure_is_kept_and_the_first_are_shrunk_and_recorded(tmp_path, monkeypatch):
    spoil(monkeypatch, "a port is stuck permissive")
    report = conduct(Campaign(Recipe(None, 9000), range(1, 3), tmp_path, 1), map, Onlooker())
    assert report.verdict == "fail"
    kept = [(each.seed, each.kind, each.shrunk) for each in report.failures]
    assert kept == [(1, "grants", True), (2, "grants", False)]
    minimal, whole = (Path(each.scenario) for each in report.failures)
    assert load_scenario(str(minimal)).events == ()
    assert load_scenario(str(whole)).events != ()
    assert json.loads((minimal.parent / "run" / "summary.json").read_text())["verdict"] == "fail"
    assert 'href="failures/seed-1/run/report.html"' in (tmp_path / "report.html").read_text()


def test_a_train_that_does_not_run_again_fails(monkeypatch):
    monkeypatch.setattr(cases, "RECOVERY_MS", 1000)
    assert try_case(demo_case()._replace(heal_ms=1000)).failure.kind == RECOVERY


def test_a_node_that_crashes_is_a_failure_of_that_run_alone(monkeypatch):
    monkeypatch.setattr(ZcNode, "step", lambda *_: 1 // 0)
    failure = try_case(demo_case()).failure
    assert (failure.kind, failure.message.partition("(")[0]) == (CRASH, "ZeroDivisionError")
