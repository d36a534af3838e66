"""Which line sections' variants a train needs in each ZC area."""

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Block
from cpu_emul.reachability import blocks_beyond
from net.vocabulary import Direction


def sections_by_area(track_map: TrackMap, horizon_mm: int) -> dict[int, list[int]]:
    """Those of the area and of every area in sight of it: a short neighbour hides nothing."""
    own: dict[int, set[int]] = {zc: set() for zc in track_map.areas}
    in_sight = {zc: {zc} for zc in track_map.areas}
    for block in track_map.blocks.values():
        own[block.zc] |= _sections_of(block)
        for direction in Direction:
            beyond = blocks_beyond(track_map, block.id, direction, horizon_mm)
            in_sight[block.zc].update(track_map.blocks[other].zc for other in beyond)
    return {
        zc: sorted({section for area in areas for section in own[area]})
        for zc, areas in in_sight.items()
    }


def _sections_of(block: Block) -> set[int]:
    variants = [zone.variant for zone in block.zones]
    for signal in block.signals:
        variants += (signal.variant, signal.overlap_variant)
    for way in (*block.up.connections, *block.down.connections):
        variants += (way.variant, way.other_branch)
    return {variant.section for variant in variants if variant is not None}
