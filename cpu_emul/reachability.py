"""Which blocks a train could run into, for the tables that the ZC and the CBI make at start."""

from atp_runtime.data.track_map import TrackMap
from net.vocabulary import Direction


def blocks_beyond(
    track_map: TrackMap, block: int, direction: Direction, distance_mm: int
) -> set[int]:
    """The blocks that begin within that distance of a block's exit, however the points lie."""
    reached: dict[tuple[int, Direction], int] = {}
    exits = [(block, direction, distance_mm)]
    while exits:
        block, direction, left_mm = exits.pop()
        for way in track_map.blocks[block].heading(direction).connections:
            entry = (way.block, direction.opposite if way.pole else direction)
            if left_mm > reached.get(entry, 0):
                reached[entry] = left_mm
                exits.append((*entry, left_mm - track_map.blocks[way.block].length_mm))
    return {block for block, _ in reached}
