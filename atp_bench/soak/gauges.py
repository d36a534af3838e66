"""Availability, reaction times and cycle times, from the samples of each cycle."""

import time
from collections.abc import Iterable
from typing import Final

from atp_bench.soak.cores import Cores
from atp_bench.soak.histogram import Histogram
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.ports import Out
from net.records import Record
from net.vocabulary import CYCLE_MS, End

_FRESH_MS: Final = 3 * CYCLE_MS
"""In real time a cycle's samples may reach the bench after the train's next."""


class Gauges:
    def __init__(self, cores: Cores, *, realtime: bool) -> None:
        self.brake_reaction_ms = Histogram()
        self.takeover_ms = Histogram()
        self.cycle_ms = Histogram()
        self._cores = cores
        self._realtime = realtime
        self._cycle_ended_s: float | None = None
        self._followed: dict[str, End] = {}
        """The core that each VIOM last followed with the brake released."""
        self._braked = True
        self._cycles = self._available_cycles = self._redundant_cycles = 0

    @property
    def availability(self) -> float | None:
        return round(self._available_cycles / self._cycles, 5) if self._cycles else None

    @property
    def redundancy(self) -> float | None:
        return round(self._redundant_cycles / self._cycles, 5) if self._cycles else None

    def observe_cycle(self, samples: Iterable[tuple[str, Record]]) -> None:
        for node, sample in samples:
            if isinstance(sample, CpuSample):
                self._cores.observe(node, sample)
                if self._realtime and sample.sampled_ms is not None:
                    self.cycle_ms.add(sample.time_ms - sample.sampled_ms)
            elif isinstance(sample, ViomSample):
                self._observe_viom(node, sample)
            elif isinstance(sample, TrainSample):
                self._observe_train(sample)
        if not self._realtime:
            before_s, self._cycle_ended_s = self._cycle_ended_s, time.perf_counter()
            if before_s is not None:
                self.cycle_ms.add(1000 * (self._cycle_ended_s - before_s))

    def _observe_viom(self, node: str, viom: ViomSample) -> None:
        # To fall back on a core that has long been braking is no takeover, and no slow reaction.
        if viom.followed_core is None or viom.ports & Out.EBRD != Out.EBRD:
            return
        core = End(viom.followed_core)
        before, self._followed[node] = self._followed.get(node, core), core
        if core is not before and not self._braked:
            takeover_ms = self._since_refusal_ms(viom.time_ms, [before])
            if takeover_ms >= 0:
                self.takeover_ms.add(takeover_ms)

    def _observe_train(self, train: TrainSample) -> None:
        if train.emergency_brake and not self._braked:
            # The train steps before the CPUs do, so this instant's cycle is not yet missing.
            reaction_ms = self._since_refusal_ms(train.time_ms, self._followed.values())
            if reaction_ms > 0:
                self.brake_reaction_ms.add(reaction_ms)
        self._braked = train.emergency_brake
        available = not (train.emergency_brake or train.restricted_manual)
        if available or self._cycles:
            self._cycles += 1
            self._available_cycles += available
            oldest_ms = min(map(self._cores.granted_ms, End))
            self._redundant_cycles += train.time_ms - oldest_ms <= _FRESH_MS

    def _since_refusal_ms(self, now_ms: int, cores: Iterable[End]) -> int:
        """From the first cycle that did not grant. With none yet, the cause lies elsewhere."""
        return now_ms - min(map(self._cores.granted_ms, cores), default=now_ms) - CYCLE_MS
