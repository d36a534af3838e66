"""A node's own clock, which a fault may make run fast or slow."""

from typing import Final

from cpu_emul.node import NEVER_MS
from net.records import Record

PPM: Final = 1_000_000


class DriftClock(Record):
    """The command that sets the clock's rate. Any node takes it."""

    drift_ppm: int


class NodeClock:
    """It never jumps: when a drift ends, the clock keeps what it has gained or lost."""

    def __init__(self) -> None:
        self.has_drifted = False
        self._rate_ppm = PPM
        self._since_ms = self._own_since_ms = 0

    def obey(self, now_ms: int, command: DriftClock) -> None:
        self._since_ms, self._own_since_ms = now_ms, self.own_ms(now_ms)
        self._rate_ppm = PPM + command.drift_ppm
        self.has_drifted = True

    def own_ms(self, run_ms: int) -> int:
        """What the clock reads at that time of the run."""
        return self._own_since_ms + (run_ms - self._since_ms) * self._rate_ppm // PPM

    def run_ms(self, own_ms: int) -> int:
        """The first time of the run at which the clock reads that much."""
        if own_ms >= NEVER_MS:
            return NEVER_MS
        return self._since_ms - (self._own_since_ms - own_ms) * PPM // self._rate_ppm
