"""The train's location in the radio's half metres, rounded so that the train only grows."""

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.track_map import Path, TrackMap
from atp_runtime.data.track_objects import Block, Connection
from atp_runtime.localization.result import TrainEnvelope
from net.records import Record, replace
from net.vocabulary import HALF_METRE_MM, Direction, Location


class Rounded(Record):
    orientation: Direction
    block: int
    abscissa_half_m: int
    shift_mm: int
    """How far the rounding moved the point."""


def rounded_head(envelope: TrainEnvelope, track_map: TrackMap) -> Rounded:
    """Rule: LocReportHead. The head is its minimum location, rounded toward the rear."""
    head = _rounded_ahead(envelope.front_min.reversed(), envelope.path, track_map)
    return replace(head, orientation=head.orientation.opposite)


def rounded_tail(envelope: TrainEnvelope, track_map: TrackMap) -> Rounded:
    """Rule: LocReportTail. The tail is its rearmost location, rounded further to the rear."""
    return _rounded_ahead(envelope.rear_min, envelope.path, track_map)


def error_half_m(uncertainty_mm: int, head: Rounded) -> int:
    """Rule: LocReportError. The error is rounded up, and also covers the rounding of the head.

    That rounding is one unit, except across a pole, where it can reach two.
    """
    return ceil_div(uncertainty_mm, HALF_METRE_MM) + max(1, ceil_div(head.shift_mm, HALF_METRE_MM))


def _rounded_ahead(point: Location, under_train: Path, track_map: TrackMap) -> Rounded:
    """`point`, moved the way that it faces to a whole number of half metres."""
    if point.orientation is Direction.DOWN:
        half_m, shift_mm = divmod(point.abscissa_mm, HALF_METRE_MM)
        return Rounded(Direction.DOWN, point.block, half_m, shift_mm)
    block = track_map.blocks[point.block]
    room_mm = block.length_mm - point.abscissa_mm
    way = None if room_mm >= HALF_METRE_MM else _way_up(block, under_train)
    if way is None:
        half_m = ceil_div(point.abscissa_mm, HALF_METRE_MM)
        return Rounded(Direction.UP, block.id, half_m, half_m * HALF_METRE_MM - point.abscissa_mm)
    if way.pole:
        half_m, beyond_mm = divmod(track_map.blocks[way.block].length_mm, HALF_METRE_MM)
        return Rounded(Direction.DOWN, way.block, half_m, room_mm + beyond_mm)
    return Rounded(Direction.UP, way.block, 0, room_mm)


def _way_up(block: Block, under_train: Path) -> Connection | None:
    """At a point, the branch that the train stands on; None if it stands on neither."""
    ways = block.up.connections
    if len(ways) == 1:
        return ways[0]
    occupied = [span.block.id for span in under_train.spans]
    return next((way for way in ways if way.block in occupied), None)
