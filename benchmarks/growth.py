"""Whether a cycle costs more on a longer line, and a longer run takes more memory."""

from collections.abc import Iterator
from pathlib import Path
from tempfile import TemporaryDirectory

from atp_bench.campaign.lines import Line
from atp_bench.run.mode import Mode
from atp_bench.run.run import Run
from atp_bench.scenario.scenario import Scenario
from benchmarks.figure import Figure, Workload
from benchmarks.gauge import gauged_run, read_now
from benchmarks.long_lines import filled, repeated


def long_line(workload: Workload) -> Iterator[Figure]:
    with TemporaryDirectory(prefix="atp-benchmark-") as scratch:
        folder = Path(scratch)
        line, tenfold = (repeated(workload.track, times, folder) for times in (1, 10))
        usual, _ = gauged_run(_service(workload, line, folder))
        for name, larger in (
            ("Cost of a cycle, on a line ten times as long", tenfold),
            ("The same, at 3,000 blocks and 7,000 beacons", filled(tenfold)),
        ):
            run, _ = gauged_run(_service(workload, larger, folder))
            yield Figure(name, run.cycle_cpu_ms / usual.cycle_cpu_ms, "1.2 or less")


def long_run(workload: Workload) -> Iterator[Figure]:
    early_mb: list[float] = []

    def read_early(run: Run) -> None:
        if not early_mb and (run.time_ms >= workload.duration_ms // 10 or run.is_over):
            early_mb.append(read_now(run).memory_mb)

    with TemporaryDirectory(prefix="atp-benchmark-") as scratch:
        line = repeated(workload.track, 10, Path(scratch))
        run, summary = gauged_run(_service(workload, line, Path(scratch)), read_early)
    yield Figure("Seconds run", summary.simulated_s)
    yield Figure("MB after a tenth of it", early_mb[0])
    yield Figure("MB at its end", run.last.memory_mb, "No more")


def _service(workload: Workload, line: Line, folder: Path) -> Scenario:
    line.write(folder / line.name, {})
    return workload.service(Mode.SIM)._replace(project=str(folder / line.name), line=None)
