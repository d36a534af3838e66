"""The slide model and the slip model, each driven by given accelerations."""

import pytest

from atp_runtime.odometry.acceleration import WheelAcceleration
from atp_runtime.odometry.compensation import Compensation
from atp_runtime.odometry.motion import Motion
from atp_runtime.odometry.slide import SlideModel
from atp_runtime.odometry.slip import SlipModel
from atp_runtime.odometry.wheel import OdometerState, Wheel
from tests.odometry_rig import with_odometry

COASTING, EFFORT, LOST, SKIDDING = range(4)


class Model:
    """Accelerations are given as for a slip, and negated for a slide."""

    def __init__(self, sense, way=1, **changes):
        settings = with_odometry(**{"odo_not_on_motorized_axle": False} | changes).odometry
        self.sense, self.way = sense, way
        self.both = Compensation(SlideModel(settings), SlipModel(settings))
        self.slide, self.slip = self.both.slide, self.both.slip
        self._settings = settings
        self.step()

    def step(self, filtered=0, average=0, mm=1000, cycles=1, stopped=False, initialized=True):
        state = OdometerState.INITIALIZED if initialized else OdometerState.INVALID
        um = self.way * mm * 1000
        wheel = Wheel(self._settings, state, 0, um, um, abs(mm) * 10, abs(mm) * 10)
        filtered, average = self.sense * filtered, self.sense * average
        acceleration = WheelAcceleration(0, filtered, average, min(0, filtered), max(0, filtered))
        for _ in range(cycles):
            self.both.step(wheel, acceleration, stopped)
        if self.sense < 0:
            return self.slide.motion_over_estimation_state
        return self.slip.motion_under_estimation_state


@pytest.fixture(params=[-1, 1], ids=["slide", "slip"])
def model(request):
    return Model(request.param)


@pytest.mark.rule("MotionOverEstimationState", "MotionUnderEstimationState", "SlipSlideDetected")
@pytest.mark.parametrize(
    ("filtered", "state"), [(300, COASTING), (301, EFFORT), (2500, EFFORT), (2501, LOST)]
)
def test_leaving_coasting(model, filtered, state):
    assert model.step(filtered) == state
    assert model.both.slip_slide_detected is (state == LOST)
    assert model.both.valid_slip_slide_modelling


@pytest.mark.rule("MotionOverEstimationState", "MotionUnderEstimationState")
@pytest.mark.parametrize(
    ("filtered", "average", "state"),
    [(2501, 301, LOST), (2500, 301, EFFORT), (2501, 300, EFFORT)],
)
def test_leaving_effort(model, filtered, average, state):
    model.step(301)
    assert model.step(filtered, average) == state


@pytest.mark.rule("MotionOverEstimationState", "MotionUnderEstimationState")
@pytest.mark.parametrize("last_sign", [(301, 0), (0, 301)])
def test_an_effort_is_held_for_the_recovery_time_after_its_last_sign(model, last_sign):
    model.step(301)
    model.step(*last_sign, cycles=20)
    assert model.step(300, 300, cycles=11) == EFFORT
    assert model.step(300, 300) == COASTING


@pytest.mark.rule(
    "MotionOverEstimationState", "MotionUnderEstimationState", "SlidingEnded", "SlippingEnded"
)
@pytest.mark.parametrize("unsteady", [2300, -2300])
def test_a_loss_ends_after_the_recovery_time_within_the_band(model, unsteady):
    model.step(2501)
    model.step(2299, cycles=3)
    model.step(unsteady)
    model.step(-2299)
    assert model.step(cycles=10) == LOST
    assert model.step() == EFFORT
    assert model.slide.sliding_ended if model.sense < 0 else model.slip.slipping_ended


@pytest.mark.rule(
    "MotionOverEstimationState",
    "MotionUnderEstimationState",
    "ValidSlipSlideModelling",
    "TimeInSliding",
    "TimeInSlipping",
)
def test_a_loss_that_outlasts_the_timeout_skids_until_the_wheel_stops(model):
    assert model.step(2501, cycles=21) == LOST
    assert model.slide.time_in_sliding_cycles + model.slip.time_in_slipping_cycles == 21
    assert model.step(2501) == SKIDDING
    assert model.slide.time_in_sliding_cycles + model.slip.time_in_slipping_cycles == 0
    assert model.step(cycles=50) == SKIDDING
    assert not model.both.valid_slip_slide_modelling
    assert model.step(mm=0, stopped=True) == COASTING


