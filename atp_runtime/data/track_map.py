"""The track map: a graph of blocks, and walks along it."""

from collections.abc import Callable, Iterable
from enum import IntEnum

from atp_runtime.data.track_objects import Beacon, Block, Connection, Variant, ZcArea
from net.records import Record
from net.vocabulary import Direction, Location

VariantLookup = Callable[[Variant], bool]


class Obstacle(IntEnum):
    """Why a walk stopped short."""

    CLOSED_TRACK_END = 0
    OPEN_TRACK_END = 1
    UNCONTROLLED_POINT = 2
    POINT_SET_AGAINST = 3


class Span(Record):
    """The part of one block that a walk covers."""

    block: Block
    direction: Direction
    low_mm: int
    high_mm: int
    zero_at_mm: int
    """How far along the walk the block's abscissa 0 lies."""

    def entry(self) -> Location:
        """Where the walk comes into it, facing onward."""
        abscissa_mm = self.low_mm if self.direction is Direction.UP else self.high_mm
        return Location(self.block.id, abscissa_mm, self.direction)

    def distance_to(self, abscissa_mm: int) -> int:
        """From the start of the walk; negative behind it. The abscissa may be outside the span."""
        return self.zero_at_mm + self.direction * abscissa_mm

    def extent(self, low_mm: int, high_mm: int) -> tuple[int, int]:
        """The distances at which the walk enters and leaves an interval of this block."""
        if self.direction > 0:
            return self.zero_at_mm + low_mm, self.zero_at_mm + high_mm
        return self.zero_at_mm - high_mm, self.zero_at_mm - low_mm


class Path(Record):
    spans: tuple[Span, ...]
    end: Location
    """Faces onward."""
    length_mm: int
    obstacle: Obstacle | None
    """What stands at `end`, if the path is shorter than was asked."""

    def distance_to(self, block: int, abscissa_mm: int) -> int | None:
        """How far along the path that place is first met, if it is on it."""
        for span in self.spans:
            if span.block.id == block and span.low_mm <= abscissa_mm <= span.high_mm:
                return span.distance_to(abscissa_mm)
        return None

    def span_in(self, block: int) -> Span | None:
        """The first part of the path that lies in that block."""
        for span in self.spans:
            if span.block.id == block:
                return span
        return None

    def location_at(self, distance_mm: int) -> Location:
        """The place that far along, facing onward. On a boundary it is in the earlier block."""
        for span in self.spans:
            abscissa_mm = span.direction * (distance_mm - span.zero_at_mm)
            if span.low_mm <= abscissa_mm <= span.high_mm:
                return Location(span.block.id, abscissa_mm, span.direction)
        raise ValueError("that distance is not on the path")

    def reversed(self) -> "Path":
        """The same track, walked from its end to its start."""
        spans = [
            Span(
                span.block,
                span.direction.opposite,
                span.low_mm,
                span.high_mm,
                self.length_mm - span.zero_at_mm,
            )
            for span in reversed(self.spans)
        ]
        return Path(tuple(spans), self.location_at(0).reversed(), self.length_mm, None)


class TrackMap:
    def __init__(
        self, areas: Iterable[ZcArea], blocks: Iterable[Block], beacons: Iterable[Beacon]
    ) -> None:
        self.areas = {area.id: area for area in areas}
        self.blocks = {block.id: block for block in blocks}
        self.beacons = {beacon.id: beacon for beacon in beacons}

    def walk(self, start: Location, distance_mm: int, is_permissive: VariantLookup) -> Path:
        """The track for `distance_mm` ahead of `start`, over points that are proven set.

        A walk that ends exactly on a block boundary stays in the block that it came through.
        """
        if distance_mm < 0:
            raise ValueError("a walk goes forward; reverse its start to go back")
        block = self.blocks[start.block]
        abscissa_mm, direction = start.abscissa_mm, start.orientation
        spans = []
        walked_mm = 0
        # Every block has a length, so the distance bounds the loop.
        while True:
            room_mm = block.length_mm - abscissa_mm if direction > 0 else abscissa_mm
            step_mm = min(room_mm, distance_mm - walked_mm)
            reached_mm = abscissa_mm + direction * step_mm
            low_mm, high_mm = abscissa_mm, reached_mm
            if high_mm < low_mm:
                low_mm, high_mm = high_mm, low_mm
            zero_at_mm = walked_mm - direction * abscissa_mm
            spans.append(Span(block, direction, low_mm, high_mm, zero_at_mm))
            walked_mm += step_mm
            way = None if walked_mm == distance_mm else way_out(block, direction, is_permissive)
            if not isinstance(way, Connection):
                return Path(tuple(spans), Location(block.id, reached_mm, direction), walked_mm, way)
            block = self.blocks[way.block]
            direction = direction.opposite if way.pole else direction
            abscissa_mm = 0 if direction > 0 else block.length_mm

    def moved(
        self, start: Location, distance_mm: int, is_permissive: VariantLookup
    ) -> Location | Obstacle:
        """`start` moved ahead, or back if the distance is negative, without being turned round."""
        abscissa_mm = start.abscissa_mm + start.orientation * distance_mm
        length_mm = self.blocks[start.block].length_mm
        if 0 <= start.abscissa_mm <= length_mm and 0 <= abscissa_mm <= length_mm:
            return Location(start.block, abscissa_mm, start.orientation)
        forward = distance_mm >= 0
        path = self.walk(start if forward else start.reversed(), abs(distance_mm), is_permissive)
        if path.obstacle is not None:
            return path.obstacle
        return path.end if forward else path.end.reversed()


def way_out(
    block: Block, direction: Direction, is_permissive: VariantLookup
) -> Connection | Obstacle:
    """Where a train goes when it leaves `block`. A point that proves both ways proves neither."""
    heading = block.heading(direction)
    if not heading.connections:
        return Obstacle.OPEN_TRACK_END if heading.open_end else Obstacle.CLOSED_TRACK_END
    if len(heading.connections) == 1 and heading.connections[0].is_plain:
        return heading.connections[0]
    ways = [way for way in heading.connections if way.variant is None or is_permissive(way.variant)]
    other_branch = heading.connections[0].other_branch
    set_against = other_branch is not None and is_permissive(other_branch)
    if len(ways) == 1 and not set_against:
        return ways[0]
    return Obstacle.POINT_SET_AGAINST if set_against and not ways else Obstacle.UNCONTROLLED_POINT
