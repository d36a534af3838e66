"""Whether a train costs more when there are many."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final

import psutil

from atp_bench.errors import BenchError
from atp_bench.run.mode import Mode
from atp_bench.run.run import Run
from benchmarks.figure import Figure, Workload
from benchmarks.gauge import BYTES_PER_MB, gauged_run
from benchmarks.long_lines import repeated, with_trains

_FEW: Final = 2
_MANY: Final = 20


def trains(workload: Workload) -> Iterator[Figure]:
    """The few run first, since memory that Python has freed stays resident."""
    with TemporaryDirectory(prefix="atp-benchmark-") as scratch:
        folder = Path(scratch)
        line = repeated(None, 2, folder)
        idle_mb = psutil.Process().memory_info().rss / BYTES_PER_MB
        cpu_ms, memory_mb = {}, {}
        for count in (_FEW, _MANY):
            with_trains(line, count).write(folder / str(count), {})
            scenario = workload.service(Mode.SIM)
            scenario = scenario._replace(project=str(folder / str(count)), line=None)
            run, _ = gauged_run(scenario, _check_all_are_on_the_line)
            cpu_ms[count] = run.cycle_cpu_ms / count
            memory_mb[count] = (run.last.memory_mb - idle_mb) / count
    for name, each in (("CPU ms a cycle", cpu_ms), ("MB", memory_mb)):
        yield Figure(f"{name} for each of {_FEW} trains", each[_FEW])
        yield Figure(f"For each of {_MANY}", each[_MANY])
        yield Figure("Their ratio", each[_MANY] / each[_FEW], "At most 1.25")


def _check_all_are_on_the_line(run: Run) -> None:
    for account in run.ledger.accounts:
        if account.train is None or account.train.has_left:
            raise BenchError(f"train {account.number} is not on the line at {run.time_ms} ms")
