"""Availability, reaction times and cycle times, from the samples of each cycle."""

import time
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from typing import Final

from atp_bench.soak.cores import Cores
from atp_bench.soak.figures import Period
from atp_bench.soak.histogram import Histogram
from atp_bench.soak.series import Series
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.ports import Out
from net.topology import unprefixed
from net.vocabulary import CYCLE_MS, End

_PERIOD_S: Final = 5
_FRESH_MS: Final = 3 * CYCLE_MS
"""In real time a cycle's samples may reach the bench after the train's next."""


@dataclass(slots=True)
class _Train:
    cores: Cores
    followed: dict[str, End] = field(default_factory=dict)
    """The core that each VIOM last followed with the brake released."""
    braked: bool = True
    in_service: bool = False

    def since_refusal_ms(self, now_ms: int, cores: Iterable[End]) -> int:
        """From the first cycle that did not grant. With none yet, the cause lies elsewhere."""
        return now_ms - min(map(self.cores.granted_ms, cores), default=now_ms) - CYCLE_MS


class Gauges:
    def __init__(self, cores: Sequence[Cores], *, realtime: bool) -> None:
        """It takes the cores of each train, and its figures are of all trains together."""
        self.brake_reaction_ms = Histogram()
        self.takeover_ms = Histogram()
        self.cycle_ms = Histogram()
        self._trains = [_Train(each) for each in cores]
        self._realtime = realtime
        self._cycle_ended_s: float | None = None
        self._closed = Series(Period.joined)
        self._period = Period(0.0, 0.0)

    @property
    def periods(self) -> list[Period]:
        """They cover all the time so far."""
        return [*self._closed.points, self._period]

    @property
    def availability(self) -> float | None:
        return self._share(sum(period.available_cycles for period in self.periods))

    @property
    def redundancy(self) -> float | None:
        return self._share(sum(period.redundant_cycles for period in self.periods))

    def observe_cycle(self, samples: Iterable[tuple[str, Sample]]) -> None:
        for name, sample in samples:
            number, node = unprefixed(name)
            train = self._trains[number - 1]
            if isinstance(sample, CpuSample):
                train.cores.observe(node, sample)
                if self._realtime and sample.sampled_ms is not None:
                    self._note_cycle(sample.time_ms - sample.sampled_ms)
            elif isinstance(sample, ViomSample):
                self._observe_viom(train, node, sample)
            elif isinstance(sample, TrainSample):
                self._observe_train(train, sample)
        if not self._realtime:
            before_s, self._cycle_ended_s = self._cycle_ended_s, time.perf_counter()
            if before_s is not None:
                self._note_cycle(1000 * (self._cycle_ended_s - before_s))

    def note_incidents(self, emergency_brakes: int, stall_s: float) -> None:
        self._period.emergency_brakes += emergency_brakes
        self._period.longest_stall_ms = max(self._period.longest_stall_ms, round(1000 * stall_s))

    def _share(self, cycles: int) -> float | None:
        total = sum(period.cycles for period in self.periods)
        return round(cycles / total, 5) if total else None

    def _note_cycle(self, length_ms: float) -> None:
        self.cycle_ms.add(length_ms)
        self._period.longest_cycle_ms = max(self._period.longest_cycle_ms, round(length_ms, 2))

    def _observe_viom(self, train: _Train, node: str, viom: ViomSample) -> None:
        # To fall back on a core that has long been braking is no takeover, and no slow reaction.
        if viom.followed_core is None or viom.ports & Out.EBRD != Out.EBRD:
            return
        core = End(viom.followed_core)
        before, train.followed[node] = train.followed.get(node, core), core
        if core is not before and not train.braked:
            takeover_ms = train.since_refusal_ms(viom.time_ms, [before])
            if takeover_ms >= 0:
                self.takeover_ms.add(takeover_ms)

    def _observe_train(self, train: _Train, sample: TrainSample) -> None:
        if sample.emergency_brake and not train.braked:
            # The train steps before the CPUs do, so this instant's cycle is not yet missing.
            reaction_ms = train.since_refusal_ms(sample.time_ms, train.followed.values())
            if reaction_ms > 0:
                self.brake_reaction_ms.add(reaction_ms)
        train.braked = sample.emergency_brake
        available = not (sample.emergency_brake or sample.restricted_manual)
        train.in_service |= available
        period = self._period_until(sample.time_ms / 1000)
        if train.in_service:
            period.cycles += 1
            period.available_cycles += available
            oldest_ms = min(map(train.cores.granted_ms, End))
            period.redundant_cycles += sample.time_ms - oldest_ms <= _FRESH_MS

    def _period_until(self, now_s: float) -> Period:
        period = self._period
        if now_s > period.from_s + _PERIOD_S:
            self._closed.add(period)
            self._period = Period(period.to_s, now_s)
        self._period.to_s = now_s
        return self._period