@pytest.mark.rule(
    "MotionOverEstimationState", "MotionUnderEstimationState", "SlidingExcess", "SlippingExcess"
)
@pytest.mark.parametrize("sense", [-1, 1])
@pytest.mark.parametrize(("gap_mm", "state"), [(574, LOST), (575, SKIDDING)])
def test_a_steady_wheel_that_no_train_could_match_is_excessive(sense, gap_mm, state):
    """In 25 cycles, 2.3 m/s2 comes to 575 mm a cycle."""
    model = Model(sense, sliding_timeout_cycles=50, slipping_timeout_cycles=50)
    model.step(2501)
    assert model.step(mm=1000 + sense * 700, cycles=24) == LOST
    assert model.step(mm=1000 + sense * gap_mm) == state
    assert model.slide.sliding_excess if sense < 0 else model.slip.slipping_excess


@pytest.mark.rule("MotionOverEstimationState", "MotionUnderEstimationState")
@pytest.mark.parametrize(
    ("sense", "mm", "state"),
    [(-1, 897, EFFORT), (-1, 896, LOST), (1, 1149, EFFORT), (1, 1150, LOST)],
)
def test_a_steady_wheel_beyond_the_coefficient_has_not_recovered(sense, mm, state):
    """1000 mm over 115 % or 85 %, with 27 mm to spare."""
    model = Model(sense)
    model.step(2501, mm=mm)
    assert model.step(mm=mm, cycles=12) == state


@pytest.mark.rule("MotionOverEstimationState", "MotionUnderEstimationState")
@pytest.mark.parametrize(("filtered", "cycles"), [(301, 1), (2501, 1), (2501, 30)])
def test_an_invalid_odometer_resets_the_model(model, filtered, cycles):
    assert model.step(filtered, cycles=cycles) != COASTING
    assert model.step(filtered, initialized=False) == COASTING


@pytest.mark.rule("OdometerAxleMotorized")
def test_a_trailing_axle_never_slips():
    model = Model(1, odo_not_on_motorized_axle=True)
    assert model.step(3000) == COASTING
    assert not model.slip.odometer_axle_motorized


@pytest.mark.rule("StartSlidingSpeed", "StartSlippingSpeed")
def test_the_speed_before_a_loss_is_kept_while_it_lasts(model):
    def start_speed_mm_s():
        return model.slide.start_sliding_speed_mm_s + model.slip.start_slipping_speed_mm_s

    model.step(301, mm=990)
    assert start_speed_mm_s() == 0
    model.step(2501, 301, mm=950, cycles=3)
    assert start_speed_mm_s() == 9900
    model.step(cycles=12)
    assert start_speed_mm_s() == 0


@pytest.mark.rule("OverestimatedMotion", "StartBrakingMovement")
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("filtered", "wheel_mm", "bound_mm"),
    [
        *[(0, 800, 800), (301, 800, 920), (301, 900, 1000), (301, 1010, 1010)],
        *[(2501, 0, 1000), (2501, 1010, 1010), (2501, -1010, 1000)],
    ],
)
def test_the_maximum_under_braking(way, filtered, wheel_mm, bound_mm):
    model = Model(-1, way)
    model.step(filtered, mm=wheel_mm)
    assert model.both.motion == Motion(way * bound_mm * 1000, way * wheel_mm * 1000)
    start_um = way * 1_000_000 if filtered else 0
    assert model.slide.start_braking_movement_max_um == start_um * max(1000, wheel_mm) // 1000
    assert model.slide.start_braking_movement_min_um == start_um


@pytest.mark.rule("UnderestimatedMotion", "StartMotoringMovementMin")
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("filtered", "wheel_mm", "bound_mm"),
    [(0, 1200, 1200), (301, 1200, 1020), (301, 1100, 1000), (301, 990, 990), (2501, 2000, 1000)],
)
def test_the_minimum_under_traction(way, filtered, wheel_mm, bound_mm):
    model = Model(1, way)
    model.step(filtered, mm=wheel_mm)
    assert model.both.motion == Motion(way * wheel_mm * 1000, way * bound_mm * 1000)
    start_um = way * min(1000, wheel_mm) * 1000 if filtered else 0
    assert model.slip.start_motoring_movement_min_um == start_um


@pytest.mark.rule("OverestimatedMotion")
def test_the_cycles_before_braking_showed_are_made_up_once():
    model = Model(-1)
    model.step(mm=975, cycles=4)
    model.step(301, mm=950)
    assert (model.both.motion.maximum_um, model.both.arrears.maximum_um) == (1_000_000, 100_000)
    model.step(2501, 301, mm=700)
    assert model.both.arrears.maximum_um == 0


