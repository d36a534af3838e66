"""The graph of blocks that a project's tracks, joints and points make, and searches along it."""

import heapq
from bisect import bisect_left, bisect_right
from collections.abc import Container, Iterator
from dataclasses import dataclass, field
from typing import NamedTuple

from atp_bench.offline.track_source import TrackSource
from net.vocabulary import Direction


class Exit(NamedTuple):
    """A way out of a block."""

    block: "LineBlock"
    direction: Direction
    """In which one runs through the next block."""
    point: int | None = None
    reverse: bool = False


@dataclass(slots=True, eq=False)
class LineBlock:
    """A block, between two line positions of its track."""

    id: int
    track: TrackSource = field(repr=False)
    low_mm: int
    high_mm: int
    zc: int
    cbi: int
    exits: dict[Direction, list[Exit]] = field(
        default_factory=lambda: {direction: [] for direction in Direction}, repr=False
    )

    @property
    def length_mm(self) -> int:
        return self.high_mm - self.low_mm

    def edge_mm(self, direction: Direction) -> int:
        """Where one leaves the block."""
        return self.high_mm if direction is Direction.UP else self.low_mm

    def entry(self, direction: Direction) -> "Position":
        return Position(self, self.edge_mm(direction.opposite), direction)

    def exit(self, direction: Direction) -> "Position":
        return Position(self, self.edge_mm(direction), direction)

    def open_exit(self, direction: Direction, reverse_points: Container[int]) -> Exit | None:
        """None at a track end, or at a point that lies against the train."""
        for way in self.exits[direction]:
            if way.point is None or way.reverse == (way.point in reverse_points):
                return way
        return None


class Position(NamedTuple):
    block: LineBlock
    at_mm: int
    direction: Direction

    @property
    def abscissa_mm(self) -> int:
        return self.at_mm - self.block.low_mm

    @property
    def room_mm(self) -> int:
        """What is left of the block ahead."""
        return self.distance_to(self.block.edge_mm(self.direction))

    def distance_to(self, at_mm: int) -> int:
        return (at_mm - self.at_mm) * self.direction

    def advanced(self, distance_mm: int) -> "Position":
        return self._replace(at_mm=self.at_mm + distance_mm * self.direction)

    def reversed(self) -> "Position":
        return self._replace(direction=self.direction.opposite)


class Network:
    def __init__(self, blocks: list[LineBlock]) -> None:
        self.blocks = blocks
        self.tracks = {block.track.name: block.track for block in blocks}
        self._blocks_of: dict[str, list[LineBlock]] = {name: [] for name in self.tracks}
        for block in blocks:
            self._blocks_of[block.track.name].append(block)

    def position(
        self, track: TrackSource, at_mm: int, direction: Direction = Direction.UP
    ) -> Position:
        """On a joint, it is in the block that a train leaves there."""
        blocks = self._blocks_of[track.name]
        search = bisect_left if direction is Direction.UP else bisect_right
        index = search(blocks, at_mm, key=lambda block: block.low_mm) - 1
        return Position(blocks[max(index, 0)], at_mm, direction)

    def pieces(
        self, track: TrackSource, low_mm: int, high_mm: int
    ) -> Iterator[tuple[LineBlock, int, int]]:
        """The blocks that a stretch of track covers, each with the abscissae of its share."""
        blocks = self._blocks_of[track.name]
        first = bisect_right(blocks, low_mm, key=lambda block: block.high_mm)
        last = bisect_left(blocks, high_mm, key=lambda block: block.low_mm)
        for block in blocks[first:last]:
            yield block, max(low_mm - block.low_mm, 0), min(high_mm, block.high_mm) - block.low_mm


def ahead(start: Position, limit_mm: int) -> Iterator[tuple[int, Position]]:
    """`start`, then the entry of each block within the limit through any branch, nearest first.

    Each comes with its distance by the shortest way.
    """
    queue = [(0, 0, start)]
    entered: set[Position] = set()
    pushed = 0
    while queue:
        distance_mm, _, position = heapq.heappop(queue)
        if position in entered:
            continue
        entered.add(position)
        yield distance_mm, position
        onward_mm = distance_mm + position.room_mm
        if onward_mm <= limit_mm:
            for way in position.block.exits[position.direction]:
                pushed += 1
                heapq.heappush(queue, (onward_mm, pushed, way.block.entry(way.direction)))


def moved(start: Position, distance_mm: int, reverse_points: Container[int]) -> Position | None:
    """`start` moved ahead over the points as they lie; None if the way ends first."""
    position = start
    while distance_mm > position.room_mm:
        distance_mm -= position.room_mm
        way = position.block.open_exit(position.direction, reverse_points)
        if way is None:
            return None
        position = way.block.entry(way.direction)
    return position.advanced(distance_mm)
