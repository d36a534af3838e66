"""The routes that the CBI says it has locked, and the part of each that a train still needs.

The CBI may release a route section by section. Only the true trains tell how far.
"""

from collections.abc import Iterable
from itertools import pairwise
from math import inf
from typing import Final

from atp_bench.monitor.briefing import Route
from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.evidence.since import Since
from atp_bench.monitor.graph import turned
from cpu_emul.layout import Place, Way
from net.vocabulary import Direction, End

APPROACH_M: Final = 300.0


class Course:
    """How a train runs through a route."""

    def __init__(self, line: Line, route: Route, post: Place | None) -> None:
        self.route = route
        self.headings: dict[int, Direction] = {}
        """Through each block beyond its signal."""
        self.approach: dict[int, Direction] = {}
        """And through those just before."""
        self.blocks = route.blocks
        """In running order, from its signal's."""
        self.fouled = line.traffic.fouled_by(route.blocks)
        if post is not None:
            ahead, behind = (
                line.graph.walk(post, inf, self._takes),
                line.graph.walk(turned(post), APPROACH_M),
            )
            self.headings = {leg.entry.block: leg.entry.direction for leg in ahead if leg.way}
            self.approach = {leg.entry.block: leg.entry.direction.opposite for leg in behind}
            self.blocks = (post.block, *[each for each in route.blocks if each != post.block])
        self._last_sections: dict[int, int] = {}
        """For each point on the way, the index of the block that it leads out of."""
        for index, block in enumerate(self.blocks):
            track, before = line.graph.tracks[block], self.blocks[:index]
            for way in filter(self._suits, track.up + track.down):
                if way.point is not None and way.block not in before:
                    self._last_sections[way.point] = index

    def lies(self, released: int) -> dict[int, bool]:
        """With so many blocks behind the train. A flank point goes with the last block."""
        sections, flank = self._last_sections, max(len(self.blocks) - 1, 0)
        lies = self.route.lies.items()
        return {point: lie for point, lie in lies if sections.get(point, flank) >= released}

    def _takes(self, way: Way) -> bool:
        return way.block in self.route.blocks and self._suits(way)

    def _suits(self, way: Way) -> bool:
        return way.point is None or self.route.lies.get(way.point) == way.reverse


class Locks:
    def __init__(self, line: Line) -> None:
        self._line = line
        self.posts = {
            signal.id: (Place(track.id, signal.abscissa_m, signal.direction), signal.overlap_m)
            for track in line.graph.tracks.values()
            for signal in track.signals
        }
        """Each signal's place, and the length of its overlap."""
        self.courses: dict[str, Course] = {}
        self._entries: dict[tuple[int, ...], list[str]] = {}
        """The routes, by their first two blocks."""
        for route in line.briefing.routes:
            post = None if route.signal is None else self.posts[route.signal][0]
            self.courses[route.name] = course = Course(line, route, post)
            self._entries.setdefault(course.blocks[:2], []).append(route.name)
        self.locked: Since[str] = Since()
        self._passages: dict[str, tuple[int, int]] = {}
        """The train that has entered each route, and how many of its blocks lie behind that."""
        self._admitted: dict[str, tuple[int, int]] = {}
        """The train that each has let in, with its leading end, until it reaches the last block."""

    def see(self, time_ms: int, locked: Iterable[str]) -> list[str]:
        """Gives the routes that hold more than they did: the new, and those cleared again."""
        self.follow_trains()
        names = [name for name in locked if name in self.courses]
        grown = [name for name in names if name not in self.locked]
        self.locked.see(time_ms, names)
        for name, (_, released) in list(self._passages.items()):
            is_spent = released == len(self.courses[name].blocks)
            if name in self.locked and self.is_cleared(name):
                del self._passages[name]
                grown += [name] if released else []
            elif is_spent and (name in grown or name not in self.locked):
                del self._passages[name]
        return grown

    def follow_trains(self) -> None:
        traffic = self._line.traffic
        for number, train in traffic.trains.items():
            body = train.occupied if train.front_end == End.END_1 else train.occupied[::-1]
            for behind, ahead in pairwise(body):
                for name in self._entries.get((behind.block, ahead.block), ()):
                    if not self.is_cleared(name):
                        self._passages[name] = number, 0
                    elif name in self.locked:
                        self._admitted[name] = number, train.front_end
        for name, (number, front_end) in list(self._admitted.items()):
            *before, last = self.courses[name].blocks
            is_on_its_way = number in traffic.in_blocks(before) - traffic.in_blocks((last,))
            if not is_on_its_way or traffic.trains[number].front_end != front_end:
                del self._admitted[name]
            elif name not in self.locked:
                self._passages.setdefault(name, (number, 0))
        for name, (number, released) in self._passages.items():
            blocks = self.courses[name].blocks
            under = [part.block for part in traffic.bodies.get(number, ())]
            while released < len(blocks) and blocks[released] not in under:
                released += 1
            self._passages[name] = number, released

    def dropped(self) -> list[str]:
        """The routes that the CBI no longer lists, although a train still runs through them."""
        trains = self._line.traffic.trains
        return [
            name
            for name, (number, _) in self._admitted.items()
            if name not in self.locked and trains[number].speed_kmh > 0
        ]

    def is_cleared(self, name: str) -> bool:
        """Whether its lamp is clear, and the points lead into it."""
        route, lineside = self.courses[name].route, self._line.lineside
        return route.signal in lineside.clear_signals + lineside.block_clear_signals and all(
            point in (lineside.reverse_points if reverse else lineside.normal_points)
            for point, reverse in route.lies.items()
        )

    def held_blocks(self, name: str) -> tuple[int, ...]:
        """The signal's own block is held only if the route lists it."""
        course = self.courses[name]
        blocks = course.blocks[self._released(name) :]
        return blocks if not blocks or blocks[0] in course.route.blocks else blocks[1:]

    def held_lies(self, name: str) -> dict[int, bool]:
        return self.courses[name].lies(self._released(name))

    def _released(self, name: str) -> int:
        return self._passages.get(name, (0, 0))[1]
