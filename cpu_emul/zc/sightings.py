"""Where the equipped trains have reported themselves, and what track that may mean."""

from typing import Final

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.track_map import Obstacle, Path, Span, VariantLookup
from atp_runtime.data.vital_data import VitalData
from cpu_emul.reachability import blocks_beyond
from cpu_emul.world_view import VALIDITY_MS
from net.messages.ground import LocationReport, MonitoringMode, ReportedEnd
from net.messages.rbc import BlockPart
from net.records import Record
from net.vocabulary import CYCLE_MS, HALF_METRE_MM, Direction, End, Location

_DOUBT_MS: Final = 1000
"""Of a report's date."""
_ALIKE_MS: Final = 1500
"""The reports of a train's two cores that lie this close narrow each other down."""
_ROLL_ON_MM: Final = 2000
"""What a train runs back beyond its limit, until its emergency brake has stopped it."""


class Sighting(Record):
    made_ms: int
    cab: End
    head: Location
    """The least far that the front may be."""
    tail: Location
    error_mm: int
    speed_mm_s: int
    body: tuple[BlockPart, ...]
    """From the rearmost that the tail may be to the furthest that the front may be."""
    stopping: tuple[Span, ...]
    """The track that it needs to stop on, whatever authority it has."""


class Sightings:
    def __init__(self, data: VitalData, is_permissive: VariantLookup) -> None:
        self._track_map = data.track_map
        self._is_permissive = is_permissive
        self._length_mm = data.settings.train.length_mm
        self.validity_ms = data.settings.inputs.eoa_validity_cycles * CYCLE_MS
        self._supervision = supervision = data.settings.supervision
        self._traction_mm_s2 = max(
            [step.acceleration_mm_s2 for step in supervision.traction_max_acc]
        )
        limits = [*supervision.mp_not_auth_limit_speed, *supervision.reverse_limit]
        self.set_back_mm = max([step.from_distance_mm for step in limits]) + _ROLL_ON_MM
        """How far the ATP may let a train roll or reverse."""
        self._latest: dict[int, dict[int, Sighting]] = {}
        """Of each train, from each of its cores."""

    def hear(self, made_ms: int, train: int, core: int, report: LocationReport) -> None:
        """A memorized location may be wrong, so it tells nothing until it is confirmed."""
        if not (report.localized and report.location_confirmed):
            return
        head, tail = self._location(report.head), self._location(report.tail)
        error_mm = report.error_half_m * HALF_METRE_MM
        speed_mm_s = ceil_div(report.speed_kmh * 10_000, 36)
        body = self._body(head, tail, error_mm)
        is_reversing = report.monitoring_mode is MonitoringMode.RMR
        leading, doubt_mm = (tail, 0) if is_reversing else (head, error_mm)
        stopping = self._walk(leading, doubt_mm + self._stopping_mm(speed_mm_s)).spans
        self._latest.setdefault(train, {})[core] = Sighting(
            made_ms, report.head.cab, head, tail, error_mm, speed_mm_s, body, stopping
        )

    def of(self, now_ms: int, train: int) -> list[Sighting]:
        """The latest first. Each is true by itself. Empty if the train is silent, or lost."""
        latest = sorted(self._latest.get(train, {}).values(), key=lambda each: -each.made_ms)
        return [
            each
            for each in latest
            if each.made_ms >= max(now_ms - self.validity_ms, latest[0].made_ms - _ALIKE_MS)
            and each.cab is latest[0].cab
        ]

    def blocks_by_now(self, now_ms: int, seen: Sighting) -> set[int]:
        """Those in which the latest count may have any of its axles."""
        age_ms = now_ms - seen.made_ms + _DOUBT_MS
        mean_mm_s = seen.speed_mm_s + self._traction_mm_s2 * age_ms // 2000
        ahead = self.blocks_within(seen.head, seen.error_mm + mean_mm_s * age_ms // 1000)
        back_mm = self.set_back_mm + seen.speed_mm_s * VALIDITY_MS // 1000
        return {part.block for part in seen.body} | ahead | self.blocks_within(seen.tail, back_mm)

    def blocks_within(self, start: Location, distance_mm: int) -> set[int]:
        """Beyond a point that is not proven, on either branch."""
        path = self._walk(start, distance_mm)
        blocks = {span.block.id for span in path.spans}
        if path.obstacle is Obstacle.POINT_SET_AGAINST:
            return blocks
        return blocks | self._beyond(path, distance_mm)

    def _stopping_mm(self, speed_mm_s: int) -> int:
        supervision = self._supervision
        idle_ms = supervision.eb_traction_cutoff_latency_ms
        idle_ms += supervision.eb_traction_to_braking_latency_ms
        braking_mm = speed_mm_s**2 // (2 * supervision.eb_guaranteed_normal_grip_mm_s2)
        return speed_mm_s * idle_ms // 1000 + braking_mm

    def _body(self, head: Location, tail: Location, error_mm: int) -> tuple[BlockPart, ...]:
        """Between two points that have lost their proof, it fills each block that it may be in."""
        length_mm = self._length_mm + error_mm + HALF_METRE_MM
        forward = self._walk(tail.reversed(), length_mm)
        spans, between = forward.spans, set[int]()
        if forward.span_in(head.block) is None:
            backward = self._walk(head.reversed(), self._length_mm)
            spans += backward.spans + self._walk(head, error_mm).spans
            between = self._beyond(forward, length_mm) & self._beyond(backward, length_mm)
        parts = [BlockPart(span.block.id, span.low_mm, span.high_mm) for span in spans]
        blocks = self._track_map.blocks
        return tuple(
            parts + [BlockPart(each, 0, blocks[each].length_mm) for each in sorted(between)]
        )

    def _beyond(self, path: Path, distance_mm: int) -> set[int]:
        end, left_mm = path.end, distance_mm - path.length_mm
        return blocks_beyond(self._track_map, end.block, end.orientation, left_mm)

    def _walk(self, start: Location, distance_mm: int) -> Path:
        return self._track_map.walk(start, distance_mm, self._is_permissive)

    def _location(self, end: ReportedEnd) -> Location:
        length_mm = self._track_map.blocks[end.block].length_mm
        abscissa_mm = min(end.abscissa_half_m * HALF_METRE_MM, length_mm)
        return Location(end.block, abscissa_mm, end.orientation or Direction.UP)
