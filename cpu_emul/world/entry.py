"""When a train may be put on the line: its place is free, and whoever comes can stop short."""

from collections.abc import Iterator, Sequence
from typing import Final

from cpu_emul.driving.outlook import horizon_m
from cpu_emul.layout import Place, World, call_at
from cpu_emul.world.course import RouteBlocks, blocks_to_come, course_from
from cpu_emul.world.describer import Equipped
from cpu_emul.world.line import Line
from cpu_emul.world.rails import Rails
from cpu_emul.world.sample import Occupied
from net.vocabulary import Direction

_CLEAR_M: Final = 50.0
_CLEAR_S: Final = 4.0
"""A train that runs away must be out of the sections for certain, also by its late reports."""
_LEGS_SET: Final = 2
"""The CBI sets a train's routes a leg ahead, counting from when it reaches a call's block."""

_Surroundings = dict[tuple[int, Direction], float]
"""Each block and the way that leads away through it, with the distance to where that begins."""


class Entry:
    def __init__(self, world: World, line: Line, routes: RouteBlocks) -> None:
        self._world = world
        self._line = line
        self._routes = routes

    def laid(self, place: Place) -> Rails:
        """Raises ValueError if the points leave no track for a train with its front there."""
        return Rails(self._line.tracks, self._line.field.blades, place, self._world.stock.length_m)

    def free_place(self, place: Place, trains: Sequence[Equipped]) -> Rails | None:
        """The ZC protects a train that has no location yet by whole sections, so those count."""
        try:
            rails = self.laid(place)
        except ValueError:
            return None
        blocks = {part.block for part in rails.occupied()}
        bodies = [(train.occupied, train.velocity_m_s) for train in trains]
        bodies += [(body.occupied, body.speed_kmh / 3.6) for body in self._line.scripted.bodies]
        around = self._around(blocks, horizon_m(max([abs(each) for _, each in bodies], default=0)))
        for parts, velocity_m_s in bodies:
            for part in parts:
                if part.block in blocks or self._is_too_near(part, velocity_m_s, around):
                    return None
        is_promised = any(not blocks.isdisjoint(self._promised(train)) for train in trains)
        return None if is_promised else rails

    def _is_too_near(self, part: Occupied, velocity_m_s: float, around: _Surroundings) -> bool:
        speed_m_s, length_m = abs(velocity_m_s), self._line.tracks[part.block].length_m
        for away, within_m in (
            (Direction.UP, part.low_m),
            (Direction.DOWN, length_m - part.high_m),
        ):
            is_coming = velocity_m_s * part.toward_end_1 * away < 0
            needed_m = horizon_m(speed_m_s) if is_coming else _CLEAR_M + _CLEAR_S * speed_m_s
            if around.get((part.block, away), needed_m) + within_m < needed_m:
                return True
        return False

    def _around(self, blocks: set[int], reach_m: float) -> _Surroundings:
        tracks = self._line.tracks
        around: _Surroundings = {}
        exits = [(block, direction, 0.0) for block in blocks for direction in Direction]
        while exits:
            block, direction, distance_m = exits.pop()
            for way in tracks[block].up if direction is Direction.UP else tracks[block].down:
                onward = direction.opposite if way.flips else direction
                if distance_m < around.get((way.block, onward), reach_m):
                    around[way.block, onward] = distance_m
                    exits.append((way.block, onward, distance_m + tracks[way.block].length_m))
        return around

    def _promised(self, train: Equipped) -> Iterator[int]:
        """Its way up to the end of the routes that may be set for it, which no other must take."""
        calls = self._world.of_train(train.number).calls
        goal = call_at(calls, train.leg + 1).place.block
        is_arriving = any(part.block == goal for part in train.occupied)
        to_come = blocks_to_come(calls, train.leg, self._routes, _LEGS_SET + is_arriving)
        if to_come and train.front is not None:
            lies = self._line.field.blades.lies
            for block, _ in course_from(train.front, to_come, self._line.tracks, lies):
                yield block
                if block == to_come[-1]:
                    break
        yield from to_come
