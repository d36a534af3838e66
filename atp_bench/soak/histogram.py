"""Percentiles of any number of values, in bounded memory."""

from bisect import bisect_left
from collections import Counter
from itertools import accumulate

from atp_bench.soak.figures import Percentiles
from atp_runtime.arithmetic import ceil_div


class Histogram:
    """It keeps three significant digits."""

    def __init__(self) -> None:
        self._counts: Counter[float] = Counter()

    def add(self, value: float) -> None:
        self._counts[float(f"{value:.3g}")] += 1

    @property
    def least(self) -> float:
        return min(self._counts)

    def percentiles(self) -> Percentiles | None:
        """By nearest rank, so each is a value that occurred."""
        if not self._counts:
            return None
        values = sorted(self._counts)
        ranks = list(accumulate(self._counts[value] for value in values))
        found = (
            values[bisect_left(ranks, ceil_div(ranks[-1] * permil, 1000))]
            for permil in (500, 900, 990, 999, 1000)
        )
        return Percentiles(ranks[-1], *found)
