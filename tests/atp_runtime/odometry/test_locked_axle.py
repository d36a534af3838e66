import pytest

from atp_runtime.odometry.locked_axle import LockedAxle
from atp_runtime.odometry.motion import Motion
from atp_runtime.odometry.radar import Radar
from atp_runtime.odometry.wheel import OdometerState, Wheel
from net.messages.board import RadarReading
from net.messages.onboard import ReferenceSpeed
from net.records import replace
from net.vocabulary import End
from tests.odometry_rig import with_odometry

SETTINGS = with_odometry(radar_applied=True).odometry
ABSENT, SLOW, RUNS = ReferenceSpeed(), ReferenceSpeed(True, True), ReferenceSpeed(True, False)
THRESHOLD_MM_S = 277


def radar_after(reading, wheel=None, end=End.END_1, settings=SETTINGS):
    radar = Radar(settings, end)
    radar.step(reading, wheel)
    return radar


def run(axle, wheel_mm_s, first, second, cycles=1, reading=None, valid=True):
    wheel = Wheel(
        SETTINGS,
        OdometerState.INITIALIZED,
        wheel_min_speed_mm_s=wheel_mm_s,
        valid_wheel_kinematic=valid,
    )
    for _ in range(cycles):
        axle.step(wheel, radar_after(reading), (first, second))
    return axle


@pytest.fixture
def axle():
    return LockedAxle(SETTINGS)


@pytest.mark.rule("RadarSpeedValid")
@pytest.mark.parametrize(
    ("end", "reading", "motion_um"),
    [
        (End.END_1, RadarReading(10_000, True), (1_030_000, 970_000)),
        (End.END_1, RadarReading(4000, False), (-415_000, -385_000)),
        (End.END_2, RadarReading(100, True), (-25_000, 0)),
        (End.END_2, RadarReading(5001, False), (515_200, 485_000)),
        (End.END_1, RadarReading(-1, True), (0, 0)),
        (End.END_1, None, (0, 0)),
    ],
)
def test_the_radar_motion_allows_for_its_deviation(end, reading, motion_um):
    radar = radar_after(reading, end=end)
    assert (radar.radar_motion_max_um, radar.radar_motion_min_um) == motion_um
    assert radar.radar_speed_valid is any(motion_um)


@pytest.mark.rule("RadarSpeedValid")
@pytest.mark.parametrize(
    ("wheel", "valid"),
    [
        (Motion(970_000, 900_000), True),
        (Motion(969_999, 900_000), False),
        (Motion(1_100_000, 1_030_000), True),
        (Motion(1_100_000, 1_030_001), False),
        (Motion(-1_010_000, -990_000), False),
    ],
)
def test_the_radar_must_overlap_a_wheel_that_is_modelled(wheel, valid):
    assert radar_after(RadarReading(10_000, True), wheel).radar_speed_valid is valid


@pytest.mark.rule("RadarSpeedValid")
def test_a_radar_that_is_not_applied_is_never_valid():
    settings = replace(SETTINGS, radar_applied=False)
    assert not radar_after(RadarReading(10_000, True), settings=settings).radar_speed_valid


@pytest.mark.rule("ReferenceSpeed")
@pytest.mark.parametrize(("mm_s", "slow"), [(THRESHOLD_MM_S - 1, True), (THRESHOLD_MM_S, False)])
def test_a_valid_radar_replaces_the_first_reference(axle, mm_s, slow):
    run(axle, 0, ABSENT, ABSENT, reading=RadarReading(mm_s, True))
    assert axle.reference_1.reference_speed_available
    assert axle.reference_1.reference_speed_under_threshold is slow
    assert not axle.reference_2.reference_speed_available


@pytest.mark.rule("ReferenceOutOfOrder")
def test_a_reference_is_set_aside_and_taken_back_after_unbroken_latencies(axle):
    run(axle, 5000, RUNS, SLOW, cycles=19)
    run(axle, 5000, RUNS, SLOW, valid=False)
    assert not run(axle, 5000, RUNS, SLOW, cycles=19).reference_2.reference_out_of_order
    assert run(axle, 5000, RUNS, SLOW).reference_2.reference_out_of_order
    assert not axle.reference_1.reference_out_of_order
    assert run(axle, 5000, RUNS, RUNS, cycles=9).reference_2.reference_out_of_order
    assert not run(axle, 5000, RUNS, RUNS).reference_2.reference_out_of_order


@pytest.mark.rule("ReferenceContradictory")
@pytest.mark.parametrize(
    ("mm_s", "valid", "contradicts"),
    [(THRESHOLD_MM_S - 1, True, True), (THRESHOLD_MM_S, True, False), (0, False, False)],
)
def test_a_running_reference_contradicts_a_slow_wheel(axle, mm_s, valid, contradicts):
    run(axle, mm_s, RUNS, SLOW, valid=valid)
    assert axle.reference_1.reference_contradictory is contradicts
    assert not axle.reference_2.reference_contradictory


