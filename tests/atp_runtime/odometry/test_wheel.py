from dataclasses import astuple

import pytest

from atp_runtime.odometry.acceleration import WheelAcceleration
from atp_runtime.odometry.cogs import CogCount
from atp_runtime.odometry.motion import CogLength
from atp_runtime.odometry.standstill import Standstill
from atp_runtime.odometry.wheel import OdometerState, Wheel
from tests.maps import TYPICAL_SETTINGS

SETTINGS = TYPICAL_SETTINGS.odometry
NOT_INITIALIZED, INVALID, WAITING, INITIALIZED = OdometerState


def step(wheel, cogs=0, stopped=False, ready=False, bad=False, way=1, fast=False, silent=False):
    count = CogCount(SETTINGS, 1, cogs_in_cycle=cogs, max_count_cogs_run_in_cycle_exceeded=fast)
    standstill = Standstill(
        6,
        wheel_filtered_stopped=stopped,
        unconsistent_sensor_test=bad,
        no_communication_with_odometer=silent,
    )
    wheel.step(count, standstill, ready, CogLength(24_010, 26_990), way)
    return wheel.wheel_maximum_movement_um, wheel.wheel_minimum_movement_um


@pytest.mark.rule("OdometerState")
@pytest.mark.parametrize(
    ("start", "facts", "end"),
    [
        (NOT_INITIALIZED, {"ready": True}, NOT_INITIALIZED),
        (NOT_INITIALIZED, {"bad": True}, INVALID),
        (WAITING, {}, WAITING),
        (WAITING, {"ready": True}, INITIALIZED),
        (WAITING, {"stopped": True}, NOT_INITIALIZED),
        (WAITING, {"ready": True, "bad": True}, INVALID),
        (INITIALIZED, {"ready": True}, INITIALIZED),
        (INITIALIZED, {"stopped": True}, INITIALIZED),
        (INITIALIZED, {}, INVALID),
        (INITIALIZED, {"ready": True, "bad": True}, INVALID),
        (INVALID, {"ready": True}, INVALID),
        (INVALID, {"stopped": True, "bad": True}, INVALID),
        (INVALID, {"stopped": True}, NOT_INITIALIZED),
    ],
)
def test_transitions(start, facts, end):
    wheel = Wheel(SETTINGS, start)
    step(wheel, **facts)
    assert wheel.odometer_state is end


@pytest.mark.rule("OdometerState", "InitializationTimer")
@pytest.mark.parametrize(("waited", "end"), [(26, INITIALIZED), (27, INVALID)])
def test_the_code_must_come_in_less_than_the_timeout(waited, end):
    wheel = Wheel(SETTINGS)
    step(wheel, stopped=True)
    for _ in range(waited):
        step(wheel)
    assert (wheel.odometer_state, wheel.initialization_timer_cycles) == (WAITING, waited)
    step(wheel, ready=True)
    assert (wheel.odometer_state, wheel.initialization_timer_cycles) == (end, 0)


@pytest.mark.rule("WheelMovement")
@pytest.mark.parametrize("way", [1, -1])
def test_an_untrusted_movement_grows_both_ways_from_a_proven_stop(way):
    wheel = Wheel(SETTINGS)
    assert step(wheel, stopped=True, way=way) == (0, 0)
    assert step(wheel, way=way) == (way * 15_000, -way * 15_000)
    assert step(wheel, cogs=1, way=way) == (way * 30_000, -way * 30_000)
    assert step(wheel, cogs=-2, way=way) == (way * 53_980, -way * 53_980)


@pytest.mark.rule("WheelMovement")
def test_an_untrusted_movement_stops_growing_at_the_top_speed():
    wheel = Wheel(SETTINGS)
    assert [step(wheel) for _ in range(400)][-1] == (154 * 27_000, -154 * 27_000)


@pytest.mark.rule("WheelMovement")
@pytest.mark.parametrize(
    ("cogs", "reach_um"), [(0, 15_000), (1, 26_990), (2, 154 * 27_000), (-2, 154 * 27_000)]
)
def test_a_wheel_that_turns_before_any_stop_sets_no_bound(cogs, reach_um):
    assert step(Wheel(SETTINGS), cogs) == (reach_um, -reach_um)


@pytest.mark.rule("WheelMovement", "WheelSpeed")
@pytest.mark.parametrize("state", [INITIALIZED, INVALID])
def test_a_counted_movement_and_its_speeds(state):
    wheel = Wheel(SETTINGS, state)
    assert step(wheel, cogs=-3, ready=True) == (-80_970, -72_030)
    assert (wheel.wheel_max_speed_mm_s, wheel.wheel_min_speed_mm_s) == (810, 720)


@pytest.mark.rule("ValidWheelKinematic")
@pytest.mark.parametrize("fault", [None, "bad", "fast", "silent"])
def test_the_wheel_is_valid_without_a_fault(fault):
    wheel = Wheel(SETTINGS)
    step(wheel, **({fault: True} if fault else {}))
    assert wheel.valid_wheel_kinematic is (fault is None)


@pytest.mark.rule("WheelAcceleration")
@pytest.mark.parametrize("way", [1, -1])
def test_accelerations_are_means_over_one_nine_and_eighteen_cycles(way):
    acceleration, cog = WheelAcceleration(), CogLength(26_000, 28_000)
    acceleration.step(way * 50, cog, measurable=True)
    assert acceleration.instantaneous_wheel_acceleration_mm_s2 == 0
    acceleration.step(way * 51, cog, measurable=True)
    acceleration.step(way * 48, cog, measurable=True)
    assert acceleration.instantaneous_wheel_acceleration_mm_s2 == -8100
    assert acceleration.filtered_wheel_acceleration_mm_s2 == -600
    assert acceleration.average_wheel_acceleration_mm_s2 == -300
    assert acceleration.lowest_wheel_acceleration_mm_s2 == -900
    assert acceleration.highest_wheel_acceleration_mm_s2 == 0
    acceleration.step(way * 10, cog, measurable=False)
    assert acceleration.filtered_wheel_acceleration_mm_s2 == 0


@pytest.mark.rule("WheelAcceleration")
def test_a_change_of_speed_leaves_each_window_in_its_own_time():
    acceleration, cog, seen = WheelAcceleration(), CogLength(26_000, 28_000), []
    for cogs in [50] + [52] * 19:
        acceleration.step(cogs, cog, measurable=True)
        seen.append(astuple(acceleration)[:5])
    assert seen[1:] == [
        (5400, 600, 300, 0, 600),
        *[(0, 600, 300, 0, 600)] * 8,
        *[(0, 0, 300, 0, 0)] * 9,
        (0, 0, 0, 0, 0),
    ]
    assert {type(each) for each in seen[1]} == {int}
    acceleration.step(60, cog, measurable=True)
    acceleration.step(60, cog, measurable=False)
    assert not any(astuple(acceleration))
