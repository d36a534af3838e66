"""The claim that the location rests on, tried on the real VPB over random journeys."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atp_runtime.odometry.slide import OverEstimationState
from net.records import values_of
from net.vocabulary import End
from tests.odometry_rig import Rig, with_odometry

seeded = settings(max_examples=15, deadline=None, derandomize=True, database=None)
TOP_SPEED_M_S = 105 / 3.6
MOST_SLIDE = 1 - 1 / 1.15
"""How slow the wheel is in a slide of 15 %, when the train runs 115 % of what it rolls."""
ways = st.sampled_from((1, -1))
trains = st.fixed_dictionaries(
    {
        "end": st.sampled_from(End),
        "round_m": st.floats(2.4, 2.7),
        "turns": st.floats(-3, 3),
        "command_delay_cycles": st.integers(0, 2),
    }
)
calibrating_trains = st.fixed_dictionaries(
    {"end": st.sampled_from(End), "round_m": st.floats(2.5, 2.6), "turns": st.floats(-3, 3)}
)


def assert_contained(rig, since=0):
    """While the kinematics are valid: the sum of motions, each beacon distance, and the speed."""
    low_mm = high_mm = 0
    origin_m = last_m = rig.history[since - 1][0] if since else 0.0
    for position_m, kinematics in rig.history[since:]:
        if not kinematics.valid_train_kinematic:
            return
        cog_mm = kinematics.cog_length_max_mm
        motions = (kinematics.maximum_train_motion_mm, kinematics.minimum_train_motion_mm)
        low_mm, high_mm = low_mm + min(motions), high_mm + max(motions)
        assert low_mm - cog_mm <= (position_m - origin_m) * 1000 <= high_mm + cog_mm
        assert kinematics.train_max_speed_mm_s >= (abs(position_m - last_m) * 1000 - cog_mm) * 10
        if kinematics.beacon_last_obtained:
            since_mm = (position_m - rig.places_m[kinematics.beacon_last_obtained]) * 1000
            bounds = (kinematics.dist_last_beacon_max_mm, kinematics.dist_last_beacon_min_mm)
            assert min(bounds) - cog_mm <= since_mm <= max(bounds) + cog_mm
        last_m = position_m


def beacons_all_along(way, spacing_m=23.0):
    return [way * (5 + spacing_m * number) for number in range(60)]


@pytest.mark.rule("WheelMovement", "DistLastBeacon", "TrainMaxSpeed", "TeethCounter")
@seeded
@given(
    trains,
    st.lists(
        st.tuples(st.floats(-12, 12), st.floats(0.3, 1.5), st.floats(0.2, 1.6), st.integers(0, 20)),
        min_size=1,
        max_size=3,
    ),
)
def test_bounds_hold_through_starts_stops_and_reversals(train, legs):
    rig = Rig(places_m=beacons_all_along(1), **train)
    rig.run(10)
    for speed_m_s, traction_m_s2, braking_m_s2, cruise_cycles in legs:
        rig.reach(speed_m_s, traction_m_s2)
        rig.run(cruise_cycles)
        rig.reach(0.0, braking_m_s2)
        rig.run(10)
    assert all(kinematics.valid_train_kinematic for _, kinematics in rig.history)
    assert rig.kinematics.train_filtered_stopped
    assert_contained(rig)


@pytest.mark.rule("WheelMovement", "TrainMaxSpeed")
@seeded
@given(trains, st.floats(-TOP_SPEED_M_S, TOP_SPEED_M_S))
def test_bounds_hold_after_a_power_up_on_the_move(train, speed_m_s):
    rig = Rig(speed_m_s=speed_m_s, **train)
    rig.run(40)
    assert not rig.area.axle.unrecoverable_axle_locked
    assert_contained(rig)


@pytest.mark.rule("OverestimatedMotion", "StartBrakingMovement", "DistLastBeacon")
@seeded
@given(
    calibrating_trains,
    ways,
    st.floats(4, 22),
    st.integers(0, 30),
    st.floats(0.5, 1.6),
    st.floats(0, MOST_SLIDE),
    st.tuples(st.integers(0, 15), st.integers(1, 10), st.integers(0, 40), st.integers(1, 8)),
)
def test_bounds_hold_through_a_slide(train, way, speed_m_s, cruise, braking_m_s2, slide, timing):
    rig = Rig(places_m=beacons_all_along(way), **train).set_off(way * 4.0)
    rig.run_past(way * 55)
    assert rig.kinematics.calibrated
    rig.reach(way * speed_m_s, 1.1)
    rig.run(cruise)
    delay, onset, duration, recovery = timing
    depths = [0] * delay + [cycle / onset for cycle in range(1, onset + 1)] + [1] * duration
    for depth in depths + [cycle / recovery for cycle in reversed(range(recovery))] + [0] * 20:
        if abs(rig.speed_m_s) > braking_m_s2 / 10:
            rig.cycle(-way * braking_m_s2, 1 - slide * depth)
    assert_contained(rig)


@pytest.mark.rule("MotionOverEstimationState", "TrainMaxSpeed")
@pytest.mark.parametrize("speed_m_s", [3.2, 3.6, 4.9, 9.6, 12.0])
@pytest.mark.parametrize("slide", [0.05, 0.1, 0.12])
@pytest.mark.parametrize("turns", [0.001, 0.004, 0.008])
def test_bounds_hold_when_the_gentlest_braking_slides_right_after_traction(speed_m_s, slide, turns):
    rig = Rig(round_m=2.69, turns=turns).set_off(speed_m_s, 1.5)
    rig.run(40, -0.36, 1 - slide)
    assert_contained(rig)


@pytest.mark.rule("UnderestimatedMotion", "StartMotoringMovementMin", "DistLastBeacon")
@seeded
@given(
    calibrating_trains,
    ways,
    st.floats(4, 15),
    st.floats(0.5, 1.1),
    st.floats(0, 0.15),
    st.tuples(st.integers(0, 15), st.integers(1, 10), st.integers(0, 40), st.integers(1, 8)),
)
def test_bounds_hold_through_a_slip(train, way, speed_m_s, traction_m_s2, slip, timing):
    motorized = with_odometry(odo_not_on_motorized_axle=False)
    rig = Rig(motorized, places_m=beacons_all_along(way), **train).set_off(way * 4.0)
    rig.run_past(way * 55)
    rig.reach(way * speed_m_s)
    rig.run(40)
    delay, onset, duration, recovery = timing
    depths = [0] * delay + [cycle / onset for cycle in range(1, onset + 1)] + [1] * duration
    for depth in depths + [cycle / recovery for cycle in reversed(range(recovery))] + [0] * 20:
        rig.cycle(way * traction_m_s2, 1 + slip * depth)
    assert_contained(rig)


@pytest.mark.rule("MotionOverEstimationState", "ValidSlipSlideModelling")
@seeded
@given(calibrating_trains, ways, st.floats(7, 22), st.floats(0.4, 1.0), st.integers(3, 60))
def test_a_sudden_deep_slide_is_bounded_or_invalidates(train, way, speed_m_s, slide, cycles):
    rig = Rig(places_m=beacons_all_along(way), **train).set_off(way * speed_m_s)
    rig.run(10, -way * 1.0)
    rig.run(min(cycles, int(abs(rig.speed_m_s) * 10)), -way * 1.0, 1 - slide)
    rig.reach(0.0)
    assert_contained(rig)


@pytest.mark.rule("WheelAcceleration", "MotionOverEstimationState", "MotionUnderEstimationState")
@seeded
@given(trains, ways, st.floats(1, TOP_SPEED_M_S), st.floats(0.3, 1.6), st.booleans())
def test_normal_running_is_no_slide_or_slip(train, way, speed_m_s, braking_m_s2, motorized):
    rig = Rig(with_odometry(odo_not_on_motorized_axle=not motorized), **train)
    rig.run(10)
    slide = rig.area.compensation.slide
    while abs(rig.speed_m_s) < speed_m_s:
        rig.cycle(way * 1.1)
        assert slide.motion_over_estimation_state is OverEstimationState.COASTING
        assert not rig.area.compensation.slip_slide_detected
    for _ in range(40):
        rig.cycle()
        assert slide.motion_over_estimation_state is OverEstimationState.COASTING
    while abs(rig.speed_m_s) > braking_m_s2 / 10:
        assert rig.cycle(-way * braking_m_s2).valid_train_kinematic
        assert not rig.area.compensation.slip_slide_detected


@pytest.mark.rule("CalibrationState", "CogCalibration")
@seeded
@given(
    calibrating_trains,
    ways,
    st.sampled_from([(20 / 3.6, 0.0), (22.0, 0.0), (3.0, 1.1)]),
    st.tuples(st.floats(21, 100), st.floats(21, 100)),
    st.tuples(*[st.floats(-0.1, 0.1)] * 3),
)
def test_calibration_completes_and_holds_the_true_cog(train, way, running, gaps_m, errors_m):
    speed_m_s, acceleration_m_s2 = running
    first_m = speed_m_s**2 / 2 + 10
    places_m = [way * (first_m + gap_m) for gap_m in (0, gaps_m[0], sum(gaps_m))]
    rig = Rig(places_m=places_m, **train)
    rig.places_m = {number: rig.places_m[number] + errors_m[number - 1] for number in (1, 2, 3)}
    rig.set_off(way * speed_m_s).run_past(rig.places_m[3], way * acceleration_m_s2)
    shortest_um, longest_um = values_of(rig.area.calibration.cog_length)
    assert rig.kinematics.calibrated
    assert shortest_um <= train["round_m"] * 10_000 <= longest_um
    # Twice 0.2 m of tolerance and 0.12 m of brackets, each way, and 0.6 % for creep.
    assert (longest_um - shortest_um) / longest_um < 1.28 / min(gaps_m) + 0.006


@pytest.mark.rule("WheelMovement")
@pytest.mark.parametrize("speed_m_s", [2.0, -5.0, 22.0])
def test_cruising_widens_the_bounds_by_the_calibration_alone(speed_m_s):
    rig = Rig().set_off(speed_m_s)
    rig.run(20)
    start_cogs = rig.area.count.teeth_counter
    rig.area.calibration.min_cog_calibration_um = 25_410
    rig.area.calibration.max_cog_calibration_um = 25_590
    cycles = rig.run(200)
    cogs = rig.area.count.teeth_counter - start_cogs
    longest_mm = sum(each.maximum_train_motion_mm for each in cycles)
    shortest_mm = sum(each.minimum_train_motion_mm for each in cycles)
    assert (longest_mm, shortest_mm) == pytest.approx((cogs * 25.59, cogs * 25.41), abs=1)
