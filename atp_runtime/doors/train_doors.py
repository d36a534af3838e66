"""When the side doors may open, and the brakes that protect them while they are not locked."""

from dataclasses import dataclass

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.doors.alignment import Alignment
from atp_runtime.odometry.result import Kinematics


def is_safely_immobilized(logical: LogicalInputs, kinematics: Kinematics) -> bool:
    """Rules: TrainSafelyImmobilized, TrainEmergencyBrakeApplied, TrainParkingBrakeApplied. The
    train is safely immobilized at filtered stop, while a configured input reports its emergency
    or its parking brake applied."""
    return kinematics.train_filtered_stopped and (
        logical.train_emergency_brake_applied or logical.train_parking_brake_applied
    )


def is_proven_running(kinematics: Kinematics) -> bool:
    """No door is held shut on a guess: passengers must be able to leave a failed train."""
    return kinematics.valid_train_kinematic and not kinematics.train_filtered_stopped


@dataclass(slots=True)
class SideDoors:
    enable_door_opening: bool = False
    hold_doors_closed: bool = False

    def step(
        self, alignment: Alignment, kinematics: Kinematics, *, immobilized: bool, confirmed: bool
    ) -> None:
        self._enable(alignment, immobilized, confirmed)
        self._hold(alignment, kinematics)

    def _enable(self, alignment: Alignment, immobilized: bool, confirmed: bool) -> None:
        """Rule: EnableDoorOpening. A side's doors may open only while the train is safely
        immobilized and wholly within a platform on that side.

        The location must be confirmed: on a path in doubt, or from memory, the train may well be
        on another track.
        """
        self.enable_door_opening = immobilized and confirmed and alignment.train_included_in_vpez

    def _hold(self, alignment: Alignment, kinematics: Kinematics) -> None:
        """Rule: HoldDoorsClosed. A side's doors are held against the emergency handle while the
        train runs, and where passengers cannot leave by that side."""
        self.hold_doors_closed = is_proven_running(kinematics) or alignment.evacuation_not_possible


@dataclass(slots=True)
class TrainDoorProtection:
    pb_for_train_doors_not_closed_and_locked: bool = False
    eb_for_pb_not_applied_due_to_train_doors: bool = False
    departure_without_tdcl: bool = False
    eb_for_departure_without_tdcl: bool = False
    eb_for_moving_without_tdcl: bool = False

    def step(
        self,
        logical: LogicalInputs,
        *,
        stopped: bool,
        departing: bool,
        at_platform: bool,
        doors_enabled: bool,
    ) -> None:
        """Rule: AllTrainDoorsClosedAndLocked. A configured input proves every side door closed
        and locked; without it, the doors count as open."""
        unlocked = not logical.all_train_doors_closed_and_locked
        self._hold_at_platform(unlocked and stopped and at_platform, logical)
        self._stop_departure(unlocked and departing, logical)
        self._stop_motion(unlocked and not stopped and not doors_enabled, logical)

    def _hold_at_platform(self, open_at_platform: bool, logical: LogicalInputs) -> None:
        """Rules: PBforTrainDoorsNotClosedAndLocked, EBforPBnotAppliedDueToTrainDoors. A train that
        stands at a platform with unlocked doors gets the parking brake, and the emergency brake
        while it does not report that applied."""
        parking = open_at_platform and not logical.inhibit_control_train_doors_status
        self.pb_for_train_doors_not_closed_and_locked = parking
        self.eb_for_pb_not_applied_due_to_train_doors = (
            parking and not logical.train_parking_brake_applied
        )

    def _stop_departure(self, departs_open: bool, logical: LogicalInputs) -> None:
        """Rule: EBforDepartureWithoutTDCL. A train that starts with unlocked doors, anywhere, gets
        the emergency brake."""
        self.departure_without_tdcl = departs_open
        self.eb_for_departure_without_tdcl = (
            departs_open and not logical.inhibit_control_train_doors_status
        )

    def _stop_motion(self, moves_open: bool, logical: LogicalInputs) -> None:
        """Rule: EBforMovingWithoutTDCL. A train that moves with unlocked doors gets the emergency
        brake, unless the project inhibits this."""
        self.eb_for_moving_without_tdcl = (
            moves_open and not logical.inhibit_protection_moving_without_tdcl
        )
