"""The over-estimation model: how much further than its wheel a braking train may have run."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Final

from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.odometry.acceleration import WheelAcceleration
from atp_runtime.odometry.adhesion import SLIDE, Adhesion, Grip, Limits, Rolling
from atp_runtime.odometry.motion import UM_PER_MM
from atp_runtime.odometry.wheel import Wheel


class OverEstimationState(IntEnum):
    COASTING = 0
    BRAKING = 1
    SLIDING = 2
    SKIDDING = 3


_STATE_OF_GRIP: Final = tuple(OverEstimationState)


@dataclass(slots=True, init=False)
class SlideModel:
    motion_over_estimation_state: OverEstimationState
    start_braking_movement_max_um: int
    start_braking_movement_min_um: int
    start_sliding_speed_mm_s: int
    time_in_sliding_cycles: int
    sliding_ended: bool
    sliding_excess: bool
    overestimated_motion_max_um: int
    overestimated_motion_min_um: int
    sliding_arrears_um: int
    reversed_motion_um: int
    motion_sign_changed: bool

    _adhesion: Adhesion
    _max_reversed_motion_um: int

    def __init__(self, settings: OdometrySettings) -> None:
        self._adhesion = Adhesion(
            Limits(
                SLIDE,
                settings.braking_start_acc_mm_s2,
                settings.sliding_start_acc_mm_s2,
                settings.sliding_stop_acc_mm_s2,
                settings.slipping_stop_acc_mm_s2,
                settings.sliding_coefficient_permille,
                settings.sliding_grip_recovery_time_cycles,
                settings.sliding_excess_time_cycles,
                settings.sliding_timeout_cycles,
                settings.default_cog_max_um,
            )
        )
        self._max_reversed_motion_um = settings.max_reversed_motion_mm * UM_PER_MM
        self.motion_over_estimation_state = OverEstimationState.COASTING
        self.start_braking_movement_min_um = self.reversed_motion_um = 0
        self.motion_sign_changed = False
        self._record_start(Grip.COASTING)
        self._record_sliding()
        self._overestimate(0)

    def step(self, wheel: Wheel, acceleration: WheelAcceleration, stopped: bool) -> None:
        """Rule: MotionOverEstimationState. A wheel that slows is BRAKING, one that slows faster
        than a train can is SLIDING, and one that does not recover in time is SKIDDING until it
        stops.
        """
        adhesion, movement_um = self._adhesion, wheel.wheel_maximum_movement_um
        was = adhesion.grip
        if wheel.initialized:
            adhesion.step(Rolling(movement_um, wheel.wheel_max_speed_mm_s, stopped), acceleration)
        else:
            adhesion.suspend(movement_um)
        self.motion_over_estimation_state = _STATE_OF_GRIP[adhesion.grip]
        self._record_start(was)
        self._record_sliding()
        self._overestimate(wheel.wheel_minimum_movement_um)
        self._watch_reversal(movement_um)

    def unseen_um(self) -> int:
        return self._adhesion.unseen_um()

    def coasting_peak_um(self) -> int:
        return self._adhesion.coasting_peak_um()

    def _record_start(self, was: Grip) -> None:
        """Rule: StartBrakingMovement. The train's motion just before braking or sliding began is
        kept, for it cannot have gone faster since.
        """
        grip = self._adhesion.grip
        self.start_braking_movement_max_um = self._adhesion.start_movement_um
        if grip is Grip.COASTING:
            self.start_braking_movement_min_um = 0
        elif was < grip < Grip.SKIDDING:
            self.start_braking_movement_min_um = self.overestimated_motion_min_um

    def _record_sliding(self) -> None:
        """Rules: StartSlidingSpeed, TimeInSliding, SlidingEnded, SlidingExcess. A slide is timed
        from the wheel's last speed before it; a steady wheel ends it after the recovery time, or
        makes it excessive after the excess time.
        """
        adhesion = self._adhesion
        self.start_sliding_speed_mm_s = adhesion.start_speed_mm_s
        self.time_in_sliding_cycles = adhesion.cycles_lost
        self.sliding_ended = adhesion.ended
        self.sliding_excess = adhesion.excess

    def _overestimate(self, wheel_minimum_um: int) -> None:
        """Rule: OverestimatedMotion. The maximum motion is the wheel's times the sliding
        coefficient while braking, but no more than at the start; and that at the start while
        sliding.
        """
        self.overestimated_motion_max_um = self._adhesion.bound_um
        self.overestimated_motion_min_um = wheel_minimum_um
        self.sliding_arrears_um = self._adhesion.arrears_um

    def _watch_reversal(self, movement_um: int) -> None:
        """Rule: MotionSignChanged. The model fails if the wheel turns back by more than a set
        distance while it is braking or sliding.
        """
        if self._adhesion.grip not in (Grip.EFFORT, Grip.LOST):
            self.reversed_motion_um = 0
        elif movement_um * self.start_braking_movement_max_um < 0:
            self.reversed_motion_um += abs(movement_um)
        self.motion_sign_changed = self.reversed_motion_um > self._max_reversed_motion_um
