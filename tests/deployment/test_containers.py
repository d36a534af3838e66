"""Whole runs under docker-compose. Each test has a project, and networks, of its own."""

import json
import os
import re
import shutil
import socket
import subprocess
import time
from contextlib import contextmanager
from functools import cache
from math import inf
from pathlib import Path
from urllib.request import ProxyHandler, Request, build_opener

import pytest

from atp_bench.live.mailbox import ask, is_in_progress
from atp_bench.recording.mcap_file import Recording
from net.topology import NODES, nodes_of
from tests.system.bench import atp, signal_rows, wait_until
from tests.system.stalls import assert_no, judge_unless_stalled, unless_stalled

ROOT = Path(__file__).parents[2]
PROJECT = f"atp-test-{os.getpid()}"
FOLLOWED = "end1.viom.followed_core"
STATUSES = {"pass": 0, "fail": 1, "inconclusive": 3, "interrupted": 130}
pytestmark = pytest.mark.docker


def docker(*arguments):
    command = ["docker", *arguments]
    return subprocess.run(command, capture_output=True, text=True, timeout=120, check=True).stdout


def has_engine():
    command = ["docker", "info"]
    return shutil.which("docker") and subprocess.run(command, capture_output=True).returncode == 0


@pytest.fixture(scope="module", autouse=True)
def image():
    if not has_engine():
        pytest.skip("no Docker engine answers")
    subprocess.run([ROOT / "scripts/image"], check=True, timeout=1200)


@contextmanager
def started(results, *command, **variables):
    """Gives the command's process and the run's folder."""
    environment = {name: value for name, value in os.environ.items() if name != "ATP_SCENARIO"} | {
        "COMPOSE_PROJECT_NAME": PROJECT,
        "ATP_NETWORK": unused_prefix(),
        "ATP_PORT": str(unused_port()),
        "ATP_RESULTS": str(results),
        "ATP_RUN": "run",
        "ATP_OPTIONS": "",
        **variables,
    }
    with subprocess.Popen([ROOT / command[0], *command[1:]], env=environment) as process:
        try:
            yield process, results / "run"
        finally:
            process.kill()
            for name in containers("status=paused"):
                docker("unpause", name)
            # Docker 20.10 may miscount a network's members, and then refuses to remove it.
            down = [ROOT / "scripts/compose", "down", "--timeout", "1"]
            subprocess.run(down, env=environment, check=False, timeout=300)


def unused_port():
    with socket.create_server(("127.0.0.1", 0)) as listener:
        return listener.getsockname()[1]


@cache
def unused_prefix():
    taken = docker("network", "inspect", *docker("network", "ls", "--quiet").split())
    first = 100 + os.getpid() % 100
    return next(f"10.{number}" for number in range(first, 256) if f'"10.{number}.' not in taken)


def containers(*filters):
    filters = (f"label=com.docker.compose.project={PROJECT}", *filters)
    return docker("ps", "--all", "--quiet", *(f"--filter={each}" for each in filters)).split()


def container(service):
    (found,) = containers(f"label=com.docker.compose.service={service}")
    return found


def test_a_plain_up_runs_the_demo_to_its_verdict_and_ends_by_itself(tmp_path):
    def attempt(_):
        with started(tmp_path / "results", "scripts/compose", "up") as (up, folder):
            wait_until(lambda: up.poll() is not None or (folder / "nodes.json").exists(), 300)
            users = {
                line.split()[0]
                for name in containers()
                for line in docker("top", name, "-o", "uid,pid").splitlines()[1:]
            }
            assert up.wait(timeout=480) == 0
            ended = json.loads(docker("inspect", *containers()))
        summary = json.loads((folder / "summary.json").read_text())
        statuses = {
            each["Config"]["Labels"]["com.docker.compose.service"]: each["State"]["ExitCode"]
            for each in ended
        }
        assert statuses == dict.fromkeys(NODES, 0) | {"bench": STATUSES[summary["verdict"]]}
        assert users
        assert "0" not in users
        assert {path.stat().st_uid for path in folder.rglob("*")} == {ROOT.stat().st_uid or 10001}
        assert {path.stem for path in (folder / "logs").iterdir()} == set(NODES)
        assert (summary["scenario"], summary["mode"]) == ("demo", "realtime")
        with unless_stalled(summary):
            assert (summary["verdict"], summary["stops_served"]) == ("pass", 3)
            assert [fault["action"] for fault in summary["faults"]] == ["kill end1.cpu2"]

    judge_unless_stalled(attempt, attempts=1)


