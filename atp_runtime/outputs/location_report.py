"""The location report: where it puts the train, when it goes, and to which ZCs."""

from dataclasses import dataclass
from typing import Any

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.vital_data import VitalData
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from atp_runtime.outputs.period import Period
from atp_runtime.outputs.reported_state import ReportedState
from atp_runtime.outputs.result import Report
from atp_runtime.outputs.rounding import Rounded, error_half_m, rounded_head, rounded_tail
from net.addresses import Equipment, address
from net.messages.ground import NO_BLOCK, LocationReport, ReportedEnd
from net.records import Record, values_of
from net.vocabulary import Direction, End


class ReportedPlace(Record):
    """Where the last report put the train."""

    loc_report_head_cab: End | None = None
    loc_report_head_orientation: Direction | None = None
    loc_report_head_block: int = NO_BLOCK
    loc_report_head_abscissa_half_m: int = 0
    loc_report_head_free: bool = False
    loc_report_tail_cab: End | None = None
    loc_report_tail_orientation: Direction | None = None
    loc_report_tail_block: int = NO_BLOCK
    loc_report_tail_abscissa_half_m: int = 0
    loc_report_tail_free: bool = False
    loc_report_error_half_m: int = 0


@dataclass(slots=True, init=False)
class LocationReporter:
    state: ReportedState
    place: ReportedPlace
    loc_report_due: bool
    train_head_zc_id: int | None
    train_tail_zc_id: int | None
    _map: TrackMap
    _train_id: int
    _period_cycles: int
    _period: Period

    def __init__(self, data: VitalData, train_id: int) -> None:
        self.state = ReportedState()
        self.place = ReportedPlace()
        self.loc_report_due = False
        self.train_head_zc_id = None
        self.train_tail_zc_id = None
        self._map = data.track_map
        self._train_id = train_id
        self._period_cycles = data.settings.outputs.location_report_period_cycles
        self._period = Period()

    def step(
        self, inputs: Inputs, kinematics: Kinematics, position: Position, doors: Doors
    ) -> list[Report]:
        """Rule: LocReportPeriod. A location report goes out once in each set period."""
        self.state.step(inputs, kinematics, position, doors)
        self._follow_areas(kinematics, position)
        self.loc_report_due = self._period.step(self._period_cycles)
        if not self.loc_report_due:
            return []
        return [
            Report(address(Equipment.ZC, zc), self._report(inputs, position, doors, ground_time))
            for zc, ground_time in self._addressees(inputs).items()
        ]

    def _follow_areas(self, kinematics: Kinematics, position: Position) -> None:
        """Without a location, the area is that of a beacon just read, or else the last known."""
        blocks = self._map.blocks
        if position.envelope is not None:
            self.train_head_zc_id = blocks[position.envelope.front_min.block].zc
            self.train_tail_zc_id = blocks[position.envelope.rear_min.block].zc
        elif kinematics.new_beacon is not None:
            beacon = self._map.beacons[kinematics.new_beacon.id]
            self.train_head_zc_id = self.train_tail_zc_id = blocks[beacon.block].zc

    def _addressees(self, inputs: Inputs) -> dict[int, int]:
        """Rule: LocReportAddressees. The ZCs of tail and head are told, if their LC allows it.

        Each comes with its LC's time, without which nothing is sent. The head's ZC comes last, so
        that of two answers to one report, the one from the ZC ahead stands.
        """
        return {
            zc: inputs.ground_times[self._map.areas[zc].lc]
            for zc in (self.train_tail_zc_id, self.train_head_zc_id)
            if zc is not None
            and zc in inputs.authorized_zcs
            and self._map.areas[zc].lc in inputs.ground_times
        }

    def _report(
        self, inputs: Inputs, position: Position, doors: Doors, ground_time: int
    ) -> LocationReport:
        envelope, front_end, state = position.envelope, position.train_front_end, self.state
        head = tail = None
        error = 0
        if envelope is not None:
            head, tail = rounded_head(envelope, self._map), rounded_tail(envelope, self._map)
            error = error_half_m(envelope.uncertainty_mm, head)
        head_end = _reported_end(front_end, head, inputs)
        tail_end = _reported_end(front_end.other, tail, inputs)
        place: tuple[Any, ...] = (*values_of(head_end), *values_of(tail_end), error)
        self.place = ReportedPlace(*place)
        return LocationReport(
            train_id=self._train_id,
            head=head_end,
            tail=tail_end,
            error_half_m=error,
            localized=state.loc_report_localized,
            location_confirmed=state.loc_report_location_confirmed,
            immobilized=doors.train_safely_immobilized,
            route_set_not_needed=state.route_set_not_needed,
            correct_docking=state.correct_docking,
            speed_kmh=state.loc_report_speed_kmh,
            monitoring_mode=state.monitoring_mode,
            signal_override=state.signal_override,
            atc_controlled=inputs.logical.atc_controlled_train,
            authorized_zcs=tuple(sorted(inputs.authorized_zcs)),
            loop_hour=inputs.atp_time,
            ground_time=ground_time,
        )


def _reported_end(cab: End, place: Rounded | None, inputs: Inputs) -> ReportedEnd:
    free = inputs.free_ends[cab - 1]
    if place is None:
        return ReportedEnd(cab, None, NO_BLOCK, 0, free)
    return ReportedEnd(cab, place.orientation, place.block, place.abscissa_half_m, free)
