"""NUDE: the train may move toward an end only while someone answers for the track beyond it."""

from dataclasses import dataclass

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.settings.supervision import SupervisionSettings
from atp_runtime.odometry.result import Kinematics
from atp_runtime.supervision.standstill import brakes_for
from net.vocabulary import End


@dataclass(slots=True)
class UnwatchedMotion:
    """Toward one end of the train."""

    _sign: int
    distance_without_nude_mm: int = 0
    """Signed as motions are: never negative for END_1, never positive for END_2."""

    def step(self, forgiven: bool, kinematics: Kinematics, without_motion_mm: int) -> None:
        """Rule: DistanceWithoutNUDE. Motion toward an end that nobody watches is counted at its
        greatest, and motion away from it is taken off at its least."""
        sign = self._sign
        toward_mm = sign * self.distance_without_nude_mm
        if forgiven:
            toward_mm = 0
        elif not kinematics.valid_train_kinematic:
            toward_mm = without_motion_mm
        elif kinematics.odometer_initialized:
            toward_mm += max(
                sign * kinematics.maximum_train_motion_mm, sign * kinematics.minimum_train_motion_mm
            )
        self.distance_without_nude_mm = sign * max(0, toward_mm)


@dataclass(slots=True, init=False)
class UndetectableDanger:
    end_1: UnwatchedMotion
    end_2: UnwatchedMotion
    undetectable_danger_risk: bool
    undetect_danger_motion_without_nude: bool
    eb_applied_for_motion_without_nude: bool
    eb_for_undetectable_danger_risk: bool
    pb_for_undetectable_danger_risk: bool
    _hold_cycles: int
    _settings: SupervisionSettings

    def __init__(self, settings: SupervisionSettings) -> None:
        self._settings = settings
        self.end_1 = UnwatchedMotion(End.END_1.sign)
        self.end_2 = UnwatchedMotion(End.END_2.sign)
        self.undetectable_danger_risk = True
        self.undetect_danger_motion_without_nude = False
        self.eb_applied_for_motion_without_nude = False
        self.eb_for_undetectable_danger_risk = self.pb_for_undetectable_danger_risk = False
        self._hold_cycles = 0

    def step(self, logical: LogicalInputs, kinematics: Kinematics, eb_was_on: bool) -> None:
        """Rule: NoUndetectableDanger. A configured input for each end says that the track beyond
        it is watched; with neither, the train is at risk."""
        watched_1, watched_2 = logical.no_undetectable_danger_1, logical.no_undetectable_danger_2
        self.undetectable_danger_risk = not (watched_1 or watched_2)
        stopped = self.eb_applied_for_motion_without_nude and kinematics.train_filtered_stopped
        without_motion_mm = self._settings.nude_distance_without_motion_available_mm
        self.end_1.step(watched_1 or stopped, kinematics, without_motion_mm)
        self.end_2.step(watched_2 or stopped, kinematics, without_motion_mm)
        self._judge_motion()
        self._request_brakes(kinematics.train_filtered_stopped, eb_was_on)

    def _judge_motion(self) -> None:
        """Rule: EBappliedForMotionWithoutNUDE. Too long a motion toward an unwatched end holds
        the emergency brake until the train has stood for the configured time."""
        settings = self._settings
        moved_mm = max(self.end_1.distance_without_nude_mm, -self.end_2.distance_without_nude_mm)
        tripped = moved_mm > settings.nude_limit_distance_mm
        self.undetect_danger_motion_without_nude = tripped
        self.eb_applied_for_motion_without_nude = tripped or self._hold_cycles > 0
        if tripped:
            self._hold_cycles = settings.nude_train_stop_duration_before_eb_release_cycles
        elif self._hold_cycles > 0:
            self._hold_cycles -= 1

    def _request_brakes(self, train_filtered_stopped: bool, eb_was_on: bool) -> None:
        """Rules: EBforUndetectableDangerRisk, PBforUndetectableDangerRisk. A train that moved
        toward an unwatched end, or moves with neither end watched, gets the emergency brake; one
        that stands unwatched gets the brake that the project chose."""
        emergency, self.pb_for_undetectable_danger_risk = brakes_for(
            self.undetectable_danger_risk,
            self._settings.nude_immo_behaviour_at_fs,
            train_filtered_stopped,
            eb_was_on,
        )
        self.eb_for_undetectable_danger_risk = emergency or self.eb_applied_for_motion_without_nude
