"""The way that a train will take, by the routes of its service."""

from collections.abc import Iterator, Mapping, Sequence

from cpu_emul.layout import Call, Place, Track, call_at, has_call
from net.vocabulary import Direction

RouteBlocks = Mapping[str, Sequence[int]]
"""The blocks of each route, in running order."""


def blocks_to_come(calls: Sequence[Call], leg: int, routes: RouteBlocks, count: int) -> list[int]:
    """Those of the service's routes, for so many legs from that call on."""
    legs = (call_at(calls, each) for each in range(leg, leg + count) if has_call(calls, each))
    return [block for call in legs for route in call.routes for block in routes.get(route, ())]


def course_from(
    front: Place, to_come: Sequence[int], tracks: Mapping[int, Track], lies: Mapping[int, bool]
) -> Iterator[tuple[int, Direction]]:
    """The blocks ahead, and then those that the train comes to after a change of cab.

    At a facing point it takes the branch that comes first, or else the one that is set.
    """
    rank = {block: index for index, block in reversed(list(enumerate(to_come)))}
    seen = set()
    block, direction = front.block, front.direction
    while (block, direction) not in seen:
        seen.add((block, direction))
        yield block, direction
        if ways := tracks[block].up if direction is Direction.UP else tracks[block].down:
            way = min(
                ways,
                key=lambda way: (
                    rank.get(way.block, len(to_come)),
                    way.point is not None and lies.get(way.point) != way.reverse,
                ),
            )
            block, direction = way.block, direction.opposite if way.flips else direction
    yield from ((block, Direction.UP) for block in to_come)