TWO_TRAINS = """
description = "Two trains set off from two stations, and one of the second's CPUs is killed."
duration = "20 s"
trains = [{ service = "from_cedar" }, { service = "all_stations", start = "0 s" }]
events = [{ at = "10 s", do = "kill t2.end1.cpu2" }]
expect = [{ then = "train.speed_kmh > 5" }, { then = "t2.train.speed_kmh > 5" }]
"""


def test_two_trains_pass_under_the_file_that_is_written_for_them(tmp_path):
    file, results = tmp_path / "two.yml", tmp_path / "results"
    assert atp("compose", "--trains", "2", "--out", file).returncode == 0
    results.mkdir()
    (results / "two.toml").write_text(TWO_TRAINS)
    variables = {"COMPOSE_FILE": str(file), "ATP_SCENARIO": "runs/two.toml"}

    def attempt(_):
        with started(results, "scripts/compose", "up", **variables) as (up, folder):
            assert up.wait(timeout=480) == 0
        summary = json.loads((folder / "summary.json").read_text())
        assert {path.stem for path in (folder / "logs").iterdir()} == set(nodes_of(2))
        assert (folder / "report.html").exists()
        with unless_stalled(summary):
            assert summary["verdict"] == "pass"
            assert [fault["action"] for fault in summary["faults"]] == ["kill t2.end1.cpu2"]

    judge_unless_stalled(attempt, attempts=1)


class Operator:
    """Watches a run. What it waited for in vain is judged later, when the stalls are known."""

    def __init__(self, folder):
        self.folder = folder
        self.missed = None
        ask(folder, {"ask": "status"}, patience_s=300)  # It is answered once the nodes are up.

    def sees(self, what, condition, within_s=15):
        deadline_s = time.monotonic() + within_s
        while self.missed is None and not condition(status := ask(self.folder, {"ask": "status"})):
            if time.monotonic() > deadline_s:
                self.missed = f"{what}: {status}"
            time.sleep(0.2)

    def sees_node(self, name, field, value):
        self.sees(f"{name} {value}", lambda status: status["nodes"][name][field] == value)

    def sees_running(self):
        """Under authority and gaining speed, so that no station stop is at hand."""
        speeds_kmh = [inf]

        def gains_speed(status):
            train = status["train"]
            speeds_kmh.append(train["speed_kmh"] if train and train["automatic"] else inf)
            return 20 < speeds_kmh[-2] < speeds_kmh[-1] - 0.2 < inf

        self.sees("a run", gains_speed, 90)


def press(action):
    """As a button of the live page does, through the one published port."""
    bench = container("bench")
    log = subprocess.check_output(["docker", "logs", bench], stderr=subprocess.STDOUT, text=True)
    page, address = re.search(r"Watch at (http://(127\.0\.0\.1:\d+)/\S+/)", log).groups()
    assert [line.split()[-1] for line in docker("port", bench).splitlines()] == [address]
    request = Request(f"{page}action", json.dumps({"action": action}).encode())
    build_opener(ProxyHandler({})).open(request, timeout=30).close()


