"""Distances and overlaps on the true track."""

from collections.abc import Callable, Iterable, Iterator
from heapq import heappop, heappush

from cpu_emul.layout import Place, Track, Way
from cpu_emul.train.sample import TrainSample
from net.vocabulary import Direction


def turned(place: Place) -> Place:
    return Place(place.block, place.abscissa_m, place.direction.opposite)


def is_under(train: TrainSample, block: int, low_m: float, high_m: float) -> bool:
    """Whether any part of the train is on the stretch, or over the point. Touching is not."""
    for part in train.occupied:
        if part.block == block and part.low_m < high_m and low_m < part.high_m:
            return True
    return False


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


class Graph:
    def __init__(self, tracks: Iterable[Track]) -> None:
        self.tracks = {track.id: track for track in tracks}

    def position_m(self, place: Place) -> float:
        return self.tracks[place.block].start_m + place.abscissa_m

    def ways_out(self, place: Place) -> tuple[Way, ...]:
        track = self.tracks[place.block]
        return track.up if place.direction == Direction.UP else track.down

    def walk(
        self, start: Place, reach_m: float, is_open: Callable[[Way], bool] = lambda way: True
    ) -> Iterator[tuple[float, Place]]:
        """`start`, then where each block within reach is entered, nearest first, with distances."""
        frontier = [(0.0, start)]
        entered = set()
        while frontier:
            distance_m, entry = heappop(frontier)
            yield distance_m, entry
            up = entry.direction == Direction.UP
            distance_m += abs((self.tracks[entry.block].length_m if up else 0) - entry.abscissa_m)
            if distance_m > reach_m:
                continue
            for way in filter(is_open, self.ways_out(entry)):
                direction = entry.direction.opposite if way.flips else entry.direction
                abscissa_m = 0.0 if direction == Direction.UP else self.tracks[way.block].length_m
                following = Place(way.block, abscissa_m, direction)
                if following not in entered:
                    entered.add(following)
                    heappush(frontier, (distance_m, following))

    def ahead_m(self, start: Place, goal: Place, reach_m: float) -> float | None:
        """The run from `start` to `goal`, arriving the way that it faces. None if there is none."""
        for distance_m, entry in self.walk(start, reach_m):
            if entry.block == goal.block and entry.direction == goal.direction:
                rest_m = (goal.abscissa_m - entry.abscissa_m) * entry.direction
                if rest_m >= 0:
                    return distance_m + rest_m
        return None

    def offset_m(self, start: Place, goal: Place, reach_m: float) -> float | None:
        """Like `ahead_m`, but negative for a goal that lies behind."""
        if start.block == goal.block and start.direction == goal.direction:
            return (goal.abscissa_m - start.abscissa_m) * start.direction
        ahead_m = self.ahead_m(start, goal, reach_m)
        behind_m = self.ahead_m(turned(start), turned(goal), ahead_m or reach_m)
        if behind_m is not None and (ahead_m is None or behind_m < ahead_m):
            return -behind_m
        return ahead_m
