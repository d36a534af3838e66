"""The control table: what follows for each route from its plan and the track map."""

from collections.abc import Iterable, Sequence
from itertools import pairwise

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Signal
from cpu_emul.cbi.points import Points
from cpu_emul.layout import Fouling
from cpu_emul.reachability import blocks_beyond
from cpu_emul.signalling import RoutePlan
from net.records import Record
from net.vocabulary import Direction, Location


class Post(Record):
    """Where a signal stands."""

    signal: Signal
    location: Location
    approach: frozenset[int]
    """The blocks from which a train's authority can reach it."""


class Hold(Record):
    """What a route keeps from others: the whole of it, or the rest that its train has not left."""

    lies: dict[int, bool]
    """Each of its points, and whether it must lie reverse."""
    directions: dict[int, Direction]
    """The way that a train runs through each block, where the plan shows it."""
    fouling: frozenset[int]
    """Its blocks that lie in a fouling zone."""
    fouled: frozenset[int]
    """The blocks on the other side of those zones."""

    def conflicts_with(self, other: "Hold", ours: frozenset[int]) -> bool:
        """By a point, a fouling, or head-on. A train cannot meet itself in `ours`, its blocks."""
        if self.fouls(other) or other.fouls(self):
            return True
        return any(other.lies.get(point, lie) != lie for point, lie in self.lies.items()) or any(
            other.directions.get(block, direction) is not direction and block not in ours
            for block, direction in self.directions.items()
        )

    def fouls(self, other: "Hold") -> bool:
        return not self.fouled.isdisjoint(other.fouling)


class Route(Record):
    plan: RoutePlan
    post: Post | None
    beyond: dict[int, frozenset[int]]
    """Its blocks past the signal's, in order, each with the blocks that can come next."""
    holds: tuple[Hold, ...]
    """With none of those blocks released, with the first, and so on to all."""
    approach: frozenset[int]
    ends_at_point: bool
    """One of its points lies at the far end of its last block."""

    @property
    def whole(self) -> Hold:
        return self.holds[0]

    def headings(self) -> set[tuple[int, Direction]]:
        """Each block with the way that a train runs through it, from the signal's block on."""
        headings = set(self.whole.directions.items())
        if self.post is not None:
            headings.add((self.post.location.block, self.post.location.orientation))
        return headings

    def starts_in(self, blocks: frozenset[int]) -> bool:
        return self.post is not None and self.post.location.block in blocks

    def count_behind(self, train: frozenset[int]) -> int:
        """How many of its blocks lie behind a train that has entered it."""
        reached = [index for index, block in enumerate(self.beyond) if block in train]
        return 0 if self.starts_in(train) else min(reached, default=len(self.beyond))


class Foulings:
    def __init__(self, foulings: Iterable[Fouling]) -> None:
        self._across: dict[int, set[int]] = {}
        for fouling in foulings:
            one, other = fouling.sides
            for side, across in ((one, other), (other, one)):
                for block in side:
                    self._across.setdefault(block, set()).update(across)

    def among(self, blocks: Iterable[int]) -> frozenset[int]:
        return frozenset(block for block in blocks if block in self._across)

    def across(self, blocks: Iterable[int]) -> frozenset[int]:
        """The blocks that a train in these would foul."""
        return frozenset(other for block in self.among(blocks) for other in self._across[block])


def two_way_blocks(routes: Iterable[Route]) -> frozenset[int]:
    headings = {heading for route in routes for heading in route.headings()}
    return frozenset(block for block, way in headings if (block, way.opposite) in headings)


def signal_posts(track_map: TrackMap, approach_mm: int) -> dict[int, Post]:
    posts = {}
    for block in track_map.blocks.values():
        for signal in block.signals:
            behind = blocks_beyond(track_map, block.id, signal.direction.opposite, approach_mm)
            location = Location(block.id, signal.abscissa_mm, signal.direction)
            posts[signal.id] = Post(signal, location, frozenset({block.id, *behind}))
    return posts


def lay_out(
    plan: RoutePlan,
    post: Post | None,
    track_map: TrackMap,
    points: Points,
    foulings: Foulings,
    approach_mm: int,
) -> Route:
    lies = dict.fromkeys(plan.normal_points, False) | dict.fromkeys(plan.reverse_points, True)
    directions = _directions(plan.blocks, post, track_map)
    ways = {
        block: track_map.blocks[block].heading(direction).connections
        for block, direction in directions.items()
    }
    beyond = {
        block: frozenset(way.block for way in ways.get(block, ()))
        for block in plan.blocks
        if post is None or block != post.location.block
    }
    approach = set(plan.blocks) if post is None else set(post.approach)
    if post is None:
        for block, direction in directions.items():
            approach |= blocks_beyond(track_map, block, direction.opposite, approach_mm)
    exits = [way.variant for block in plan.blocks[-1:] for way in ways.get(block, ())]
    ends_at_point = any(points.by_variant[each].plan.id in lies for each in exits if each)
    blocks, held_lies = list(plan.blocks), dict(lies)
    holds = [_hold(blocks, held_lies, directions, plan, foulings)]
    for block in beyond:
        # A point is released with the block that a train enters over it.
        blocks = blocks[blocks.index(block) + 1 :]
        way_in = directions.get(block)
        entries = (
            track_map.blocks[block].heading(way_in.opposite).connections
            if way_in is not None
            else ()
        )
        passed = {points.by_variant[way.variant].plan.id for way in entries if way.variant}
        held_lies = {point: lie for point, lie in held_lies.items() if point not in passed}
        holds.append(_hold(blocks, held_lies, directions, plan, foulings))
    return Route(plan, post, beyond, tuple(holds), frozenset(approach), ends_at_point)


def _hold(
    blocks: list[int],
    lies: dict[int, bool],
    directions: dict[int, Direction],
    plan: RoutePlan,
    foulings: Foulings,
) -> Hold:
    held = {block: directions[block] for block in blocks if block in directions}
    return Hold(lies, held, foulings.among(blocks), foulings.across(blocks).difference(plan.blocks))


def _directions(
    blocks: Sequence[int], post: Post | None, track_map: TrackMap
) -> dict[int, Direction]:
    known = {} if post is None else {post.location.block: post.location.orientation}
    for here, following in pairwise([*known, *blocks]):
        for direction in [known[here]] if here in known else list(Direction):
            for way in track_map.blocks[here].heading(direction).connections:
                if way.block == following:
                    known.setdefault(here, direction)
                    known.setdefault(following, direction.opposite if way.pole else direction)
    return {block: known[block] for block in blocks if block in known}
