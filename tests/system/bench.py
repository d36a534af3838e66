"""Whole runs, in this process or through the `atp` command."""

import csv
import io
import json
import os
import subprocess
import sys
import time
from contextlib import contextmanager
from pathlib import Path

from atp_bench.recording.export import export_csv
from atp_bench.run.execute import execute
from atp_bench.scenario.file import load_scenario, plain_scenario, with_events
from cpu_emul.samples import SAMPLE_TYPES
from net import codec
from net.topology import NODES

ATP = str(Path(sys.executable).with_name("atp"))


def run(out, scenario=None, events=(), mode="sim", **overrides):
    chosen = load_scenario(scenario) if scenario else plain_scenario()
    return execute(with_events(chosen._replace(mode=mode, **overrides), events), out)


def problems(summary):
    return [*summary.violations, *(check for check in summary.expectations if not check.passed)]


def signal_rows(folder, *signals):
    out = io.StringIO()
    export_csv(Path(folder), signals, out)
    return list(csv.DictReader(out.getvalue().splitlines()))


def sample_of(node, row):
    """The sample that a recording holds as that row."""
    return codec.unpack(SAMPLE_TYPES[NODES[node].role], codec.pack(row))


def atp(*arguments, cwd=None):
    command = [ATP, *map(str, arguments)]
    return subprocess.run(
        command, capture_output=True, text=True, cwd=cwd, timeout=600, check=False
    )


@contextmanager
def running(out, *arguments):
    """`atp run` in the background, with its nodes' process ids once they are all up."""
    command = [ATP, "run", "--json", "--out", str(out), *arguments]
    with subprocess.Popen(command, stdout=subprocess.PIPE, text=True) as bench:
        try:
            wait_until(lambda: (out / "nodes.json").exists() or bench.poll() is not None)
            nodes = json.loads((out / "nodes.json").read_text())
            yield bench, {name: node["pid"] for name, node in nodes.items()}
        finally:
            bench.kill()


def wait_until(condition, patience_s=120):
    deadline_s = time.monotonic() + patience_s
    while not condition():
        if time.monotonic() > deadline_s:
            raise TimeoutError
        time.sleep(0.05)


def is_alive(pid):
    """An orphan that nobody has reaped yet is dead."""
    try:
        os.kill(pid, 0)
        return Path(f"/proc/{pid}/stat").read_text().rpartition(")")[2].split()[0] != "Z"
    except ProcessLookupError:
        return False
    except FileNotFoundError:
        return not Path("/proc/self").exists()
