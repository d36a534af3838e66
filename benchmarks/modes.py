"""One run in each of the three modes. An aim in brackets is a ratio to the named commit."""

from collections.abc import Iterator

from atp_bench.run.mode import Mode
from benchmarks.figure import Figure, Workload
from benchmarks.gauge import gauged_run


def sim(workload: Workload) -> Iterator[Figure]:
    return _virtual(workload, Mode.SIM, "(1.5) plain, (5) compiled")


def lockstep(workload: Workload) -> Iterator[Figure]:
    return _virtual(workload, Mode.LOCKSTEP, "(1.4) plain")


def _virtual(workload: Workload, mode: Mode, aim: str) -> Iterator[Figure]:
    run, summary = gauged_run(workload.service(mode))
    yield Figure("Times real time", run.times_real_time, aim, has_ratio=True)
    yield Figure("CPU ms a cycle", run.cycle_cpu_ms, has_ratio=True)
    yield Figure(
        f"Digest of {summary.simulated_s:g} s", summary.digest[:12], "Equal in all builds and modes"
    )


def realtime(workload: Workload) -> Iterator[Figure]:
    run, summary = gauged_run(workload.service(Mode.REALTIME))
    yield Figure("% of one core, all processes", run.core_percent, "(0.65) or less", has_ratio=True)
    yield Figure("Largest node, MB", run.last.memory_mb, "Under 55", has_ratio=True)
    yield Figure("Emergency brakes", len(summary.emergency_brakes), "0")
    yield Figure("Host stalls", len(summary.host_stalls))
