"""The wheel's movement, corrected for slide and slip, and whether that correction holds."""

from dataclasses import dataclass

from atp_runtime.odometry.acceleration import WheelAcceleration
from atp_runtime.odometry.motion import Motion
from atp_runtime.odometry.slide import OverEstimationState, SlideModel
from atp_runtime.odometry.slip import SlipModel, UnderEstimationState
from atp_runtime.odometry.wheel import Wheel


@dataclass(slots=True)
class Compensation:
    slide: SlideModel
    slip: SlipModel
    maximum_ss_compensated_motion_um: int = 0
    minimum_ss_compensated_motion_um: int = 0
    slip_slide_detected: bool = False
    valid_slip_slide_modelling: bool = False

    @property
    def motion(self) -> Motion:
        return Motion(self.maximum_ss_compensated_motion_um, self.minimum_ss_compensated_motion_um)

    @property
    def arrears(self) -> Motion:
        """Distance that is owed for other cycles. It is no part of the speed."""
        return Motion(self.slide.sliding_arrears_um, self.slip.slipping_arrears_um)

    @property
    def sliding(self) -> bool:
        return self.slide.motion_over_estimation_state >= OverEstimationState.SLIDING

    @property
    def coasting(self) -> bool:
        """Neither model allows for any loss of grip."""
        return (
            self.slide.motion_over_estimation_state is OverEstimationState.COASTING
            and self.slip.motion_under_estimation_state is UnderEstimationState.COASTING
        )

    @property
    def unseen(self) -> Motion:
        """What a distance measured from now on must allow for a loss of grip yet to show."""
        return Motion(self.slide.unseen_um(), self.slip.unseen_um())

    def step(self, wheel: Wheel, acceleration: WheelAcceleration, stopped: bool) -> None:
        self.slide.step(wheel, acceleration, stopped)
        self.slip.step(wheel, acceleration, stopped)
        self.maximum_ss_compensated_motion_um = self.slide.overestimated_motion_max_um
        self.minimum_ss_compensated_motion_um = self.slip.underestimated_motion_min_um
        self._detect()
        self._validate()

    def _detect(self) -> None:
        """Rule: SlipSlideDetected. Anything worse than plain braking or motoring counts as a slip
        or a slide.
        """
        slipping = self.slip.motion_under_estimation_state >= UnderEstimationState.SLIPPING
        self.slip_slide_detected = self.sliding or slipping

    def _validate(self) -> None:
        """Rule: ValidSlipSlideModelling. The correction fails when either model is SKIDDING, or the
        wheel has turned back under braking.
        """
        self.valid_slip_slide_modelling = not (
            self.slide.motion_over_estimation_state is OverEstimationState.SKIDDING
            or self.slip.motion_under_estimation_state is UnderEstimationState.SKIDDING
            or self.slide.motion_sign_changed
        )
