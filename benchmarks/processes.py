"""The two modes with a process for each node, beside empty nodes on the same transport."""

import time
from collections.abc import Iterator
from contextlib import AbstractContextManager, closing, contextmanager
from pathlib import Path
from statistics import quantiles
from tempfile import TemporaryDirectory
from typing import Final
from unittest.mock import patch

from atp_bench.run.lockstep_crew import LockstepCrew
from atp_bench.run.mode import Mode
from atp_bench.run.processes import Processes
from atp_bench.run.realtime import RealtimeStage
from atp_bench.run.run import Run
from benchmarks.figure import Figure, Workload
from benchmarks.gauge import Stretch, gauged_run, take_reading
from cpu_emul.node import RunOptions
from cpu_emul.runner.folders import Folders
from net.topology import NODES
from net.vocabulary import CYCLE_MS

_BARRIERS_PER_CYCLE: Final = 3


def lockstep(workload: Workload) -> Iterator[Figure]:
    real, summary = gauged_run(workload.service(Mode.LOCKSTEP, 300))
    empty = _empty_lockstep(workload.scaled_ms(300))
    share = real.times_real_time / empty.times_real_time
    yield Figure("times real time", real.times_real_time, "6 or more")
    yield Figure("times real time, empty nodes", empty.times_real_time)
    yield Figure("% of the empty nodes' rate", 100 * share, "40 or more")
    yield Figure("CPU ms a cycle", real.cycle_cpu_ms)
    yield Figure("CPU ms a cycle, empty nodes", empty.cycle_cpu_ms)
    yield Figure("digest", summary.digest[:12], "equal")


def realtime(workload: Workload) -> Iterator[Figure]:
    cycles_ms: list[float] = []

    def collect_times(run: Run) -> None:
        if run.is_over:
            for path in run.folder.for_nodes.logs.glob("*.cpu?.times"):
                cycles_ms.extend(int(line) / 1e6 for line in path.read_text().split())

    with _nodes("timed"):
        real, summary = gauged_run(workload.service(Mode.REALTIME, 600), collect_times)
    empty = _empty_realtime(workload.scaled_ms(30))
    percentiles_ms = quantiles(cycles_ms, n=100, method="inclusive")
    yield Figure("seconds run", summary.simulated_s, "600")
    yield Figure("% of one core", real.core_percent, "under 60")
    yield Figure("% of one core, empty nodes", empty.core_percent)
    yield Figure("a CPU's cycle, median ms", percentiles_ms[49])
    yield Figure("a CPU's cycle, 99th percentile ms", percentiles_ms[98], "under 5")
    yield Figure("emergency brakes", len(summary.emergency_brakes), "0")
    yield Figure("host stalls", len(summary.host_stalls))
    yield Figure("largest node MB", real.last.memory_mb, "50 or less")
    yield Figure("largest node MB, empty nodes", empty.last.memory_mb)


@contextmanager
def empty_crew() -> Iterator[tuple[LockstepCrew, float]]:
    """With the seconds that its processes took to come up."""
    with _nodes("empty"), _scratch() as folders:
        started_s = time.monotonic()
        with closing(LockstepCrew(folders, RunOptions())) as crew:
            crew.start(list(NODES), 0, ())
            yield crew, time.monotonic() - started_s


def _empty_lockstep(duration_ms: int) -> Stretch:
    with empty_crew() as (crew, _):
        first = take_reading(0, crew.pids.values())
        for now_ms in range(0, duration_ms, CYCLE_MS):
            for _ in range(_BARRIERS_PER_CYCLE):
                crew.step(now_ms, dict.fromkeys(NODES, ()))
        return Stretch(first, take_reading(duration_ms, crew.pids.values()))


def _empty_realtime(duration_ms: int) -> Stretch:
    with (
        _nodes("empty"),
        _scratch() as folders,
        closing(RealtimeStage(Processes(folders, realtime=True), RunOptions())) as stage,
    ):
        stage.start()
        first = take_reading(stage.advance().time_ms, stage.pids.values())
        while stage.advance().time_ms < duration_ms:
            pass
        return Stretch(first, take_reading(duration_ms, stage.pids.values()))


def _nodes(kind: str) -> AbstractContextManager[object]:
    return patch.object(Processes, "PROGRAM", ("-m", "benchmarks.node", kind))


@contextmanager
def _scratch() -> Iterator[Folders]:
    with TemporaryDirectory(prefix="atp-benchmark-") as folder:
        yield Folders(Path(folder), Path(folder))
