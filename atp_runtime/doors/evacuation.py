"""What the side doors' emergency handles do."""

from dataclasses import dataclass

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.odometry.result import Kinematics


@dataclass(slots=True)
class Evacuation:
    """A side handle that is pulled between stations does not stop the train in the tunnel."""

    _station_area_length_mm: int
    train_docked_in_station: bool = False
    motion_since_docked_mm: int | None = None
    """None if the train has not docked since its motion was last unknown."""
    train_leaving_station: bool = False
    evacuation_while_leaving_station: bool = False
    eb_for_evacuation_while_train_leaving_station: bool = False
    evacuation_with_train_stopped: bool = False
    eb_for_evacuation_with_train_stopped: bool = False

    def step(self, logical: LogicalInputs, kinematics: Kinematics, doors_enabled: bool) -> None:
        """Rule: TrainDockedInStation. The train is docked while it stands with its doors enabled
        on either side."""
        stopped = kinematics.train_filtered_stopped
        self.train_docked_in_station = stopped and doors_enabled
        self._follow_departure(kinematics)
        pulled = not logical.emergency_handle_not_pulled_side
        self._stop_leaving_train(pulled and not stopped, logical)
        self._hold_standing_train(pulled and stopped, logical)

    def _follow_departure(self, kinematics: Kinematics) -> None:
        """Rule: TrainLeavingStation. The train is leaving a station while it is known to be within
        EvacuationStationAreaLength of where it last docked."""
        self.train_leaving_station = False
        if not kinematics.valid_train_kinematic:
            self.motion_since_docked_mm = None
        elif self.train_docked_in_station:
            self.motion_since_docked_mm = 0
        elif self.motion_since_docked_mm is not None:
            self.motion_since_docked_mm += kinematics.maximum_train_motion_mm
            self.train_leaving_station = (
                abs(self.motion_since_docked_mm) <= self._station_area_length_mm
            )

    def _stop_leaving_train(self, pulled_in_motion: bool, logical: LogicalInputs) -> None:
        """Rule: EvacuationWhileLeavingStation. A side handle that is pulled as the train moves out
        of a station brings the emergency brake."""
        self.evacuation_while_leaving_station = pulled_in_motion and self.train_leaving_station
        self.eb_for_evacuation_while_train_leaving_station = (
            self.evacuation_while_leaving_station
            and not logical.inhibit_protection_evacuation_in_distance
        )

    def _hold_standing_train(self, pulled_at_rest: bool, logical: LogicalInputs) -> None:
        """Rule: EvacuationWithTrainStopped. A side handle that is pulled while the train stands
        with no doors enabled brings the emergency brake."""
        self.evacuation_with_train_stopped = pulled_at_rest and not self.train_docked_in_station
        self.eb_for_evacuation_with_train_stopped = (
            self.evacuation_with_train_stopped
            and not logical.inhibit_protection_evacuation_with_stop
        )
