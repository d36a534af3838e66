"""A campaign on one core and on two."""

import json
from collections.abc import Iterator
from tempfile import TemporaryDirectory
from typing import Final

from benchmarks.command import timed_atp
from benchmarks.figure import Figure, Workload

_RUNS: Final = 8


def campaign(workload: Workload) -> Iterator[Figure]:
    """The same seeds both times. The workers' start-up counts."""
    rates = []
    for jobs, cores in ((1, "one core"), (2, "two cores")):
        with TemporaryDirectory(prefix="atp-benchmark-") as folder:
            done = timed_atp(
                *("campaign", "--json", "--shrink=0", f"--jobs={jobs}", f"--out={folder}"),
                f"--runs={max(2, round(_RUNS * workload.scale))}",
                f"--duration={workload.duration_ms}ms",
                f"--line={workload.track}" if workload.track else "--project=demo",
            )
        report = json.loads(done.output)
        rates.append(report["simulated_s"] / report["wall_s"])
        yield Figure(f"Times real time, {cores}", rates[-1])
    yield Figure("Two cores over one", rates[1] / rates[0], "1.8 or more")
