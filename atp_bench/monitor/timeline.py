"""Puts all observations in the order of their stamps."""

from heapq import heappop, heappush
from typing import Final

from atp_bench.monitor.evidence.since import NOT_YET_MS
from atp_bench.monitor.faults import Faults
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.records import Record

REALTIME_LAG_MS: Final = 5000
"""How long an instant waits for its samples when they come from free-running processes."""
_RANK: Final[dict[type, int]] = {CbiSample: 1, ViomSample: 3, Faults: 4}
_OTHER_RANK: Final = 2
"""Within an instant, causes go before their effects. The trains are first."""
_RANKS: Final = 5
Observation = tuple[str, Record]


class Trains(Record):
    """Their samples of one instant."""

    time_ms: int
    samples: list[TrainSample]


class Timeline:
    def __init__(self, realtime: bool) -> None:
        self._lag_ms = REALTIME_LAG_MS if realtime else 0
        self._instants_ms: list[int] = []
        """A heap of the keys of `_held`."""
        self._held: dict[int, list[list[Observation]]] = {}
        """For each instant and rank, in the order of arrival."""

    def add(self, time_ms: int, node: str, sample: Record) -> None:
        if isinstance(sample, CpuSample) and sample.sampled_ms is not None:
            # A CPU may stamp its sample after its order has acted, but its inputs came before.
            time_ms = sample.sampled_ms
        if time_ms not in self._held:
            self._held[time_ms] = [[] for _ in range(_RANKS)]
            heappush(self._instants_ms, time_ms)
        ranks = self._held[time_ms]
        if not isinstance(sample, TrainSample):
            ranks[_RANK.get(type(sample), _OTHER_RANK)].append((node, sample))
        elif ranks[0] and isinstance(trains := ranks[0][0][1], Trains):
            trains.samples.append(sample)
        else:
            ranks[0].append((node, Trains(time_ms, [sample])))

    def settled(self, now_ms: int) -> list[Observation]:
        """Takes out the samples of the instants for which no more will come."""
        observations: list[Observation] = []
        while self._instants_ms and self._instants_ms[0] < now_ms - self._lag_ms:
            for rank in self._held.pop(heappop(self._instants_ms)):
                observations += rank
        return observations

    def rest(self) -> list[Observation]:
        return self.settled(NOT_YET_MS)
