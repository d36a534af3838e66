"""`sim`: one run on one core, and a campaign on one core and on two."""

import json
from collections.abc import Iterator
from tempfile import TemporaryDirectory
from typing import Final

from atp_bench.run.mode import Mode
from benchmarks.command import timed_atp
from benchmarks.figure import Figure, Workload
from benchmarks.gauge import gauged_run

_CAMPAIGN_RUNS: Final = 24


def sim(workload: Workload) -> Iterator[Figure]:
    run, summary = gauged_run(workload.service(Mode.SIM, 1800))
    yield Figure("seconds run", summary.simulated_s)
    yield Figure("times real time", run.times_real_time, "25 plain, 75 compiled")
    yield Figure("times real time, by CPU time", run.times_real_time * 100 / run.core_percent)
    yield Figure("CPU ms a cycle", run.cycle_cpu_ms)
    yield Figure("digest", summary.digest[:12], "equal")


def campaign(workload: Workload) -> Iterator[Figure]:
    """The same seeds both times. The workers' start-up counts."""
    rates = []
    for jobs, cores in ((1, "one core"), (2, "two cores")):
        with TemporaryDirectory(prefix="atp-benchmark-") as folder:
            done = timed_atp(
                *("campaign", "--json", "--shrink=0", f"--jobs={jobs}", f"--out={folder}"),
                f"--runs={max(2, round(_CAMPAIGN_RUNS * workload.scale))}",
                f"--duration={workload.scaled_ms(180)}ms",
                f"--line={workload.track}" if workload.track else "--project=demo",
            )
        report = json.loads(done.output)
        rates.append(report["simulated_s"] / report["wall_s"])
        yield Figure(f"times real time, {cores}", rates[-1])
        yield Figure(f"CPU s, {cores}", done.cpu_s)
    yield Figure("two cores over one", rates[1] / rates[0], "1.8 or more")
