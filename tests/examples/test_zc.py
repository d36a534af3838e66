"""The example ZC: its logic over the whole line in virtual time, then the program itself."""

import ast
import json
import runpy
import subprocess
import sys
from pathlib import Path

import msgpack
import pytest

from atp_bench.run.handout import handout
from atp_bench.run.node_links import unpack_samples
from cpu_emul.node import Node, Outgoing, next_tick_ms
from cpu_emul.runner import host
from net.transports.networks import Networks
from net.vocabulary import GROUND_TICK_MS
from tests.system.bench import problems, run, running, signal_rows
from tests.system.stalls import assert_no, judge_unless_stalled, unless_stalled

PROGRAM = Path(__file__).parents[2] / "examples/zc.py"


class ExampleNode(Node):
    def __init__(self, context, site):
        super().__init__(context)
        as_read = json.loads(json.dumps(handout("zc", site, Networks("127.1"))))
        self.controller = runpy.run_path(str(PROGRAM))["ZoneController"](as_read)
        self.inbox = []

    def step(self, now_ms, frames):
        self.inbox += frames
        if now_ms < self.wake_ms:
            return []
        self.wake_ms = next_tick_ms(now_ms, GROUND_TICK_MS)
        sent, self.inbox = self.controller.tick(now_ms, self.inbox), []
        self.samples += unpack_samples("zc", [msgpack.packb(self.controller.sample(now_ms))])
        return [Outgoing(*each) for each in sent]


@pytest.fixture
def in_place_of_ours(monkeypatch):
    make_ours = host.make_node

    def make_node(context, site, *rest):
        is_zc = context.spec.name == "zc"
        return ExampleNode(context, site) if is_zc else make_ours(context, site, *rest)

    monkeypatch.setattr(host, "make_node", make_node)


def test_it_imports_nothing_of_ours():
    nodes = list(ast.walk(ast.parse(PROGRAM.read_text())))
    imported = {each.name for node in nodes if isinstance(node, ast.Import) for each in node.names}
    imported |= {node.module for node in nodes if isinstance(node, ast.ImportFrom)}
    assert imported - sys.stdlib_module_names == {"crcmod", "msgpack", "zmq"}


@pytest.mark.slow
@pytest.mark.exhaustive
@pytest.mark.usefixtures("in_place_of_ours")
def test_it_drives_the_train_through_the_demo_line(tmp_path):
    summary = run(tmp_path, "demo")
    assert (problems(summary), summary.emergency_brakes, summary.stops_served) == ([], [], 3)
    assert signal_rows(tmp_path, "zc.rejected_frames")[-1]["zc.rejected_frames"] == "0"


@pytest.mark.usefixtures("in_place_of_ours")
def test_it_holds_the_train_at_a_signal_at_danger_and_counts_damaged_frames(tmp_path):
    events = ["1s: hold signal S1", "1s: corrupt end1.ccnv->zc 20%"]
    summary = run(tmp_path, events=events, duration_ms=45_000)
    last = signal_rows(tmp_path, "train.front_m", "zc.authority_m", "zc.rejected_frames")[-1]
    assert problems(summary) == []
    assert float(last["train.front_m"]) < float(last["zc.authority_m"]) == 100
    assert int(last["zc.rejected_frames"]) > 0


@pytest.mark.realtime
def test_as_a_program_it_gives_the_authority_under_which_the_train_runs(tmp_path):
    def attempt(number):
        out = tmp_path / str(number)
        with (
            subprocess.Popen([sys.executable, "-I", PROGRAM, out / "outside/zc.json"]) as program,
            running(out, "--project", "demo", "--outside", "zc", "--duration", "30s") as (bench, _),
        ):
            summary = json.loads(bench.communicate(timeout=120)[0])
            assert program.wait(timeout=30) == 0
        assert_no(summary, "emergency_brakes")
        assert summary["verdict"] == "pass"
        last = signal_rows(out, "train.automatic", "train.speed_kmh")[-1]
        with unless_stalled(summary):
            assert last["train.automatic"] == "1"
            assert float(last["train.speed_kmh"]) > 30

    judge_unless_stalled(attempt)
