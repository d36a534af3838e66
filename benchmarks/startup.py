"""How soon the command answers, and how soon the nodes are up."""

import time
from collections.abc import Iterator
from statistics import median
from typing import Final

from atp_bench.run.mode import Mode
from benchmarks.command import timed_atp
from benchmarks.figure import Figure, Workload
from benchmarks.gauge import gauged_run

_REPEATS: Final = 5


def startup(workload: Workload) -> Iterator[Figure]:
    help_s = median(timed_atp("--help").wall_s for _ in range(_REPEATS))
    yield Figure("`atp --help`, s", help_s, "0.3 or less", has_ratio=True)

    scenario = workload.service(Mode.LOCKSTEP)
    started_s = time.monotonic()
    run, _ = gauged_run(scenario)
    up_s = run.first.wall_s - started_s
    yield Figure("Project built and 14 nodes up, s", up_s, "5 or less", has_ratio=True)
