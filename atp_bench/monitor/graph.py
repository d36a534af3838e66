"""Distances and overlaps on the true track."""

from collections.abc import Callable, Collection, Iterable, Iterator
from heapq import heappop, heappush

from cpu_emul.layout import Place, Track, Way
from cpu_emul.train.sample import Occupied, TrainSample
from net.records import Record
from net.vocabulary import Direction

IsOpen = Callable[[Way], bool]


class Leg(Record):
    """The part of a path that lies in one block."""

    distance_m: float
    """From the start of the path to `entry`."""
    entry: Place
    way: Way | None = None
    """By which it is entered."""

    def distance_to_m(self, abscissa_m: float) -> float:
        return self.distance_m + (abscissa_m - self.entry.abscissa_m) * self.entry.direction

    def extent_m(self, low_m: float, high_m: float) -> tuple[float, float]:
        """The distances to the nearer and the further end of a stretch of its block."""
        one_m, other_m = self.distance_to_m(low_m), self.distance_to_m(high_m)
        return min(one_m, other_m), max(one_m, other_m)


def turned(place: Place) -> Place:
    return Place(place.block, place.abscissa_m, place.direction.opposite)


def is_under(body: Iterable[Occupied], block: int, low_m: float, high_m: float) -> bool:
    """Whether any part of a train is on the stretch, or over the point. Touching is not."""
    return any(part.block == block and part.low_m < high_m and low_m < part.high_m for part in body)


def overrun_m(train: TrainSample, mark: Place) -> float | None:
    """How far a train that runs over `mark`, the way that it faces, reaches beyond it."""
    toward_end_1 = train.velocity_m_s > 0
    beyond_m = 0.0
    for part in reversed(train.occupied) if toward_end_1 else train.occupied:
        if part.block == mark.block and part.low_m <= mark.abscissa_m <= part.high_m:
            if (part.toward_end_1 == mark.direction) != toward_end_1:
                return None
            lead_m = part.high_m if mark.direction == Direction.UP else part.low_m
            return beyond_m + abs(lead_m - mark.abscissa_m) or None
        beyond_m += part.high_m - part.low_m
    return None


def any_way(way: Way) -> bool:
    return True


class Graph:
    def __init__(self, tracks: Iterable[Track]) -> None:
        self.tracks = {track.id: track for track in tracks}

    def position_m(self, place: Place) -> float:
        return self.tracks[place.block].start_m + place.abscissa_m

    def ways_out(self, place: Place) -> tuple[Way, ...]:
        track = self.tracks[place.block]
        return track.up if place.direction == Direction.UP else track.down

    def exit_m(self, place: Place) -> float:
        """The abscissa at which a train that faces that way leaves the block."""
        return self.tracks[place.block].length_m if place.direction == Direction.UP else 0.0

    def walk(self, start: Place, reach_m: float, is_open: IsOpen = any_way) -> Iterator[Leg]:
        """From `start`, then from where each block within reach is entered, nearest first."""
        return (path[-1] for path in self._paths(start, reach_m, is_open))

    def path(
        self, start: Place, goals: Collection[Place], reach_m: float, is_open: IsOpen = any_way
    ) -> tuple[Leg, ...] | None:
        """The shortest to any of `goals`, arriving the way that it faces."""
        for path in self._paths(start, reach_m, is_open):
            entry = path[-1].entry
            for goal in goals:
                is_ahead = (goal.abscissa_m - entry.abscissa_m) * goal.direction >= 0
                if is_ahead and entry.block == goal.block and entry.direction == goal.direction:
                    return path
        return None

    def ahead_m(self, start: Place, goal: Place, reach_m: float) -> float | None:
        """The run from `start` to `goal`, arriving the way that it faces. None if there is none."""
        path = self.path(start, (goal,), reach_m)
        return None if path is None else path[-1].distance_to_m(goal.abscissa_m)

    def offset_m(self, start: Place, goal: Place, reach_m: float) -> float | None:
        """Like `ahead_m`, but negative for a goal that lies behind."""
        if start.block == goal.block and start.direction == goal.direction:
            return (goal.abscissa_m - start.abscissa_m) * start.direction
        ahead_m = self.ahead_m(start, goal, reach_m)
        behind_m = self.ahead_m(turned(start), turned(goal), ahead_m or reach_m)
        if behind_m is not None and (ahead_m is None or behind_m < ahead_m):
            return -behind_m
        return ahead_m

    def _paths(self, start: Place, reach_m: float, is_open: IsOpen) -> Iterator[tuple[Leg, ...]]:
        frontier: list[tuple[float, int, tuple[Leg, ...]]] = [(0.0, 0, (Leg(0.0, start),))]
        entered: set[Place] = set()
        while frontier:
            *_, path = heappop(frontier)
            yield path
            entry = path[-1].entry
            distance_m = path[-1].distance_to_m(self.exit_m(entry))
            if distance_m > reach_m:
                continue
            for way in filter(is_open, self.ways_out(entry)):
                direction = entry.direction.opposite if way.flips else entry.direction
                abscissa_m = 0.0 if direction == Direction.UP else self.tracks[way.block].length_m
                following = Place(way.block, abscissa_m, direction)
                if following not in entered:
                    entered.add(following)
                    leg = Leg(distance_m, following, way)
                    heappush(frontier, (distance_m, len(entered), (*path, leg)))
