"""The under-estimation model: how much less far than its wheel a motoring train may have run."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Final

from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.odometry.acceleration import WheelAcceleration
from atp_runtime.odometry.adhesion import SLIP, Adhesion, Limits, Rolling
from atp_runtime.odometry.wheel import Wheel


class UnderEstimationState(IntEnum):
    COASTING = 0
    MOTORING = 1
    SLIPPING = 2
    SKIDDING = 3


_STATE_OF_GRIP: Final = tuple(UnderEstimationState)


@dataclass(slots=True, init=False)
class SlipModel:
    odometer_axle_motorized: bool
    motion_under_estimation_state: UnderEstimationState
    start_motoring_movement_min_um: int
    start_slipping_speed_mm_s: int
    time_in_slipping_cycles: int
    slipping_ended: bool
    slipping_excess: bool
    underestimated_motion_max_um: int
    underestimated_motion_min_um: int
    slipping_arrears_um: int

    _adhesion: Adhesion

    def __init__(self, settings: OdometrySettings) -> None:
        """Rule: OdometerAxleMotorized. Slip is modelled only if the odometer's axle is driven."""
        self.odometer_axle_motorized = not settings.odo_not_on_motorized_axle
        self._adhesion = Adhesion(
            Limits(
                SLIP,
                settings.traction_start_acc_mm_s2,
                settings.slipping_start_acc_mm_s2,
                settings.slipping_stop_acc_mm_s2,
                settings.sliding_stop_acc_mm_s2,
                settings.slipping_coefficient_permille,
                settings.slipping_grip_recovery_time_cycles,
                settings.slipping_excess_time_cycles,
                settings.slipping_timeout_cycles,
                settings.default_cog_max_um,
            )
        )
        self.motion_under_estimation_state = UnderEstimationState.COASTING
        self._record_slipping()
        self._underestimate(0)

    def step(self, wheel: Wheel, acceleration: WheelAcceleration, stopped: bool) -> None:
        """Rule: MotionUnderEstimationState. A driven wheel that gains speed is MOTORING, one that
        gains it faster than a train can is SLIPPING, and one that does not recover in time is
        SKIDDING until it stops.
        """
        adhesion, movement_um = self._adhesion, wheel.wheel_minimum_movement_um
        if wheel.initialized and self.odometer_axle_motorized:
            adhesion.step(Rolling(movement_um, wheel.wheel_min_speed_mm_s, stopped), acceleration)
        else:
            adhesion.suspend(movement_um)
        self.motion_under_estimation_state = _STATE_OF_GRIP[adhesion.grip]
        self._record_slipping()
        self._underestimate(wheel.wheel_maximum_movement_um)

    def unseen_um(self) -> int:
        return self._adhesion.unseen_um()

    def _record_slipping(self) -> None:
        """Rules: StartSlippingSpeed, TimeInSlipping, SlippingEnded, SlippingExcess. A slip is timed
        from the wheel's last speed before it; a steady wheel ends it after the recovery time, or
        makes it excessive after the excess time.
        """
        adhesion = self._adhesion
        self.start_slipping_speed_mm_s = adhesion.start_speed_mm_s
        self.time_in_slipping_cycles = adhesion.cycles_lost
        self.slipping_ended = adhesion.ended
        self.slipping_excess = adhesion.excess

    def _underestimate(self, wheel_maximum_um: int) -> None:
        """Rules: StartMotoringMovementMin, UnderestimatedMotion. The minimum motion is the wheel's
        times the slipping coefficient while motoring, but no less than just before motoring began;
        and that at the start while slipping.
        """
        self.start_motoring_movement_min_um = self._adhesion.start_movement_um
        self.underestimated_motion_min_um = self._adhesion.bound_um
        self.underestimated_motion_max_um = wheel_maximum_um
        self.slipping_arrears_um = self._adhesion.arrears_um
