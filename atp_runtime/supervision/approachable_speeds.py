"""The limits that the train may run right up to, as they are compared with its present speed."""

from dataclasses import dataclass

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.settings.supervision import SupervisionSettings
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics


@dataclass(slots=True)
class ApproachableSpeeds:
    _settings: SupervisionSettings
    rm_limit_speed_mm_s: int = 0
    eb_for_rm_over_speed: bool = False
    eb_for_memorized_location_over_speed: bool = False

    def step(self, logical: LogicalInputs, kinematics: Kinematics, position: Position) -> None:
        self._supervise_restricted_manual(logical, kinematics)
        self._supervise_memorized_location(logical, kinematics, position)

    def _supervise_restricted_manual(self, logical: LogicalInputs, kinematics: Kinematics) -> None:
        """Rule: EBforRMoverSpeed. In restricted manual, the emergency brake comes on when the
        speed is unknown or above the limit of the first configured condition that holds."""
        conditions = (
            logical.condition_for_rm_limit_speed_1,
            logical.condition_for_rm_limit_speed_2,
            logical.condition_for_rm_limit_speed_3,
            logical.condition_for_rm_limit_speed_4,
        )
        speeds_mm_s = self._settings.mp_inhibition_limit_speed_mm_s
        self.rm_limit_speed_mm_s = 0
        for holds, speed_mm_s in zip(conditions, speeds_mm_s, strict=False):
            if holds:
                self.rm_limit_speed_mm_s = speed_mm_s
                break
        self.eb_for_rm_over_speed = logical.motion_protection_inhibition and (
            not kinematics.valid_train_kinematic
            or kinematics.train_max_speed_mm_s > self.rm_limit_speed_mm_s
        )

    def _supervise_memorized_location(
        self, logical: LogicalInputs, kinematics: Kinematics, position: Position
    ) -> None:
        """Rule: EBforMemorizedLocationOverSpeed. Until a beacon confirms a memorized location,
        reaching MemLocLimitSpeed outside restricted manual brings the emergency brake."""
        self.eb_for_memorized_location_over_speed = (
            position.mem_location_not_confirmed
            and kinematics.train_max_speed_mm_s >= self._settings.mem_loc_limit_speed_mm_s
            and not logical.motion_protection_inhibition
        )
