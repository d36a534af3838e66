"""Series of bounded size, however long the run, in which no extreme is ever lost."""

from dataclasses import dataclass
from typing import Final, NamedTuple

from net.vocabulary import CYCLE_MS

MOST_BUCKETS: Final = 2000
MOST_SPANS: Final = 500


class Point(NamedTuple):
    time_ms: int
    value: float | None
    """None breaks the line."""
    position_m: float = 0.0


class Curve:
    """Keeps the least and the greatest value of each stretch of time, and a gap if it has one.

    When the stretches grow too many, each two become one.
    """

    def __init__(self, most_buckets: int = MOST_BUCKETS) -> None:
        self._most_buckets = most_buckets
        self._width_ms = CYCLE_MS
        self._buckets: dict[int, list[Point]] = {}

    @property
    def points(self) -> list[Point]:
        return [point for bucket in self._buckets.values() for point in bucket]

    def add(self, point: Point) -> None:
        self._place(point)
        while len(self._buckets) > self._most_buckets:
            points, self._buckets = self.points, {}
            self._width_ms *= 2
            for each in points:
                self._place(each)

    def _place(self, point: Point) -> None:
        bucket = self._buckets.setdefault(point.time_ms // self._width_ms, [])
        bucket.append(point)
        if len(bucket) > 2:
            values = [(each.value, at) for at, each in enumerate(bucket) if each.value is not None]
            gaps = [at for at, each in enumerate(bucket) if each.value is None]
            kept = {min(values)[1], max(values)[1]} if values else set()
            bucket[:] = [bucket[at] for at in sorted(kept.union(gaps[:1]))]


class State(NamedTuple):
    gravity: int
    """Of two states that must share a span, the graver is shown."""
    name: str
    detail: str = ""


@dataclass(slots=True)
class Span:
    from_ms: int
    to_ms: int
    state: State


class Lane:
    """The states of one thing over time. When the spans grow too many, the shortest are joined."""

    def __init__(self, most_spans: int = MOST_SPANS) -> None:
        self.spans: list[Span] = []
        self._most_spans = most_spans

    def mark(self, from_ms: int, to_ms: int, state: State) -> None:
        if self.spans and self.spans[-1].state == state:
            self.spans[-1].to_ms = to_ms
            return
        if self.spans:
            self.spans[-1].to_ms = from_ms
        self.spans.append(Span(from_ms, to_ms, state))
        if len(self.spans) > self._most_spans:
            self._coarsen()

    def skip(self, to_ms: int) -> None:
        """Over a gap in the recording, in a state that is not drawn."""
        self.mark(self.spans[-1].to_ms if self.spans else 0, to_ms, State(-1, "not recorded"))

    def _coarsen(self) -> None:
        """The last span is still growing, so it stays as it is."""
        *closed, last = self.spans
        width_ms = 4 * (last.from_ms - closed[0].from_ms) / self._most_spans
        self.spans = closed[:1]
        for span in closed[1:]:
            before = self.spans[-1]
            if span.to_ms - before.from_ms <= width_ms:
                before.to_ms, before.state = span.to_ms, max(before.state, span.state)
            else:
                self.spans.append(span)
        self.spans.append(last)
