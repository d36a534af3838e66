"""The journey of a train that has the line to itself, cycle by cycle."""

from bisect import bisect_left
from collections.abc import Sequence
from typing import NamedTuple

from atp_bench.run.run import Run
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.train.sample import TrainSample
from net.vocabulary import CYCLES_PER_SECOND


class Moment(NamedTuple):
    run_m: float
    """Since the start, in either direction."""
    speed_m_s: float
    front_m: float
    stops_served: int
    doubt_ahead_m: float
    doubt_behind_m: float
    """How far beyond and short of the true place its ATP takes it that it may be."""


def moment_of(run: Run, train: TrainSample) -> Moment:
    """The ATO heeds the less certain core, and the ZC the more certain one."""
    sign = 1 if train.front_m > train.rear_m else -1
    offsets_m = [
        sorted(sign * (each - train.front_m) for each in (cpu.front_min_m, cpu.front_max_m))
        for _, cpu in run.samples
        if isinstance(cpu, CpuSample)
        and cpu.front_min_m is not None
        and cpu.front_max_m is not None
    ]
    return Moment(
        run.account.distance_m,
        train.speed_kmh / 3.6,
        train.front_m,
        train.stops_served,
        max((ahead_m for _, ahead_m in offsets_m), default=0.0),
        min((-behind_m for behind_m, _ in offsets_m), default=0.0),
    )


class LoneJourney:
    def __init__(self, moments: Sequence[Moment]) -> None:
        self.moments = moments
        self._runs_m = [each.run_m for each in moments]

    @property
    def duration_s(self) -> float:
        return (len(self.moments) - 1) / CYCLES_PER_SECOND

    def at(self, time_s: float) -> Moment:
        return self.moments[min(round(time_s * CYCLES_PER_SECOND), len(self.moments) - 1)]

    def time_s_at(self, run_m: float) -> float:
        """When it had first run so far, or else when it ended."""
        index = bisect_left(self._runs_m, run_m)
        if not 0 < index < len(self._runs_m):
            return self.duration_s if index else 0.0
        before_m, after_m = self._runs_m[index - 1 : index + 1]
        return (index - (after_m - run_m) / (after_m - before_m)) / CYCLES_PER_SECOND

    def standing_s(self, from_s: float, to_s: float) -> list[float]:
        """The times in between at which it stood."""
        cycles = range(round(from_s * CYCLES_PER_SECOND), round(to_s * CYCLES_PER_SECOND))
        times_s = (cycle / CYCLES_PER_SECOND for cycle in cycles)
        return [time_s for time_s in times_s if self.at(time_s).speed_m_s == 0]
