"""The limits that lie under the train and ahead of it. A stopping point is a limit of speed 0."""

from collections.abc import Iterator
from enum import IntEnum
from typing import Final

from atp_runtime.authority.result import VariantStates
from atp_runtime.data.settings.supervision import SupervisionSettings
from atp_runtime.data.track_map import Obstacle, Path, Span
from atp_runtime.data.track_objects import ZoneKind
from atp_runtime.inputs.result import Inputs
from net.records import Record


class LimitKind(IntEnum):
    NO_AUTHORITY = 1
    TRAIN_MAXIMUM_SPEED = 2
    PSR = 3
    TSR = 4
    BSR = 5
    PROTECTION_ZONE = 6
    PSD_ZONE = 7
    UNAUTHORIZED_ZC = 8
    END_OF_AUTHORITY = 9
    SIGNAL = 10
    OVERLAP_END = 11
    UNCONTROLLED_POINT = 12
    POINT_SET_AGAINST = 13
    CLOSED_TRACK_END = 14
    OPEN_TRACK_END = 15
    END_OF_VISIBILITY = 16
    SLOPE_BEATS_BRAKE = 17


class Limit(Record):
    kind: LimitKind
    start_mm: int
    """Along the path that starts at the minimum rear."""
    speed_mm_s: int = 0
    id: int | None = None
    """Of the zone, signal or ZC. For any other limit on the track, of its block."""


_KIND_OF_ZONE: Final = {
    ZoneKind.BSR: LimitKind.BSR,
    ZoneKind.PROTECTION: LimitKind.PROTECTION_ZONE,
    ZoneKind.PSD: LimitKind.PSD_ZONE,
}
_KIND_OF_OBSTACLE: Final = {
    Obstacle.UNCONTROLLED_POINT: LimitKind.UNCONTROLLED_POINT,
    Obstacle.POINT_SET_AGAINST: LimitKind.POINT_SET_AGAINST,
    Obstacle.CLOSED_TRACK_END: LimitKind.CLOSED_TRACK_END,
    Obstacle.OPEN_TRACK_END: LimitKind.OPEN_TRACK_END,
    None: LimitKind.END_OF_VISIBILITY,
}


def permanent_limits(span: Span) -> Iterator[Limit]:
    """Like every limit that has a length, a PSR holds until the minimum rear has left it."""
    for section in span.block.speed_limits:
        enters_mm, leaves_mm = span.extent(section.low_mm, section.high_mm)
        if leaves_mm > 0:
            yield Limit(LimitKind.PSR, enters_mm, section.speed_mm_s, span.block.id)


def temporary_limits(span: Span, lc: int, inputs: Inputs) -> Iterator[Limit]:
    """Rule: TSRcontrolInhibition. While this configured input is true, temporary speed
    restrictions are not supervised."""
    if inputs.logical.tsr_control_inhibition:
        return
    section = inputs.tsr_table.restriction(span.block, lc)
    if section is not None:
        enters_mm, leaves_mm = span.extent(section.low_mm, section.high_mm)
        if leaves_mm > 0:
            yield Limit(LimitKind.TSR, enters_mm, section.speed_mm_s, span.block.id)


def restrictive_zones(span: Span, variants: VariantStates) -> Iterator[Limit]:
    for zone in span.block.zones:
        kind = _KIND_OF_ZONE.get(zone.kind)
        if kind is None:
            continue
        enters_mm, leaves_mm = span.extent(zone.low_mm, zone.high_mm)
        if leaves_mm > 0 and variants.is_restrictive(zone):
            yield Limit(kind, enters_mm, zone.speed_mm_s if kind is LimitKind.BSR else 0, zone.id)


def unauthorized_blocks(span: Span, inputs: Inputs) -> Iterator[Limit]:
    block = span.block
    if block.zc not in inputs.authorized_zcs:
        enters_mm, leaves_mm = span.extent(0, block.length_mm)
        if leaves_mm > 0:
            yield Limit(LimitKind.UNAUTHORIZED_ZC, enters_mm, id=block.zc)


def restrictive_signals(
    span: Span, front_max_mm: int, variants: VariantStates, overlap_timer_permissive: bool
) -> Iterator[Limit]:
    """A signal that the maximum front has passed is left to RestrictiveSignalOverrun."""
    for signal in span.block.signals:
        signal_mm = span.distance_to(signal.abscissa_mm)
        faces_train = signal.direction is span.direction and signal_mm >= front_max_mm
        if not faces_train or variants.is_permissive(signal.variant):
            continue
        overlap = signal.overlap_variant
        if overlap is not None and (overlap_timer_permissive or variants.is_permissive(overlap)):
            yield Limit(LimitKind.OVERLAP_END, signal_mm + signal.overlap_mm, id=signal.id)
        else:
            yield Limit(LimitKind.SIGNAL, signal_mm, id=signal.id)


def end_of_path(path: Path, settings: SupervisionSettings) -> Limit:
    """Where the look-ahead gave up, the track may as well have an open end."""
    kind = _KIND_OF_OBSTACLE[path.obstacle]
    block = path.end.block
    if kind is LimitKind.CLOSED_TRACK_END:
        return Limit(kind, path.length_mm, settings.closed_track_end_speed_mm_s, block)
    if kind in (LimitKind.OPEN_TRACK_END, LimitKind.END_OF_VISIBILITY):
        return Limit(kind, path.length_mm - settings.open_track_end_distance_mm, id=block)
    return Limit(kind, path.length_mm, id=block)