@pytest.mark.rule("AxlePossiblyLocked", "WheelTrainKinematicCorrelation")
@pytest.mark.parametrize(
    ("first", "second", "locked", "correlated"),
    [
        (RUNS, RUNS, True, True),
        (RUNS, ABSENT, True, True),
        (ABSENT, RUNS, True, True),
        (RUNS, SLOW, False, True),
        (SLOW, ABSENT, False, True),
        (ABSENT, ABSENT, False, False),
    ],
)
def test_every_usable_reference_must_contradict(axle, first, second, locked, correlated):
    run(axle, 0, first, second)
    assert axle.axle_possibly_locked is locked
    assert axle.wheel_train_kinematic_correlation is correlated


@pytest.mark.rule("AxlePossiblyLocked", "WheelTrainKinematicCorrelation")
def test_a_reference_that_is_out_of_order_has_no_say(axle):
    run(axle, 5000, RUNS, SLOW, cycles=20)
    assert run(axle, 0, RUNS, SLOW).axle_possibly_locked
    assert not run(axle, 0, ABSENT, RUNS).wheel_train_kinematic_correlation


@pytest.mark.rule("UnrecoverableAxleLocked", "WheelTrainKinematicCorrelation")
def test_an_axle_that_seems_locked_for_the_timeout_stays_locked(axle):
    run(axle, 0, RUNS, RUNS, cycles=29)
    run(axle, 0, SLOW, SLOW)
    assert not run(axle, 0, RUNS, RUNS, cycles=29).unrecoverable_axle_locked
    assert run(axle, 0, RUNS, RUNS).unrecoverable_axle_locked
    assert not run(axle, 5000, RUNS, RUNS, cycles=50).wheel_train_kinematic_correlation


@pytest.mark.rule("AxlePossiblyLocked")
def test_a_crawl_under_the_references_threshold_dies_away_or_ends_when_the_wheel_runs(axle):
    """From the threshold and a cog a cycle, at 0.3 m/s2."""
    assert run(axle, 0, RUNS, RUNS, cycles=2).crawl_mm_s == THRESHOLD_MM_S + 270
    assert run(axle, 0, SLOW, SLOW, cycles=18).crawl_mm_s == 7
    assert (axle.axle_possibly_locked, axle.in_doubt) == (False, True)
    assert not run(axle, 0, SLOW, SLOW).in_doubt
    run(axle, 0, RUNS, RUNS)
    assert run(axle, THRESHOLD_MM_S - 1, SLOW, SLOW).in_doubt
    assert not run(axle, THRESHOLD_MM_S, SLOW, SLOW).in_doubt


@pytest.mark.rule("AxlePossiblyLocked")
def test_references_that_are_one_cycle_late_at_a_stop_leave_no_doubt(axle):
    run(axle, 240, RUNS, RUNS)
    run(axle, 0, RUNS, RUNS)
    assert not run(axle, 0, SLOW, SLOW).in_doubt


@pytest.mark.rule("ReferenceOutOfOrder")
@pytest.mark.parametrize(("mm_s", "second"), [(5000, RUNS), (5000, ABSENT), (0, SLOW)])
def test_a_break_restarts_the_disabling_latency(axle, mm_s, second):
    run(axle, 5000, RUNS, SLOW, cycles=19)
    run(axle, mm_s, RUNS, second)
    assert not run(axle, 5000, RUNS, SLOW, cycles=19).reference_2.reference_out_of_order


@pytest.mark.rule("RadarSpeedValid")
@pytest.mark.parametrize(("mm_s", "error_mm_s"), [(4999, 400), (5000, 150)])
def test_the_deviation_is_a_share_from_the_threshold_speed_upward(mm_s, error_mm_s):
    settings = replace(SETTINGS, radar_deviation_below_threshold_mm_s=400)
    radar = radar_after(RadarReading(mm_s, True), settings=settings)
    assert radar.radar_motion_max_um == (mm_s + error_mm_s) * 100


@pytest.mark.rule("RadarSpeedValid")
@pytest.mark.parametrize(("mm_s", "valid"), [(0, True), (100_000, True), (100_001, False)])
def test_a_reading_must_be_within_the_radars_range(mm_s, valid):
    radar = radar_after(RadarReading(mm_s, True))
    assert (radar.drs_valid, radar.radar_speed_valid) == (valid, valid)


@pytest.mark.rule("ReferenceOutOfOrder")
@pytest.mark.parametrize(
    ("mm_s", "valid", "second", "disabled", "enabled"),
    [
        (5000, True, SLOW, True, False),
        (5000, True, RUNS, False, True),
        (5000, True, ABSENT, False, False),
        (5000, False, RUNS, False, False),
        (0, True, RUNS, False, False),
    ],
)
def test_a_reference_is_judged_only_against_a_valid_wheel_that_runs(
    axle, mm_s, valid, second, disabled, enabled
):
    reference = run(axle, mm_s, RUNS, second, valid=valid).reference_2
    assert reference.reference_possibly_disabled is disabled
    assert reference.reference_possibly_enabled is enabled
    assert axle.odometer_speed_available is valid
