"""The control table: what follows for each route from its plan and the track map."""

from collections.abc import Sequence
from itertools import pairwise

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Signal
from cpu_emul.cbi.points import Points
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


class Route(Record):
    plan: RoutePlan
    post: Post | None
    lies: dict[int, bool]
    """Each of its points, and whether it must lie reverse."""
    directions: dict[int, Direction]
    """The way that a train runs through each block, where the plan shows it."""
    beyond: dict[int, frozenset[int]]
    """Its blocks past the signal's, in order, each with the blocks that can come next."""
    approach: frozenset[int]
    ends_at_point: bool
    """One of its points lies at the far end of its last block."""

    def conflicts_with(self, other: "Route", ours: frozenset[int]) -> bool:
        """By a point, or head-on. Our train cannot meet itself in the blocks that it is in."""
        return any(other.lies.get(point, lie) != lie for point, lie in self.lies.items()) or any(
            other.directions.get(block, direction) is not direction and block not in ours
            for block, direction in self.directions.items()
        )


def signal_posts(track_map: TrackMap, approach_mm: int) -> dict[int, Post]:
    posts = {}
    for block in track_map.blocks.values():
        for signal in block.signals:
            behind = blocks_beyond(track_map, block.id, signal.direction.opposite, approach_mm)
            location = Location(block.id, signal.abscissa_mm, signal.direction)
            posts[signal.id] = Post(signal, location, frozenset({block.id, *behind}))
    return posts


def lay_out(
    plan: RoutePlan, post: Post | None, track_map: TrackMap, points: Points, approach_mm: int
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
    return Route(plan, post, lies, directions, beyond, frozenset(approach), ends_at_point)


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
