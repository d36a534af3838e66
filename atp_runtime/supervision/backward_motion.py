"""Motion away from the active cab: a reverse if the driver selected it, else a rollback."""

from dataclasses import dataclass

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.settings.supervision import BackwardStep, SupervisionSettings
from atp_runtime.odometry.result import Kinematics
from net.vocabulary import End


@dataclass(slots=True)
class Accounts:
    """How far one end is behind the furthest point that it reached as the front. Never positive."""

    rollback_distance_account_mm: int = 0
    reverse_distance_account_mm: int = 0

    def add(self, forward_mm: int, logical: LogicalInputs) -> None:
        """Rule: RMRselectedDrivingMode. This configured input says that the driver chose reverse,
        and so which account a backward motion is charged to."""
        reversing = logical.rmr_selected_driving_mode
        if not reversing:
            self.rollback_distance_account_mm = min(
                0, self.rollback_distance_account_mm + forward_mm
            )
        if (reversing or forward_mm > 0) and not logical.long_distance_reverse_authorized:
            self.reverse_distance_account_mm = min(0, self.reverse_distance_account_mm + forward_mm)

    def assume_the_worst(self, settings: SupervisionSettings) -> None:
        """An account that is already worse stays so: losing the odometer earns no distance."""
        self.rollback_distance_account_mm = min(
            self.rollback_distance_account_mm, -settings.rollback_dist_without_motion_available_mm
        )
        self.reverse_distance_account_mm = min(
            self.reverse_distance_account_mm, -settings.reverse_dist_without_motion_available_mm
        )


@dataclass(slots=True, init=False)
class BackwardMotion:
    end_1: Accounts
    end_2: Accounts
    rollback_limit_speed_mm_s: int
    reverse_limit_speed_mm_s: int
    unrecoverable_rollback_over_speed: bool
    rollback_over_speed: bool
    reverse_over_speed: bool
    _initializing: bool
    _settings: SupervisionSettings

    def __init__(self, settings: SupervisionSettings) -> None:
        self._settings = settings
        self.end_1 = Accounts()
        self.end_2 = Accounts()
        self.rollback_limit_speed_mm_s = self.reverse_limit_speed_mm_s = 0
        self.unrecoverable_rollback_over_speed = False
        self.rollback_over_speed = self.reverse_over_speed = False
        self._initializing = True

    def step(self, logical: LogicalInputs, kinematics: Kinematics, front_end: End) -> None:
        if front_end is End.END_1:
            front, rear = self.end_1, self.end_2
            backward = kinematics.end2_running_forward and not kinematics.end1_running_forward
        else:
            front, rear = self.end_2, self.end_1
            backward = kinematics.end1_running_forward and not kinematics.end2_running_forward
        backward_mm_s = kinematics.train_max_speed_mm_s if backward else 0
        self._keep_accounts(front, rear, front_end.sign, logical, kinematics)
        self._judge_rollback_distance(front, logical)
        self._judge_rollback(backward_mm_s, logical, kinematics)
        self._judge_reverse(front, backward_mm_s, logical, kinematics)

    def _keep_accounts(
        self,
        front: Accounts,
        rear: Accounts,
        forward_sign: int,
        logical: LogicalInputs,
        kinematics: Kinematics,
    ) -> None:
        """Rules: RollbackDistanceAccount, ReverseDistanceAccount. Backward motion is charged to
        the front end at its greatest, and forward motion repays at its least.

        It repays the rear end too, or an old debt would brake the train after a change of cab.
        """
        if not kinematics.valid_train_kinematic:
            if not self._initializing:
                front.assume_the_worst(self._settings)
                rear.assume_the_worst(self._settings)
            return
        self._initializing = False
        if kinematics.odometer_initialized:
            forward_mm = min(
                forward_sign * kinematics.maximum_train_motion_mm,
                forward_sign * kinematics.minimum_train_motion_mm,
            )
            front.add(forward_mm, logical)
            rear.add(max(0, forward_mm), logical)

    def _judge_rollback_distance(self, front: Accounts, logical: LogicalInputs) -> None:
        """Rule: UnrecoverableRollbackOverSpeed. A rollback to where no speed is allowed holds the
        emergency brake until the core reboots."""
        self.rollback_limit_speed_mm_s = _limit_mm_s(
            self._settings.mp_not_auth_limit_speed, front.rollback_distance_account_mm
        )
        if self.rollback_limit_speed_mm_s == 0 and not logical.rmr_selected_driving_mode:
            self.unrecoverable_rollback_over_speed = True

    def _judge_rollback(
        self, backward_mm_s: int, logical: LogicalInputs, kinematics: Kinematics
    ) -> None:
        """Rule: RollbackOverSpeed. The emergency brake comes on when the train rolls back too fast
        or too far, or its motion is unknown."""
        too_fast = backward_mm_s > self.rollback_limit_speed_mm_s
        self.rollback_over_speed = (
            (too_fast and not logical.rmr_selected_driving_mode)
            or self.unrecoverable_rollback_over_speed
            or not kinematics.valid_train_kinematic
        )

    def _judge_reverse(
        self, front: Accounts, backward_mm_s: int, logical: LogicalInputs, kinematics: Kinematics
    ) -> None:
        """Rule: ReverseOverSpeed. In reverse, unless a long one is authorized, the emergency brake
        comes on when the train backs too fast or too far, or its motion is unknown."""
        limit_mm_s = _limit_mm_s(self._settings.reverse_limit, front.reverse_distance_account_mm)
        self.reverse_limit_speed_mm_s = limit_mm_s
        self.reverse_over_speed = (
            logical.rmr_selected_driving_mode
            and not logical.long_distance_reverse_authorized
            and (
                not kinematics.valid_train_kinematic
                or limit_mm_s == 0
                or backward_mm_s > limit_mm_s
            )
        )


def _limit_mm_s(table: tuple[BackwardStep, ...], account_mm: int) -> int:
    """A step starts beyond its distance, so the account after lost motion has a cog of play."""
    furthest_mm, limit_mm_s = -1, 0
    for step in table:
        has_started = step.from_distance_mm < -account_mm or step.from_distance_mm == 0
        if has_started and step.from_distance_mm > furthest_mm:
            furthest_mm, limit_mm_s = step.from_distance_mm, step.speed_mm_s
    return limit_mm_s
