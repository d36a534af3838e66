"""Puts all observations in the order of their stamps."""

from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count
from typing import Final

from atp_bench.monitor.faults import Faults
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.train.sample import TrainSample
from cpu_emul.viom.sample import ViomSample
from net.records import Record

REALTIME_LAG_MS: Final = 5000
"""How long an instant waits for its samples when they come from free-running processes."""
_RANK: Final[dict[type, int]] = {TrainSample: 0, CbiSample: 1, ViomSample: 3, Faults: 4}
_OTHER_RANK: Final = 2
"""Within an instant, causes go before their effects."""


class Timeline:
    def __init__(self, realtime: bool) -> None:
        self._lag_ms = REALTIME_LAG_MS if realtime else 0
        self._arrivals = count()
        self._held: list[tuple[int, int, int, str, Record]] = []

    def add(self, time_ms: int, node: str, sample: Record) -> None:
        if isinstance(sample, CpuSample) and sample.sampled_ms is not None:
            # A CPU may stamp its sample after its order has acted, but its inputs came before.
            time_ms = sample.sampled_ms
        rank = _RANK.get(type(sample), _OTHER_RANK)
        heappush(self._held, (time_ms, rank, next(self._arrivals), node, sample))

    def settled(self, now_ms: int) -> Iterator[tuple[str, Record]]:
        """Takes out the samples of the instants for which no more will come."""
        while self._held and self._held[0][0] < now_ms - self._lag_ms:
            yield heappop(self._held)[3:]

    def rest(self) -> Iterator[tuple[str, Record]]:
        while self._held:
            yield heappop(self._held)[3:]
