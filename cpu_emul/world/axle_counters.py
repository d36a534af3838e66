"""The axle counters: each block is one section."""

from collections.abc import Iterable, Sequence

from cpu_emul.world.sample import Occupied
from net.messages.field import AXLES

Counts = tuple[tuple[int, int], ...]
"""Blocks, each with a number of axles."""


class AxleCounters:
    def __init__(self) -> None:
        self.read_occupied: set[int] = set()
        self.read_clear: set[int] = set()

    def count(self, trains: Iterable[Sequence[Occupied]]) -> Counts:
        counts: dict[int, int] = {}
        for train in trains:
            for block, axles in axles_of(train):
                if block not in self.read_occupied and block not in self.read_clear:
                    counts[block] = counts.get(block, 0) + axles
        return tuple(sorted(counts.items()))


def axles_of(train: Sequence[Occupied]) -> Counts:
    """They are spread evenly, but every block that the train reaches into has one."""
    length_m = sum(part.high_m - part.low_m for part in train)
    spare, counts = max(AXLES - len(train), 0), []
    passed_m, passed = 0.0, 0
    for part in train:
        passed_m += part.high_m - part.low_m
        share = round(spare * passed_m / length_m) - passed
        counts.append((part.block, 1 + share))
        passed += share
    return tuple(counts)
