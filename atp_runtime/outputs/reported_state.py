"""What the location report says of the train, besides where it is."""

from dataclasses import dataclass

from atp_runtime.arithmetic import kmh_rounded_up
from atp_runtime.data.offline import LogicalInputs
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from net.messages.ground import MonitoringMode


@dataclass(slots=True)
class ReportedState:
    loc_report_localized: bool = False
    loc_report_location_confirmed: bool = False
    route_set_not_needed: bool = False
    correct_docking: bool = False
    loc_report_speed_kmh: int = 0
    monitoring_mode: MonitoringMode = MonitoringMode.OTHERS
    signal_override: bool = False

    def step(
        self, inputs: Inputs, kinematics: Kinematics, position: Position, doors: Doors
    ) -> None:
        self.loc_report_localized, self.loc_report_location_confirmed = _localization(position)
        self.route_set_not_needed = _route_set_not_needed(inputs, kinematics)
        self.correct_docking = _correct_docking(doors)
        self.loc_report_speed_kmh = _speed_kmh(kinematics)
        self.monitoring_mode = _monitoring_mode(inputs.logical)
        self.signal_override = _signal_override(inputs)


def _localization(position: Position) -> tuple[bool, bool]:
    """Rule: LocReportLocalizationStatus. The ZC learns if there is a location, and if confirmed."""
    localized = position.envelope is not None
    return localized, localized and position.location_confirmed


def _route_set_not_needed(inputs: Inputs, kinematics: Kinematics) -> bool:
    """Rule: RouteSetNotNeeded. A train at a stand gives up its route if the CCNV asks, and may."""
    return (
        kinematics.train_filtered_stopped
        and inputs.logical.route_set_not_needed_sendable
        and inputs.ato_control_time_valid
        and inputs.request.route_set_not_needed
    )


def _correct_docking(doors: Doors) -> bool:
    """Rule: CorrectDocking. The train is docked while the doors of either side may open."""
    return any(doors.enable_door_opening)


def _speed_kmh(kinematics: Kinematics) -> int:
    """Rule: LocReportSpeed. The ZC gets the maximum speed, rounded up to whole km/h."""
    return kmh_rounded_up(kinematics.train_max_speed_mm_s)


def _monitoring_mode(logical: LogicalInputs) -> MonitoringMode:
    """Rule: MonitoringMode. Restricted manual driving is reported, as forward or reverse."""
    if not logical.motion_protection_inhibition:
        return MonitoringMode.OTHERS
    return MonitoringMode.RMR if logical.rmr_selected_driving_mode else MonitoringMode.RMF


def _signal_override(inputs: Inputs) -> bool:
    """Rule: SignalOverride. Only a fully protected train passes on the CCNV's wish to cancel."""
    return (
        inputs.logical.signal_override_sendable
        and not inputs.logical.motion_protection_inhibition
        and inputs.ato_control_time_valid
        and inputs.request.cancel_signal
    )
