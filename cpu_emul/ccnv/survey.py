"""Reads the way ahead from the track map, as the more cautious of the two cores sees it."""

from collections.abc import Sequence
from typing import Final

from atp_runtime.data.track_map import Obstacle, Path, Span
from atp_runtime.data.track_objects import SpeedSection, ZoneKind
from atp_runtime.data.vital_data import VitalData
from atp_runtime.doors.alignment import door_sides
from cpu_emul.ccnv.wayside import Wayside
from cpu_emul.driving.outlook import Outlook, horizon_m
from cpu_emul.layout import Place
from net.messages.driving import CabReport, Fix
from net.records import Record
from net.vocabulary import Direction, DoorSide, End, Location

_ZONES_THAT_RESTRICT: Final = (ZoneKind.PSD, ZoneKind.PROTECTION, ZoneKind.BSR)
_PSD_NOTICE_MM: Final = 50_000
"""The dialogue with platform doors must be under way before the train can stop beside them."""
_CLEARANCE_MM: Final = 300


class Bounds(Record):
    """Where a core takes the train to be now, along the surveyed path."""

    front_min_mm: int
    front_max_mm: int
    authority_mm: int | None


class Survey:
    """One look along the track, from behind the tail to the horizon."""

    def __init__(
        self,
        data: VitalData,
        wayside: Wayside,
        cab: CabReport,
        front_min: Location,
        fixes: Sequence[Fix],
    ) -> None:
        """`front_min` is that of the first fix, which is this core's own."""
        self._data, self._wayside, self._cab = data, wayside, cab
        doubt_mm = max(fix.status.uncertainty_mm for fix in fixes)
        length_mm = data.settings.train.length_mm
        walk, is_permissive = data.track_map.walk, wayside.is_permissive
        behind = walk(front_min.reversed(), length_mm + doubt_mm, is_permissive)
        ahead_mm = doubt_mm + round(1000 * horizon_m(abs(cab.velocity_m_s)))
        self._path: Path = walk(behind.end.reversed(), behind.length_mm + ahead_mm, is_permissive)
        self._own = self._bounds(fixes[0], behind.length_mm)
        self._cores = [self._own]
        for fix in fixes[1:]:
            place = fix.status.front_min
            at_mm = self._path.distance_to(place.block, place.abscissa_mm) if place else None
            if at_mm is not None:
                self._cores.append(self._bounds(fix, at_mm))
        self._front_mm = max(core.front_max_mm for core in self._cores) + _CLEARANCE_MM
        self._tail_mm = min(core.front_min_mm for core in self._cores) - length_mm

    def outlook(self) -> Outlook:
        supervision = self._data.settings.supervision
        speed_m_s = max(self._cab.velocity_m_s * self._cab.front_end.sign, 0.0)
        outlook = Outlook(supervision.mp_auth_limit_speed_mm_s / 1000, speed_m_s)
        for span in self._path.spans:
            self._survey_span(outlook, span)
        stops_mm = [core.authority_mm for core in self._cores if core.authority_mm is not None]
        if self._path.obstacle is Obstacle.OPEN_TRACK_END:
            stops_mm.append(self._path.length_mm - supervision.open_track_end_distance_mm)
        elif self._path.obstacle is not None:
            stops_mm.append(self._path.length_mm)
        if stops_mm and min(stops_mm) <= self._path.length_mm:
            outlook.note_stop(self._ahead_m(min(stops_mm)))
        return outlook

    def call_bounds_m(self, place: Place) -> tuple[float, float] | None:
        """The least and the greatest distance from the true front to a call, if it is in sight."""
        for span in self._path.spans:
            if span.block.id == place.block and span.direction is place.direction:
                at_mm = span.distance_to(round(place.abscissa_m * 1000))
                if at_mm >= self._tail_mm:
                    own = self._own
                    return (at_mm - own.front_max_mm) / 1000, (at_mm - own.front_min_mm) / 1000
        return None

    def psd_ids(self) -> tuple[int | None, int | None]:
        """The platform doors beside the train or just ahead, on sides A and B."""
        found: dict[DoorSide, int] = {}
        leads_with_end_1 = self._cab.front_end is End.END_1
        for span in self._path.spans:
            for zone in span.block.zones:
                if zone.kind is ZoneKind.PSD:
                    start_mm, end_mm = span.extent(zone.low_mm, zone.high_mm)
                    if end_mm >= self._tail_mm and start_mm <= self._front_mm + _PSD_NOTICE_MM:
                        end_1_faces_up = (span.direction is Direction.UP) == leads_with_end_1
                        for side in door_sides(zone.side, end_1_faces_up):
                            found.setdefault(side, zone.id)
        return found.get(DoorSide.A), found.get(DoorSide.B)

    def cbis(self) -> tuple[int, ...]:
        """The two nearest. One beyond a point that is not yet known is asked once it is."""
        return tuple(dict.fromkeys(span.block.cbi for span in self._path.spans))[:2]

    def _bounds(self, fix: Fix, at_mm: int) -> Bounds:
        status, cab = fix.status, self._cab
        front_mm = at_mm + round((cab.travelled_m - fix.travelled_m) * cab.front_end.sign * 1000)
        authority_mm = None if status.eoa_distance_mm is None else at_mm + status.eoa_distance_mm
        return Bounds(front_mm, front_mm + status.uncertainty_mm, authority_mm)

    def _survey_span(self, outlook: Outlook, span: Span) -> None:
        block, wayside = span.block, self._wayside
        entry_mm, exit_mm = span.extent(0, block.length_mm)
        if exit_mm >= self._own.front_min_mm:
            descent_m_s2 = block.heading(span.direction).worst_descent_mm_s2 / 1000
            outlook.note_descent(self._ahead_m(entry_mm), descent_m_s2)
        limits = list(block.speed_limits)
        if tsr := wayside.restriction(block):
            limits.append(tsr)
        for zone in block.zones:
            if zone.kind in _ZONES_THAT_RESTRICT and wayside.is_restrictive(zone):
                speed_mm_s = zone.speed_mm_s if zone.kind is ZoneKind.BSR else 0
                limits.append(SpeedSection(zone.low_mm, zone.high_mm, speed_mm_s))
        for section in limits:
            start_mm, end_mm = span.extent(section.low_mm, section.high_mm)
            if end_mm >= self._tail_mm:
                outlook.note_limit(self._ahead_m(start_mm), section.speed_mm_s / 1000)
        for signal in block.signals:
            at_mm = span.distance_to(signal.abscissa_mm)
            facing = signal.direction is span.direction and at_mm > self._own.front_max_mm
            if facing and not wayside.is_permissive(signal.variant):
                outlook.note_stop(self._ahead_m(at_mm))

    def _ahead_m(self, along_mm: int) -> float:
        return (along_mm - self._front_mm) / 1000
