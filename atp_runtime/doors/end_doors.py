"""The doors at the ends of the train, and what their emergency handles do."""

from dataclasses import dataclass, field

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.doors.train_doors import is_proven_running
from atp_runtime.odometry.result import Kinematics


@dataclass(slots=True)
class EndDoor:
    hold_doors_closed_train_end: bool = False
    emergency_detrain_door_locking_end: bool = False

    def step(self, handle_not_pulled: bool, kinematics: Kinematics, eb_was_on: bool) -> None:
        """Rule: HoldDoorsClosedTrainEnd. An end door is held while the train runs or its handle
        is not pulled, and unlocks only once the emergency brake has been ordered."""
        self.hold_doors_closed_train_end = handle_not_pulled or is_proven_running(kinematics)
        self.emergency_detrain_door_locking_end = self.hold_doors_closed_train_end or not eb_was_on


@dataclass(slots=True)
class EndDoors:
    end_1: EndDoor = field(default_factory=EndDoor)
    end_2: EndDoor = field(default_factory=EndDoor)
    eb_for_not_all_train_end_hold_doors_closed: bool = False

    def step(self, logical: LogicalInputs, kinematics: Kinematics, eb_was_on: bool) -> None:
        """Rule: EBforNotAllTrainEndHoldDoorsClosed. The emergency brake is on while either end
        door is not held closed."""
        self.end_1.step(logical.emergency_handle_not_pulled_end_1, kinematics, eb_was_on)
        self.end_2.step(logical.emergency_handle_not_pulled_end_2, kinematics, eb_was_on)
        self.eb_for_not_all_train_end_hold_doors_closed = not (
            self.end_1.hold_doors_closed_train_end and self.end_2.hold_doors_closed_train_end
        )