@pytest.mark.rule("OverestimatedMotion")
def test_six_cogs_are_advanced_once_in_each_direction():
    model, arrears_um = Model(-1), []
    for mm in (1000, 1000, -1000, -1000):
        model.step(mm=mm)
        arrears_um.append(model.both.arrears.maximum_um)
    assert arrears_um == [162_000, 0, -162_000, 0]


@pytest.mark.rule("UnderestimatedMotion")
def test_arrears_wait_rather_than_turn_the_minimum_round():
    model = Model(1)
    model.step(mm=1300, cycles=4)
    model.step(2501, mm=1600)
    assert model.both.arrears.minimum_um == -1_000_000
    model.step(2501, mm=1600)
    assert model.both.arrears.minimum_um == -200_000


@pytest.mark.rule("MotionSignChanged", "ValidSlipSlideModelling")
@pytest.mark.parametrize("filtered", [301, 2501])
@pytest.mark.parametrize(("second_mm", "changed"), [(27, False), (28, True)])
def test_turning_back_under_braking_fails_the_model(filtered, second_mm, changed):
    model = Model(-1)
    model.step(filtered, mm=-27)
    model.step(filtered, mm=-second_mm)
    assert model.slide.motion_sign_changed is changed
    assert model.both.valid_slip_slide_modelling is not changed


@pytest.mark.rule("OverestimatedMotion", "StartBrakingMovement")
@pytest.mark.parametrize(("filtered", "bound_mm"), [(301, 1150), (2501, 1200)])
def test_a_wheel_that_outruns_the_start_raises_it(filtered, bound_mm):
    model = Model(-1)
    model.step(filtered)
    model.step(mm=1200)
    model.step(mm=1000)
    assert model.both.motion.maximum_um == bound_mm * 1000


@pytest.mark.rule("OverestimatedMotion")
def test_no_coefficient_makes_up_for_a_cycle_without_a_cog():
    model = Model(-1)
    model.step(mm=1000)
    model.step(mm=0)
    model.step(mm=800)
    model.step(301, mm=800)
    assert model.both.arrears.maximum_um == 120_000


@pytest.mark.rule("TrainMaxSpeed")
@pytest.mark.parametrize("way", [1, -1])
def test_a_coasting_wheels_peak_counts_for_nine_cycles_and_not_under_braking(way):
    model = Model(-1, way)
    model.step(mm=975, cycles=8)
    assert model.slide.coasting_peak_um() == 1_000_000
    model.step(mm=975)
    assert model.slide.coasting_peak_um() == 975_000
    model.step(301)
    assert model.slide.coasting_peak_um() == 0


@pytest.mark.rule("DistLastBeacon")
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(("mm", "unseen_um"), [(100, 135_000), (1000, 162_000)])
def test_what_may_go_unseen_is_the_coefficient_of_nine_cycles_up_to_six_cogs(way, mm, unseen_um):
    model = Model(-1, way)
    model.step(mm=mm)
    assert model.both.unseen == Motion(way * unseen_um, -way * unseen_um)
    model.step(301, mm=mm)
    assert model.both.unseen.maximum_um == 0


@pytest.mark.rule("MotionOverEstimationState", "MotionUnderEstimationState")
@pytest.mark.parametrize("reset", [{"stopped": True}, {"initialized": False}])
def test_a_model_that_is_reset_keeps_nothing(model, reset):
    model.step(301, mm=900)
    model.step(mm=0, **reset)
    for part in (model.slide, model.slip):
        kept = {name for name in part.__slots__ if name[0] != "_" and getattr(part, name)}
        assert kept <= {"odometer_axle_motorized"}


@pytest.mark.rule("MotionOverEstimationState", "MotionUnderEstimationState")
@pytest.mark.parametrize(("mm", "state"), [(767, EFFORT), (766, LOST)])
def test_a_recovery_is_judged_with_the_braking_run_back_to_the_last_grip(mm, state):
    """The wheel gripped 13 cycles ago. At 1 m/s2 it has since lost 130 mm a cycle of 897."""
    model = Model(-1)
    model.step(2501, mm=mm)
    assert model.step(1000, 1000, mm=mm, cycles=12) == state


@pytest.mark.rule("MotionOverEstimationState")
@pytest.mark.parametrize(("mm", "state"), [(897, EFFORT), (896, LOST)])
def test_the_last_grip_is_the_fastest_cycle_before_the_slide_showed(mm, state):
    model = Model(-1)
    model.step(mm=950, cycles=3)
    model.step(2501, mm=mm)
    assert model.step(mm=mm, cycles=12) == state
