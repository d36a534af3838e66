"""How soon the command answers, and how soon the nodes are up."""

import sys
import time
from collections.abc import Iterator
from statistics import median
from typing import Final

from atp_bench.run.mode import Mode
from benchmarks.command import timed, timed_atp
from benchmarks.figure import Figure, Workload
from benchmarks.gauge import gauged_run
from benchmarks.processes import empty_crew

_REPEATS: Final = 5


def startup(workload: Workload) -> Iterator[Figure]:
    helps = [timed_atp("--help") for _ in range(_REPEATS)]
    idles = [timed(sys.executable, "-c", "") for _ in range(_REPEATS)]
    yield Figure("atp --help, s", median(each.wall_s for each in helps), "0.3 or less")
    yield Figure("atp --help, CPU s", median(each.cpu_s for each in helps))
    yield Figure("Python alone, s", median(each.wall_s for each in idles))

    scenario = workload.service(Mode.LOCKSTEP, 0)
    started_s, cpu_s = time.monotonic(), time.process_time()
    run, _ = gauged_run(scenario)
    yield Figure("project built and 14 nodes up, s", run.first.wall_s - started_s, "5 or less")
    yield Figure("project built and 14 nodes up, CPU s", run.first.cpu_s - cpu_s)
    with empty_crew() as (_, empty_s):
        yield Figure("14 empty nodes up, s", empty_s)
