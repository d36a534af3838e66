"""`interlocking`: no routes conflict, no point moves while it is needed, and nothing is shown
clear that is not.

The CBI's list of locked routes is a claim. It can never excuse the CBI: each lamp is also held to
the true points, orders and trains, and each point to the true trains and their authorities.
"""

from collections.abc import Hashable, Iterator, Mapping
from itertools import pairwise

from atp_bench.monitor.evidence.locks import APPROACH_M
from atp_bench.monitor.evidence.scene import MAP_ROUNDING_M, Scene, end_of, is_manual
from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.graph import any_way
from atp_bench.monitor.hazards import unproven
from atp_bench.monitor.invariants.aspects import DRIVE_LAG_MS, Aspects
from atp_bench.monitor.violations import Breaches, Party
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.layout import Place
from cpu_emul.train.sample import Lineside, Occupied, TrainSample


class Interlocking:
    def __init__(self, scenes: Mapping[int, Scene], breaches: Breaches) -> None:
        self._scenes = scenes
        self._line, self._locks = scenes[1].line, scenes[1].locks
        self._breaches = breaches
        self.aspects = Aspects(self._line, scenes[1].ground, self._locks, breaches)
        self._lineside: Lineside | None = None
        self._opposed: list[tuple[str, str]] = []
        """The pairs of locked routes that met head-on under a train, as at a turnback."""

    def see_cbi(self, cbi: CbiSample) -> None:
        now_ms, locks = cbi.time_ms, self._locks
        grown = locks.see(now_ms, cbi.locked_routes)
        self.aspects.see_cbi(now_ms)
        for name in grown:
            for other in [*locks.locked, *locks.dropped()]:
                if self._conflict(now_ms, name, other):
                    self._report_conflict(now_ms, name, other)
                elif self._head_on(name, other) and (name, other) not in self._opposed:
                    self._opposed.append((name, other))
        if not self._opposed:
            return
        self._opposed = [pair for pair in self._opposed if locks.locked.keys() >= set(pair)]
        for name, other in self._opposed:
            for block in self._head_on(name, other):
                if len(self._bound_for(block, name) | self._bound_for(block, other)) > 1:
                    self._report_conflict(now_ms, name, other)

    def see_line(self, now_ms: int) -> None:
        line = self._line
        before, self._lineside = self._lineside, line.lineside
        if before is not None and before is not line.lineside:
            for reverse in (False, True):
                for point in set(_lying(before, reverse)) - set(_lying(line.lineside, reverse)):
                    self._check_move(now_ms, point, reverse)
        self.aspects.see_line(now_ms)

    def _conflict(self, now_ms: int, name: str, other: str) -> bool:
        """By a point, a fouling or head-on. A train that turns back stands in both its routes."""
        locks, traffic = self._locks, self._line.traffic
        if name == other:
            return False
        lies = locks.held_lies(other)
        if any(lies.get(point, lie) != lie for point, lie in locks.held_lies(name).items()):
            return True
        if not traffic.fouled_by(locks.held_blocks(name)).isdisjoint(locks.held_blocks(other)):
            return True
        return any(
            now_ms - traffic.occupied_ms.get(block, LONG_AGO_MS) > DRIVE_LAG_MS
            for block in self._head_on(name, other)
        )

    def _head_on(self, name: str, other: str) -> list[int]:
        locks = self._locks
        ours, theirs = locks.courses[name].headings, locks.courses[other].headings
        opposed = [block for block, way in ours.items() if theirs.get(block, way) != way]
        return [
            block
            for block in opposed
            if block in locks.held_blocks(name) and block in locks.held_blocks(other)
        ]

    def _bound_for(self, block: int, name: str) -> set[int]:
        """The equipped trains that are in a block, or that a route lets run into it."""
        locks, traffic, course = self._locks, self._line.traffic, self._locks.courses[name]
        before = course.blocks[: course.blocks.index(block)]
        held = locks.held_blocks(name)
        ways = {
            each: way for each, way in course.headings.items() if each in before and each in held
        }
        if locks.is_cleared(name):
            ways |= course.approach
        return traffic.facing(ways) | (traffic.in_blocks((block,)) & traffic.trains.keys())

    def _check_move(self, now_ms: int, point: int, reverse: bool) -> None:
        """The point has just left that lie."""
        line, locks, where, concerned = self._line, self._locks, None, 0
        for number, body in line.traffic.bodies.items():
            if point in set(self._points_under(body)):
                where, concerned = "under a train", max(number, 0)
        for number, train in line.traffic.trains.items() if where is None else ():
            if point in set(_points_ahead(self._scenes[number])):
                where, concerned = "within the train's authority", number
            elif point in set(self._points_in_overlaps(train)):
                where, concerned = "in an overlap that the train may need", number
        locks.follow_trains()
        for name, since_ms in locks.locked.items():
            if locks.held_lies(name).get(point) == reverse and now_ms - since_ms >= DRIVE_LAG_MS:
                where = where or f"in locked route {name}"
        for name in locks.dropped():
            if locks.held_lies(name).get(point) == reverse:
                where = where or f"ahead of a train in route {name}"
        if where and line.is_truth:
            hazard = unproven(point, reverse=reverse)
            line.misreported[hazard] = Party.CBI
            how = f"moved {line.briefing.name(hazard)} {where}"
            self._report(now_ms, (point, "moved"), how, concerned)

    def _points_under(self, body: tuple[Occupied, ...]) -> Iterator[int | None]:
        for behind, ahead in pairwise(body):
            ways = self._line.graph.ways_out(Place(behind.block, 0.0, behind.toward_end_1))
            yield from (way.point for way in ways if way.block == ahead.block)

    def _points_in_overlaps(self, train: TrainSample) -> Iterator[int | None]:
        """Of those given since the train last stood. A route from the signal replaces one."""
        line, locks, given_ms = self._line, self._locks, train.time_ms - DRIVE_LAG_MS
        uses_overlaps = (train.block_mode or line.orders.gives_overlaps) and not is_manual(train)
        if not uses_overlaps or self._scenes[train.number].set_off_ms > given_ms:
            return
        lately = {signal for signal, at_ms in line.overlap_lost_ms.items() if at_ms >= given_ms}
        replaced = {locks.courses[name].route.signal for name in locks.locked}
        front = end_of(train, train.front_end)
        for signal in (lately.union(line.cbi.established_overlaps) - replaced) & locks.posts.keys():
            post, length_m = locks.posts[signal]
            if 0 < (line.graph.ahead_m(front, post, APPROACH_M) or 0) <= APPROACH_M:
                legs = line.graph.walk(post, length_m - MAP_ROUNDING_M)
                yield from (leg.way.point for leg in legs if leg.way)

    def _report_conflict(self, now_ms: int, name: str, other: str) -> None:
        blocks = self._locks.held_blocks(name) + self._locks.held_blocks(other)
        self._line.misrouted_ms |= dict.fromkeys(blocks, now_ms)
        how = f"locked route {name} against route {other}"
        self._report(now_ms, frozenset((name, other)), how)

    def _report(self, time_ms: int, subject: Hashable, how: str, train: int = 0) -> None:
        self._breaches.report(time_ms, subject, Party.CBI, f"The CBI {how}.", train=train)


def _points_ahead(scene: Scene) -> Iterator[int | None]:
    if reach := scene.reach_in_use(any_way):
        for leg in reach.path:
            if leg.way and leg.distance_m < reach.length_m - MAP_ROUNDING_M:
                yield leg.way.point


def _lying(lineside: Lineside, reverse: bool) -> tuple[int, ...]:
    return lineside.reverse_points if reverse else lineside.normal_points
