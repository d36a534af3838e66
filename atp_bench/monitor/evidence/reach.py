"""The track that an end of authority gives a train."""

from typing import Final

from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.graph import Graph, IsOpen, Leg, turned
from cpu_emul.layout import Place
from net.messages.ground import Eoa
from net.records import Record, replace
from net.vocabulary import HALF_METRE_MM, Direction

_FURTHEST_M: Final = 10_000.0
_OVERRUN_M: Final = 100.0
"""On a loop, a place this near behind the front is one that it has passed."""


class Reach(Record):
    end: Place
    """It faces the way of the train."""
    path: tuple[Leg, ...]
    """From the true front. Empty if that is past the end."""

    @property
    def length_m(self) -> float:
        return self.path[-1].distance_to_m(self.end.abscissa_m) if self.path else 0.0


def reach_to(graph: Graph, front: Place, end: Place, is_open: IsOpen) -> Reach | None:
    """None if that end does not lie ahead."""
    passed_m = graph.ahead_m(end, front, _OVERRUN_M)
    if passed_m is not None and passed_m <= _OVERRUN_M:
        return None
    path = graph.path(front, (end,), _FURTHEST_M, is_open)
    return Reach(end, path) if path else None


def reach_of(line: Line, front: Place, eoa: Eoa) -> Reach | None:
    """An authority names no way, so it is the one that the points are set for, if any is."""
    graph, abscissa_m = line.graph, eoa.abscissa_half_m * HALF_METRE_MM / 1000
    goals = [Place(eoa.block, abscissa_m, direction) for direction in Direction]
    ahead = graph.path(front, goals, _FURTHEST_M, line.is_set)
    if behind := graph.path(turned(front), goals, _OVERRUN_M):
        passed_m = behind[-1].distance_to_m(abscissa_m)
        ahead_m = ahead[-1].distance_to_m(abscissa_m) if ahead else _FURTHEST_M
        if passed_m < ahead_m and (passed_m <= _OVERRUN_M or not ahead):
            return Reach(replace(turned(behind[-1].entry), abscissa_m=abscissa_m), ())
    if path := ahead or graph.path(front, goals, _FURTHEST_M):
        return Reach(replace(path[-1].entry, abscissa_m=abscissa_m), path)
    return None
