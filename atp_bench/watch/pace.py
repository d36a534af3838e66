"""Holds virtual time back, so that a person can follow it."""

import time
from collections.abc import Callable
from math import inf
from typing import Final

from net.vocabulary import CYCLE_MS

PACES: Final = {"quarter": 0.25, "real": 1.0, "fourfold": 4.0, "full": inf}
"""Seconds of the run in a second of the host."""


class Pacer:
    def __init__(
        self,
        now_s: Callable[[], float] = time.monotonic,
        sleep: Callable[[float], None] = time.sleep,
    ) -> None:
        self.pace = "real"
        """A key of PACES. Any thread may set it."""
        self._now_s, self._sleep = now_s, sleep
        self._due_s = -inf

    def await_cycle_end(self) -> None:
        """Time that a slow cycle has lost is not made up with a rush."""
        now_s = self._now_s()
        self._due_s = max(now_s, self._due_s + CYCLE_MS / 1000 / PACES[self.pace])
        self._sleep(self._due_s - now_s)
