"""Where a train is on the graph of tracks.

Everything is measured on one ruler that lies along the train's path: it grows toward END_1, and
END_1 started at its zero.
"""

from collections import deque
from collections.abc import Iterator, Mapping

from cpu_emul.layout import Place, Track
from cpu_emul.world.blades import Blades
from cpu_emul.world.sample import Occupied
from net.records import Record
from net.vocabulary import Direction, End


class Leg(Record):
    """A block, laid along the ruler."""

    track: Track
    toward_end_1: Direction
    low_m: float
    high_m: float

    def ruler_m(self, abscissa_m: float) -> float:
        if self.toward_end_1 is Direction.UP:
            return self.low_m + abscissa_m
        return self.high_m - abscissa_m

    def abscissa_m(self, ruler_m: float) -> float:
        """Of the nearest point of the block."""
        along_m = ruler_m - self.low_m if self.toward_end_1 > 0 else self.high_m - ruler_m
        return min(max(along_m, 0.0), self.track.length_m)

    def heading(self, end: End) -> Direction:
        return self.toward_end_1 if end is End.END_1 else self.toward_end_1.opposite

    def edge_m(self, end: End) -> float:
        return self.high_m if end is End.END_1 else self.low_m


class Rails:
    def __init__(
        self, tracks: Mapping[int, Track], blades: Blades, end_1: Place, length_m: float
    ) -> None:
        self._tracks = tracks
        self._blades = blades
        self.length_m = length_m
        self.travelled_m = 0.0
        self.off_track = False

        block, abscissa_m, direction = end_1.block, end_1.abscissa_m, end_1.direction
        track = self._tracks[block]
        behind_m = abscissa_m if direction is Direction.UP else track.length_m - abscissa_m
        self.legs = deque([Leg(track, direction, -behind_m, track.length_m - behind_m)])
        """From END_2 to END_1: the blocks under the train, and those that its last move left."""
        if self._reach(End.END_2, -self.length_m) > -self.length_m:
            raise ValueError(f"the train does not fit on the track behind block {block}")

    def move(self, distance_m: float) -> float:
        """Returns the distance really run: the train stops dead where it leaves the track."""
        legs = self.legs
        while len(legs) > 1 and legs[0].high_m < self.end_m(End.END_2):
            legs.popleft()
        while len(legs) > 1 and legs[-1].low_m > self.end_m(End.END_1):
            legs.pop()
        leading = End.END_1 if distance_m > 0 else End.END_2
        from_m = self.end_m(leading)
        reached_m = self._reach(leading, from_m + distance_m)
        if reached_m != from_m + distance_m:
            self.off_track = True
            distance_m = reached_m - from_m
        self.travelled_m += distance_m
        return distance_m

    def end_m(self, end: End) -> float:
        return self.travelled_m if end is End.END_1 else self.travelled_m - self.length_m

    def onward(self, end: End) -> Iterator[Leg]:
        """The blocks from the tail on, as far as the points show set. On a loop it never ends."""
        legs = list(self.legs) if end is End.END_1 else list(reversed(self.legs))
        yield from legs
        leg = self._beyond(legs[-1], end, self._blades.detected)
        while leg is not None:
            yield leg
            leg = self._beyond(leg, end, self._blades.detected)

    def place(self, end: End) -> Place:
        at_m = self.end_m(end)
        for leg in self.legs if end is End.END_1 else reversed(self.legs):
            if (leg.edge_m(end) - at_m) * end.sign >= 0:
                break
        return Place(leg.track.id, leg.abscissa_m(at_m), leg.heading(end))

    def position_m(self, place: Place) -> float:
        return self._tracks[place.block].start_m + place.abscissa_m

    def distance_m(self, end: End, place: Place, leg: Leg) -> float | None:
        """From that end to a place that faces its way, if the place is on that leg."""
        if leg.track.id != place.block or leg.heading(end) is not place.direction:
            return None
        return (leg.ruler_m(place.abscissa_m) - self.end_m(end)) * end.sign

    def occupied(self) -> tuple[Occupied, ...]:
        parts = []
        for leg in self.legs:
            first_m = leg.abscissa_m(self.travelled_m - self.length_m)
            second_m = leg.abscissa_m(self.travelled_m)
            if first_m != second_m:
                low_m, high_m = min(first_m, second_m), max(first_m, second_m)
                parts.append(Occupied(leg.track.id, low_m, high_m, leg.toward_end_1))
        return tuple(parts)

    def slope(self) -> float:
        """The mean under the train, as a ratio: positive if END_1 is the higher."""
        rise_mm = 0.0
        for part in self.occupied():
            for stretch in self._tracks[part.block].gradients_permil:
                if stretch.low_m < part.high_m and stretch.high_m > part.low_m:
                    shared_m = min(stretch.high_m, part.high_m) - max(stretch.low_m, part.low_m)
                    rise_mm += part.toward_end_1 * stretch.value * shared_m
        return rise_mm / 1000 / self.length_m

    def beacons_between(self, from_m: float, to_m: float) -> list[tuple[float, int]]:
        """The beacons met in the last move, in order, each with the share of the move before it."""
        met = []
        for leg in self.legs if from_m != to_m else ():
            for beacon in leg.track.beacons:
                share = (leg.ruler_m(beacon.abscissa_m) - from_m) / (to_m - from_m)
                if 0 < share <= 1:
                    met.append((share, beacon.id))
        return sorted(met)

    def _reach(self, end: End, ruler_m: float) -> float:
        """Lays blocks toward that end until they reach the mark. Returns how far they do."""
        while True:
            last = self.legs[-1 if end is End.END_1 else 0]
            if (last.edge_m(end) - ruler_m) * end.sign >= 0:
                return ruler_m
            leg = self._beyond(last, end, self._blades.lies)
            if leg is None:
                return last.edge_m(end)
            if end is End.END_1:
                self.legs.append(leg)
            else:
                self.legs.appendleft(leg)

    def _beyond(self, leg: Leg, end: End, points: Mapping[int, bool]) -> Leg | None:
        for way in leg.track.up if leg.heading(end) is Direction.UP else leg.track.down:
            if way.point is None or points.get(way.point) == way.reverse:
                track = self._tracks[way.block]
                direction = leg.toward_end_1.opposite if way.flips else leg.toward_end_1
                if end is End.END_1:
                    return Leg(track, direction, leg.high_m, leg.high_m + track.length_m)
                return Leg(track, direction, leg.low_m - track.length_m, leg.low_m)
        return None