def disturb(folder):
    operator, radio = Operator(folder), f"{PROJECT}_radio"
    operator.sees("motion", lambda status: status["train"] and status["train"]["speed_kmh"] > 1)

    docker("kill", container("end1.cpu2"))
    operator.sees_node("end1.cpu2", "state", "dead")
    operator.sees_node("end1.cpu1", "led", "ERR_SYNCH")
    docker("start", container("end1.cpu2"))
    operator.sees_node("end1.cpu2", "state", "up")
    docker("exec", container("bench"), "atp", "fault", "reboot", "end1")
    operator.sees_node("end1.cpu1", "led", "RUNNING")

    docker("pause", container("end1.ccnv"))
    operator.sees_node("end1.ccnv", "state", "paused")
    docker("unpause", container("end1.ccnv"))
    operator.sees_node("end1.ccnv", "state", "up")

    press("pause lc for 3s")
    operator.sees_node("lc", "state", "paused")
    operator.sees_node("lc", "state", "up")
    docker("restart", container("lc"))
    operator.sees_node("lc", "state", "up")

    operator.sees_running()
    docker("network", "disconnect", radio, container("zc"))
    operator.sees("the brake", lambda status: status["train"]["emergency_brake"])
    operator.sees("a stop", lambda status: status["train"]["speed_kmh"] == 0, 30)
    docker("network", "connect", radio, container("zc"))
    operator.sees("no fault", lambda status: not status["faults"])
    operator.sees("motion", lambda status: status["train"]["speed_kmh"] > 1, 30)
    assert "end1.cpu1" in atp("status", "--run", folder).stdout
    return operator.missed


def test_what_is_done_to_the_containers_is_noticed_and_met_with_the_right_reaction(tmp_path):
    def attempt(number):
        command = ("scripts/integration", "--project", "demo", "--duration", "5 min")
        with started(tmp_path / str(number), *command) as (integration, folder):
            wait_until(lambda: integration.poll() is not None or is_in_progress(folder), 300)
            missed = disturb(folder)
            docker("kill", "--signal", "INT", container("bench"))
            status = integration.wait(timeout=120)
            assert containers() == []
        summary = json.loads((folder / "summary.json").read_text())
        assert status == STATUSES[summary["verdict"]]
        with unless_stalled(summary):
            assert missed is None
            assert [fault["action"] for fault in summary["faults"]] == [
                "kill end1.cpu2",
                "restart end1.cpu2",
                "reboot end1",
                "pause end1.ccnv",
                "pause lc for 3s",
                "kill lc",
                "restart lc",
                "disconnect zc from radio",
            ]
            assert "2" in {row[FOLLOWED] for row in signal_rows(folder, FOLLOWED)}
        cut_s = summary["faults"][-1]["time_s"]
        assert_no(summary, "emergency_brakes", before_s=cut_s)
        with unless_stalled(summary, cut_s + 5.5, timed_from_s=cut_s):
            assert 0 < summary["emergency_brakes"][0]["time_s"] - cut_s <= 5.5
        with unless_stalled(summary):
            assert len(summary["emergency_brakes"]) == 1

    judge_unless_stalled(attempt)


DISTURBED = (
    *("--project", "demo", "--duration", "40s"),
    *("--event", "10s: corrupt end1.ccnv->end1.viom 10% for 5s"),
    *("--event", "15s: slide 40% for 3s"),
    *("--event", "25s: flip end1.cpu1.teeth_counter bit 7"),
    *("--event", "30s: reboot end1"),
)


@pytest.mark.parametrize(("mode", "supervision"), [("sim", "etcs"), ("lockstep", "cbtc")])
def test_the_image_is_compiled_and_records_what_plain_python_does(tmp_path, mode, supervision):
    options = (*DISTURBED, "--supervision", supervision)
    script = 'atp run --out /tmp/compiled "$@" >&2; tar -C /tmp -c compiled'
    image = os.environ.get("ATP_IMAGE", "atp-runtime")
    command = ["docker", "run", "--rm", "--network=none", image, "sh", "-c", script, "sh"]
    archive = subprocess.check_output([*command, *options, "--mode", mode], timeout=600)
    subprocess.run(["tar", "-C", tmp_path, "-x"], input=archive, check=True)
    atp("run", *options, "--mode", "sim", "--out", tmp_path / "plain")

    folders = tmp_path / "plain", tmp_path / "compiled"
    plain, compiled = (json.loads((each / "summary.json").read_text()) for each in folders)
    assert (plain["build"], compiled["build"]) == ("plain", "compiled")
    assert (compiled["simulated_s"], compiled["digest"]) == (40, plain["digest"])
    expected, found = map(Recording, folders)
    assert found.layouts == expected.layouts
    for ours, theirs in zip(found.journalled_samples(), expected.journalled_samples(), strict=True):
        assert ours == theirs
