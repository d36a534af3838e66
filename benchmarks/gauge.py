"""Takes the wall time, the CPU time and the memory of a run's cycles, over all its processes."""

import os
import time
from collections.abc import Callable
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

import psutil

from atp_bench.errors import BenchError
from atp_bench.run.execute import execute
from atp_bench.run.run import Run
from atp_bench.run.summary import Summary
from atp_bench.scenario.scenario import Scenario
from net.vocabulary import CYCLE_MS

BYTES_PER_MB: Final = 1_000_000


class Reading(NamedTuple):
    time_ms: int
    """The run's."""
    wall_s: float
    cpu_s: float
    """Of the bench and the nodes together."""
    memory_mb: float
    """Resident, of the largest node's process."""


def read_now(run: Run) -> Reading:
    nodes = [psutil.Process(pid) for pid in {usage.pid for usage in run.usages().values()}]
    times = [node.cpu_times() for node in nodes if node.pid != os.getpid()]
    return Reading(
        run.time_ms,
        time.monotonic(),
        time.process_time() + sum(each.user + each.system for each in times),
        max(node.memory_info().rss for node in nodes) / BYTES_PER_MB,
    )


class Stretch(NamedTuple):
    first: Reading
    last: Reading

    @property
    def simulated_s(self) -> float:
        return (self.last.time_ms - self.first.time_ms) / 1000

    @property
    def times_real_time(self) -> float:
        return self.simulated_s / (self.last.wall_s - self.first.wall_s)

    @property
    def cycle_cpu_ms(self) -> float:
        return (self.last.cpu_s - self.first.cpu_s) / self.simulated_s * CYCLE_MS

    @property
    def core_percent(self) -> float:
        return 100 * (self.last.cpu_s - self.first.cpu_s) / (self.last.wall_s - self.first.wall_s)


def gauged_run(
    scenario: Scenario, each_cycle: Callable[[Run], None] = lambda run: None
) -> tuple[Stretch, Summary]:
    """From the end of the first cycle to that of the last, with the monitor and the recording."""
    readings: list[Reading] = []

    def watch(run: Run) -> None:
        if not readings or run.is_over:
            readings.append(read_now(run))
        each_cycle(run)

    with TemporaryDirectory(prefix="atp-benchmark-") as folder:
        summary = execute(scenario, Path(folder), watch)
    if summary.verdict == "interrupted":
        raise KeyboardInterrupt
    if summary.violations:
        raise BenchError(f"a run that was to be measured failed: {summary.violations[0].message}")
    return Stretch(readings[0], readings[-1]), summary
