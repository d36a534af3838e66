"""One cycle of the doors: what lies beside the train, what may open, and the brakes to ask for."""

from dataclasses import dataclass, field

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.data.vital_data import VitalData
from atp_runtime.doors.alignment import Alignment, zones_alongside
from atp_runtime.doors.end_doors import EndDoors
from atp_runtime.doors.evacuation import Evacuation
from atp_runtime.doors.psd_orders import PsdOrders
from atp_runtime.doors.psd_protection import PsdProtection
from atp_runtime.doors.psd_status import PsdStatus, PsdTable
from atp_runtime.doors.result import Doors
from atp_runtime.doors.train_doors import SideDoors, TrainDoorProtection, is_safely_immobilized
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from net.messages.onboard import PsdView


@dataclass(slots=True)
class Side:
    alignment: Alignment = field(default_factory=Alignment)
    doors: SideDoors = field(default_factory=SideDoors)
    psd: PsdStatus = field(default_factory=PsdStatus)

    def is_at_platform(self) -> bool:
        return self.alignment.train_inter_vpez or self.alignment.align_psd_zone


@dataclass(slots=True, init=False)
class DoorsArea:
    train_safely_immobilized: bool
    side_a: Side
    side_b: Side
    train_doors: TrainDoorProtection
    psd_table: PsdTable
    psd_orders: PsdOrders
    psd_protection: PsdProtection
    end_doors: EndDoors
    evacuation: Evacuation
    _was_stopped: bool

    def __init__(self, data: VitalData) -> None:
        settings = data.settings.doors
        self.train_safely_immobilized = False
        self.side_a = Side()
        self.side_b = Side()
        self.train_doors = TrainDoorProtection()
        self.psd_table = PsdTable(settings.psd_status_validity_cycles)
        self.psd_orders = PsdOrders(data.track_map)
        self.psd_protection = PsdProtection(settings)
        self.end_doors = EndDoors()
        self.evacuation = Evacuation(settings.evacuation_station_area_length_mm)
        self._was_stopped = False

    def step(
        self, inputs: Inputs, kinematics: Kinematics, position: Position, eb_was_on: bool
    ) -> Doors:
        logical, side_a, side_b = inputs.logical, self.side_a, self.side_b
        stopped = kinematics.train_filtered_stopped
        departing = self._was_stopped and not stopped
        self._was_stopped = stopped

        enabled = self._authorize_sides(inputs, kinematics, position)
        self.train_doors.step(
            logical,
            stopped=stopped,
            departing=departing,
            at_platform=side_a.is_at_platform() or side_b.is_at_platform(),
            doors_enabled=any(enabled),
        )
        psds = self._view_psds(inputs, at_rest=stopped or departing)
        aligned_psd_ids = (side_a.alignment.psd_id, side_b.alignment.psd_id)
        ci_settings = self.psd_orders.step(inputs, aligned_psd_ids, enabled)
        self.psd_protection.step(
            logical,
            psds,
            stopped=stopped,
            departing=departing,
            opening_command=self.psd_orders.psd_opening_command,
        )
        self.end_doors.step(logical, kinematics, eb_was_on)
        self.evacuation.step(logical, kinematics, any(enabled))

        return Doors(
            emergency_causes=self._emergency_causes(),
            parking_causes=self._parking_causes(),
            train_safely_immobilized=self.train_safely_immobilized,
            enable_door_opening=enabled,
            hold_doors_closed=(side_a.doors.hold_doors_closed, side_b.doors.hold_doors_closed),
            end_door_locked=(
                self.end_doors.end_1.emergency_detrain_door_locking_end,
                self.end_doors.end_2.emergency_detrain_door_locking_end,
            ),
            psds=psds,
            psd_opening_order=self.psd_orders.psd_platform_manager_opening_order,
            psd_cbi=self.psd_orders.psd_cbi,
            ci_settings=ci_settings,
        )

    def _authorize_sides(
        self, inputs: Inputs, kinematics: Kinematics, position: Position
    ) -> tuple[bool, bool]:
        self.train_safely_immobilized = is_safely_immobilized(inputs.logical, kinematics)
        sides = (self.side_a, self.side_b)
        for side, overlaps in zip(sides, zones_alongside(position), strict=True):
            side.alignment.step(overlaps, position)
            side.doors.step(
                side.alignment,
                kinematics,
                immobilized=self.train_safely_immobilized,
                confirmed=position.location_confirmed,
            )
        return self.side_a.doors.enable_door_opening, self.side_b.doors.enable_door_opening

    def _view_psds(self, inputs: Inputs, at_rest: bool) -> tuple[PsdView | None, PsdView | None]:
        self.psd_table.step(inputs)
        return (
            self.side_a.psd.step(self.side_a.alignment.psd_id, self.psd_table, at_rest),
            self.side_b.psd.step(self.side_b.alignment.psd_id, self.psd_table, at_rest),
        )

    def _emergency_causes(self) -> tuple[EmergencyCause, ...]:
        doors, psds, evacuation = self.train_doors, self.psd_protection, self.evacuation
        causes: list[EmergencyCause] = []
        if doors.eb_for_pb_not_applied_due_to_train_doors:
            causes.append(EmergencyCause.PB_NOT_APPLIED_FOR_TRAIN_DOORS)
        if doors.eb_for_departure_without_tdcl:
            causes.append(EmergencyCause.DEPARTURE_WITHOUT_TDCL)
        if doors.eb_for_moving_without_tdcl:
            causes.append(EmergencyCause.MOVING_WITHOUT_TDCL)
        if psds.eb_for_departure_without_psd_closed:
            causes.append(EmergencyCause.DEPARTURE_WITHOUT_PSD_CLOSED)
        if psds.eb_for_pb_not_applied_due_to_psd:
            causes.append(EmergencyCause.PB_NOT_APPLIED_FOR_PSD)
        if self.end_doors.eb_for_not_all_train_end_hold_doors_closed:
            causes.append(EmergencyCause.END_DOOR)
        if evacuation.eb_for_evacuation_while_train_leaving_station:
            causes.append(EmergencyCause.EVACUATION_WHILE_LEAVING)
        if evacuation.eb_for_evacuation_with_train_stopped:
            causes.append(EmergencyCause.EVACUATION_WHEN_STOPPED)
        return tuple(causes)

    def _parking_causes(self) -> tuple[ParkingCause, ...]:
        psds = self.psd_protection
        causes: list[ParkingCause] = []
        if self.train_doors.pb_for_train_doors_not_closed_and_locked:
            causes.append(ParkingCause.TRAIN_DOORS)
        if psds.pb_for_psd_not_closed_and_locked:
            causes.append(ParkingCause.PSD_NOT_CLOSED)
        if psds.pb_for_psd_opened_and_supervised_by_atp:
            causes.append(ParkingCause.PSD_OPENED)
        return tuple(causes)
