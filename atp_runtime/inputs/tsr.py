"""Lays an LC's temporary speed restrictions on the blocks of the map."""

from collections.abc import Iterable, Iterator

from atp_runtime.arithmetic import mm_s_rounded_down
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Block, SpeedSection
from net.frames import FrameError, Rejection
from net.messages.ground import Tsr
from net.vocabulary import HALF_METRE_MM, Direction


def lay_out(tsrs: Iterable[Tsr], track_map: TrackMap) -> dict[int, SpeedSection]:
    """Rule: TSRtable. Each block that a TSR touches gets the stretch covered, and the speed.

    Raises FrameError if a TSR does not fit the map.
    """
    return merged(piece for tsr in tsrs for piece in _pieces(tsr, track_map))


def merged(pieces: Iterable[tuple[int, SpeedSection]]) -> dict[int, SpeedSection]:
    """A block holds one TSR. Several become one that spans them all, at the lowest speed."""
    by_block: dict[int, SpeedSection] = {}
    for block, piece in pieces:
        held = by_block.get(block, piece)
        by_block[block] = SpeedSection(
            min(held.low_mm, piece.low_mm),
            max(held.high_mm, piece.high_mm),
            min(held.speed_mm_s, piece.speed_mm_s),
        )
    return by_block


def _pieces(tsr: Tsr, track_map: TrackMap) -> Iterator[tuple[int, SpeedSection]]:
    known = all(block in track_map.blocks for block in tsr.blocks)
    if not (tsr.blocks and known and tsr.speed_kmh >= 0):
        raise FrameError(Rejection.CONTENT)
    last = len(tsr.blocks) - 1
    for index, block_id in enumerate(tsr.blocks):
        block = track_map.blocks[block_id]
        edges_mm = [
            *(_ends_toward(block, tsr.blocks[index - 1]) if index > 0 else ()),
            *(_ends_toward(block, tsr.blocks[index + 1]) if index < last else ()),
        ]
        if index == 0:
            edges_mm.append(_abscissa_mm(block, tsr.start_half_m))
        if index == last:
            edges_mm.append(_abscissa_mm(block, tsr.end_half_m))
        if 0 < index < last:
            edges_mm += (0, block.length_mm)
        yield block_id, SpeedSection(min(edges_mm), max(edges_mm), mm_s_rounded_down(tsr.speed_kmh))


def _ends_toward(block: Block, neighbour: int) -> list[int]:
    """The abscissae at which a block meets its neighbour: both ends, on a loop of two blocks."""
    ends_mm = [
        block.length_mm if direction is Direction.UP else 0
        for direction in Direction
        if any(way.block == neighbour for way in block.heading(direction).connections)
    ]
    if not ends_mm:
        raise FrameError(Rejection.CONTENT)
    return ends_mm


def _abscissa_mm(block: Block, abscissa_half_m: int) -> int:
    """The LC rounds outward, so it may name the half metre just past the end of a block."""
    abscissa_mm = abscissa_half_m * HALF_METRE_MM
    if not 0 <= abscissa_mm < block.length_mm + HALF_METRE_MM:
        raise FrameError(Rejection.CONTENT)
    return min(abscissa_mm, block.length_mm)
