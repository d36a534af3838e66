"""Step functions of a position or a speed, and the stretches of track that they are made from."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Callable, Iterable, Sequence
from math import inf
from typing import Final

from net.records import OrderedRecord, Record, replace

FAR_MM: Final = 1 << 50
"""Further than any train runs."""


class Steps(Record):
    edges: tuple[float, ...]
    values: tuple[float, ...]
    """One more than the edges: before the first, between each two, and from the last on."""

    def at(self, point: float) -> float:
        return self.values[bisect_right(self.edges, point)]

    def lowest_between(self, low: float, high: float) -> float:
        edges = self.edges
        return min(self.values[bisect_right(edges, low) : bisect_right(edges, high) + 1])

    def onward(self, point: float, sign: int) -> tuple[float, float]:
        """The value met on leaving `point` upward (1) or downward (-1), and where it ends."""
        edges = self.edges
        if sign > 0:
            index = bisect_right(edges, point)
            return self.values[index], edges[index] if index < len(edges) else inf
        index = bisect_left(edges, point)
        return self.values[index], edges[index - 1] if index else -inf


class Stretch(OrderedRecord):
    """A speed in mm/s, a gradient in per mille, or a deceleration in m/s2, along some track."""

    start_mm: int
    end_mm: int
    value: float
    until_tail_clears: bool = True

    def shifted(self, offset_mm: int) -> "Stretch":
        return replace(self, start_mm=self.start_mm + offset_mm, end_mm=self.end_mm + offset_mm)


def constant(value: float) -> Steps:
    return Steps((), (value,))


def from_table(rows: Sequence[tuple[float, float]]) -> Steps:
    """Each row's value holds up to the next row. The first also holds below its own start."""
    return Steps(tuple(start for start, _ in rows[1:]), tuple(value for _, value in rows))


def combined(first: Steps, second: Steps, operation: Callable[[float, float], float]) -> Steps:
    edges = sorted({*first.edges, *second.edges})
    values = [operation(first.at(edge), second.at(edge)) for edge in (-inf, *edges)]
    return Steps(tuple(edges), tuple(values))


def lowest_under_train(stretches: Iterable[Stretch], length_mm: int, elsewhere: float) -> Steps:
    """For each position of the front, in metres, the lowest value that holds for the train."""
    waiting = sorted(
        [
            (
                stretch.start_mm,
                stretch.end_mm + length_mm if stretch.until_tail_clears else stretch.end_mm,
                stretch.value,
            )
            for stretch in stretches
        ],
        reverse=True,
    )
    holding: list[tuple[float, int]] = []
    edges, values = [], [elsewhere]
    for edge_mm in sorted({edge_mm for each in waiting for edge_mm in each[:2]}):
        while waiting and waiting[-1][0] <= edge_mm:
            _, end_mm, value = waiting.pop()
            heapq.heappush(holding, (value, end_mm))
        while holding and holding[0][1] <= edge_mm:
            heapq.heappop(holding)
        value = holding[0][0] if holding else elsewhere
        if value != values[-1]:
            edges.append(edge_mm / 1000)
            values.append(value)
    return Steps(tuple(edges), tuple(values))
