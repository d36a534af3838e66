"""The area on the real VPB: beacons, stops, and what each fault comes to."""

import pytest

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.inputs.result import Inputs
from atp_runtime.odometry.area import OdometryArea
from atp_runtime.odometry.beacons import BeaconReader
from atp_runtime.odometry.calibration import CalibrationState
from atp_runtime.odometry.result import BeaconMessage
from cpu_emul.vpb import commands
from cpu_emul.vpb.commands import BeaconFault, SensorFault
from net.messages.board import LockedOdometer
from net.records import values_of
from net.vocabulary import Cpu, End
from tests.maps import identity, vital_data
from tests.odometry_rig import NO_TSR, Rig, with_odometry

HALF_A_CYCLES_GAIN_MM_S = 75
"""At 1.5 m/s2."""


def messages(rig):
    return [kinematics.new_beacon for _, kinematics in rig.history if kinematics.new_beacon]


def passing_a_beacon(*faults, variants=None, **rig_options):
    rig = Rig(places_m=[20.0], **rig_options).set_off(5.0)
    rig.variants = variants
    for fault in faults:
        rig.vpb.obey(0, fault)
    rig.run_past(22.0)
    return rig


@pytest.mark.rule("TrainStopped", "TrainFilteredStopped", "WheelMovement")
@pytest.mark.parametrize("delay", [0, 2])
def test_a_standing_train_is_proven_stopped_and_has_not_moved(delay):
    cycles = Rig(command_delay_cycles=delay).run(30)
    assert [each.train_filtered_stopped for each in cycles].index(True) == 2 + delay
    assert all(each.valid_train_kinematic and not each.train_has_moved for each in cycles)
    first, last = cycles[0], cycles[-1]
    assert (first.end1_running_forward, first.end2_running_forward) == (True, True)
    assert (last.end1_running_forward, last.end2_running_forward) == (False, False)
    assert (last.train_stopped, last.train_max_speed_mm_s) == (True, 0)


@pytest.mark.rule("TrainStopped", "TrainFilteredStopped")
def test_one_cog_ends_a_strict_stop_and_two_a_filtered_one():
    rig = Rig()
    rig.run(8)
    rig.turns += 0.01
    assert (rig.cycle().train_stopped, rig.kinematics.train_filtered_stopped) == (False, True)
    assert not rig.kinematics.train_has_moved
    rig.turns += 0.01
    assert (rig.cycle().train_filtered_stopped, rig.kinematics.train_has_moved) == (False, True)


@pytest.mark.rule("TrainMaxSpeed")
@pytest.mark.parametrize("end", End)
@pytest.mark.parametrize("way", [1, -1])
def test_twenty_cogs_a_cycle(end, way):
    kinematics = Rig(end=end).set_off(way * 5.1).cycle()
    assert (kinematics.train_max_speed_mm_s, kinematics.train_min_speed_mm_s) == (
        5400 + HALF_A_CYCLES_GAIN_MM_S,
        4800,
    )
    assert kinematics.maximum_train_motion_mm == way * 540
    assert kinematics.minimum_train_motion_mm == way * 480
    assert (kinematics.end1_running_forward, kinematics.end2_running_forward) == (way > 0, way < 0)


@pytest.mark.rule("BeaconMessage", "BeaconMessageReceive", "BeaconCount", "ATCkey")
@pytest.mark.parametrize(
    ("faults", "variants", "message"),
    [
        ([], None, BeaconMessage(1)),
        ([], 0x8001, BeaconMessage(1, 0x8001, block_mode_variant_available=True)),
        ([commands.FailBeacons(BeaconFault.DEFAULT)], 5, BeaconMessage(1, default_message=True)),
        ([commands.SkewTopLoc(Cpu.CPU_2, 1)], None, BeaconMessage(1)),
    ],
)
def test_a_beacon_is_reported_once_and_its_message_kept(faults, variants, message):
    rig = passing_a_beacon(*faults, variants=variants)
    assert messages(rig) == [message]
    reader = rig.area.beacons
    assert (reader.beacon_count, reader.beacon_message_receive) == (1, False)
    assert (reader.beacon_message_id, reader.beacon_message_variants) == (
        message.id,
        message.variants,
    )


@pytest.mark.rule("BeaconChecksumFailure", "ATCkey", "BeaconCount")
@pytest.mark.parametrize(
    ("fault", "count", "failure"),
    [
        (commands.FailNextBeacon(BeaconFault.MISSED), 0, False),
        (commands.FailNextBeacon(BeaconFault.CORRUPT), 1, True),
        (commands.FailNextBeacon(BeaconFault.STALE), 1, True),
        (commands.SkewTopLoc(Cpu.CPU_1, 2), 1, False),
    ],
)
def test_a_faulty_beacon_is_not_obtained(fault, count, failure):
    rig = Rig(places_m=[20.0]).set_off(5.0)
    rig.vpb.obey(0, fault)
    rig.run_past(20.0)
    assert rig.area.beacons.beacon_checksum_failure is failure
    assert rig.cycle().beacon_last_obtained is None
    assert rig.area.beacons.beacon_count == count


@pytest.mark.rule("ATCkey")
@pytest.mark.parametrize(("delay", "obtained"), [(4, 1), (5, None)])
def test_a_key_is_good_for_five_cycles(delay, obtained):
    assert passing_a_beacon(command_delay_cycles=delay).kinematics.beacon_last_obtained == obtained


@pytest.mark.rule("BeaconMessageReceive")
def test_a_beacon_that_is_not_in_the_map_is_received_but_not_obtained():
    rig = passing_a_beacon(beacons=[])
    assert (rig.area.beacons.beacon_message_id, messages(rig)) == (1, [])


@pytest.mark.rule("BeaconMessageReceive", "BeaconCount")
def test_of_two_beacons_in_a_cycle_the_last_counts():
    rig = Rig(places_m=[5.0, 20.1, 20.2]).set_off(5.0)
    kinematics = rig.run_past(22.0)
    assert (kinematics.beacon_before_last_obtained, kinematics.beacon_last_obtained) == (1, 3)
    assert rig.area.beacons.beacon_count == 3


@pytest.mark.rule("DistLastBeacon")
def test_a_misplaced_beacon_shows_in_the_distance():
    rig = passing_a_beacon(commands.MisplaceNextBeacon(1.2))
    kinematics = rig.kinematics
    assert kinematics.dist_last_beacon_min_mm == pytest.approx(
        (rig.position_m - 21.2) * 1000 * 24 / 25.5, abs=50
    )


@pytest.mark.rule("ValidTrainKinematic", "OdometerState")
@pytest.mark.parametrize(
    ("fault", "cure"),
    [
        (commands.Miscount(1), commands.Miscount(0)),
        (commands.Miscount(-1), commands.Miscount(0)),
        *[
            (commands.FailSensor(sensor, fault), commands.FailSensor(sensor))
            for sensor in (1, 2, 3)
            for fault in SensorFault
        ],
    ],
)
def test_an_odometer_fault_invalidates_at_once_and_until_the_next_stop(fault, cure):
    rig = Rig().set_off(3.0)
    rig.vpb.obey(0, fault)
    assert not rig.cycle().valid_train_kinematic
    rig.vpb.obey(0, cure)
    assert not any(each.valid_train_kinematic for each in rig.run(29, -1.0))
    rig.reach(0.0)
    rig.set_off(2.0)
    assert rig.kinematics.valid_train_kinematic
    assert rig.kinematics.odometer_initialized


@pytest.mark.rule("NoCommunicationWithOdometer", "TrainFilteredStopped")
def test_no_stop_is_proven_without_a_sensor_test():
    rig = Rig()
    rig.vpb.obey(0, commands.IgnoreSensorTest(True))
    cycles = rig.run(10)
    assert not any(each.wheel_filtered_stopped for each in cycles)
    assert not cycles[-1].valid_train_kinematic


@pytest.mark.rule("TrainFilteredStopped", "TrainStopped", "UnrecoverableAxleLocked")
@pytest.mark.parametrize("speed_m_s", [1.5, 15.0])
def test_a_locked_axle_is_never_a_stopped_train(speed_m_s):
    rig = Rig().set_off(speed_m_s)
    cycles = rig.run(40, wheel_share=0.0)
    assert cycles[-1].wheel_filtered_stopped
    assert not any(each.train_filtered_stopped or each.train_stopped for each in cycles)
    assert not cycles[-1].valid_train_kinematic


@pytest.mark.rule("MotionOverEstimationState", "SlidingEnded")
def test_a_sudden_slide_within_the_coefficient_is_ridden_out():
    rig = Rig().set_off(22.0)
    rig.run(20, -1.0)
    cycles = rig.run(5, -1.0, wheel_share=0.91)
    assert rig.area.compensation.sliding
    cycles += rig.run(30, -1.0, wheel_share=0.91)
    assert not rig.area.compensation.sliding
    assert all(each.valid_train_kinematic for each in cycles)


@pytest.mark.rule("ValidTrainKinematic", "RadarSpeedValid")
@pytest.mark.parametrize("end", End)
def test_the_radar_carries_the_train_through_a_skid(end):
    rig = Rig(with_odometry(radar_applied=True), end).set_off(-20.0)
    cycles = rig.run(40, 1.0, wheel_share=0.5)
    assert not rig.area.compensation.valid_slip_slide_modelling
    assert all(each.valid_train_kinematic for each in cycles)
    assert (cycles[-1].train_max_speed_mm_s, cycles[-1].end2_running_forward) == (
        16_480 + HALF_A_CYCLES_GAIN_MM_S,
        True,
    )
    rig.vpb.obey(0, commands.LoseRadar(True))
    assert not rig.cycle(1.0, wheel_share=0.5).valid_train_kinematic


@pytest.mark.rule("CalibrationState", "SlipSlideDetected")
def test_a_slide_aborts_a_calibration():
    rig = Rig(places_m=[120.0, 170.0, 220.0]).set_off(15.0)
    rig.run_past(130.0)
    rig.cycle(wheel_share=0.8)
    assert not rig.run_past(230.0).calibrated


@pytest.mark.rule("CalibrationState", "CogCalibration")
@pytest.mark.parametrize(("released_m", "calibrated"), [(120.0, True), (200.0, False)])
def test_a_steady_slide_under_braking_never_falsifies_a_calibration(released_m, calibrated):
    rig = Rig(round_m=2.5, places_m=[120.0, 160.0, 200.0]).set_off(14.0)
    rig.run_past(100.0)
    while rig.position_m < released_m:
        rig.cycle(-0.5, wheel_share=1 / 1.04)
    assert rig.run_past(202.0).calibrated is calibrated
    shortest_um, longest_um = values_of(rig.area.calibration.cog_length)
    assert shortest_um <= 25_000 <= longest_um


@pytest.mark.rule("TrainMaxSpeed", "AxlePossiblyLocked")
@pytest.mark.parametrize("way", [1, -1])
def test_the_speed_grows_at_full_acceleration_while_the_axle_may_be_locked(way):
    """Twenty cogs a cycle are 5.4 m/s at most, and each cycle can add 0.15 m/s."""
    rig = Rig().set_off(way * 5.1)
    rig.run(20)
    cycles = rig.run(3, wheel_share=0.0)
    assert [each.train_max_speed_mm_s for each in cycles] == [
        mean + HALF_A_CYCLES_GAIN_MM_S for mean in (5550, 5700, 5850)
    ]
    assert (cycles[-1].maximum_train_motion_mm, cycles[-1].minimum_train_motion_mm) == (
        way * 585,
        0,
    )


@pytest.mark.rule("TrainMaxSpeed", "AxlePossiblyLocked")
def test_a_train_that_sets_off_on_a_locked_axle_may_be_going_either_way():
    rig = Rig().set_off(2.0)
    rig.reach(0.0)
    rig.run(10)
    kinematics = rig.run(10, 1.0, wheel_share=0.0)[-1]
    assert (kinematics.end1_running_forward, kinematics.end2_running_forward) == (True, True)
    assert kinematics.train_min_speed_mm_s == 0
    assert kinematics.train_max_speed_mm_s > 1000
    assert kinematics.minimum_train_motion_mm < -100 < 100 < kinematics.maximum_train_motion_mm


@pytest.mark.rule("TrainMaxSpeed", "TrainFilteredStopped", "AxlePossiblyLocked")
@pytest.mark.parametrize("rate_m_s2", [0.3, 0.8, 1.5])
@pytest.mark.parametrize("way", [1, -1])
def test_a_train_that_slows_on_a_locked_axle_is_not_stopped_until_it_stands(way, rate_m_s2):
    rig = Rig().set_off(way * 1.0)
    rig.run(20)
    while (speed_m_s := abs(rig.speed_m_s)) > 1e-9:
        kinematics = rig.cycle(-way * min(rate_m_s2, speed_m_s * 10), wheel_share=0.0)
        assert kinematics.train_max_speed_mm_s >= 1000 * abs(rig.speed_m_s)
        assert (kinematics.train_stopped, kinematics.train_filtered_stopped) == (False, False)
    kinematics = rig.run(20, wheel_share=0.0)[-1]
    assert (kinematics.train_stopped, kinematics.train_max_speed_mm_s) == (True, 0)


@pytest.mark.rule("TrainFilteredStopped", "AxlePossiblyLocked")
def test_the_first_cog_of_an_axle_that_comes_free_at_a_crawl_is_no_stop():
    rig = Rig().set_off(0.5)
    rig.run(20)
    rig.reach(0.25, rate_m_s2=0.3, wheel_share=0.0)
    cycles = rig.run(5)
    assert cycles[0].wheel_filtered_stopped
    assert not any(each.train_filtered_stopped for each in cycles)


def assert_speed_is_bounded(rig, *stretches):
    """Each stretch is the cycles, the acceleration and the share that the wheel rolls."""
    for cycles, acceleration_m_s2, wheel_share in stretches:
        for _ in range(cycles):
            kinematics = rig.cycle(acceleration_m_s2, wheel_share)
            assert kinematics.valid_train_kinematic
            assert kinematics.train_max_speed_mm_s >= 1000 * abs(rig.speed_m_s)


@pytest.mark.rule("TrainMaxSpeed", "AxlePossiblyLocked", "WheelMovement")
def test_a_core_that_boots_on_a_locked_axle_sets_no_bound_even_when_the_wheel_turns_and_slides():
    rig = Rig(speed_m_s=10.0)
    assert_speed_is_bounded(rig, (10, -1.0, 0.0), (20, -1.0, 0.87))
    assert not rig.kinematics.odometer_initialized
    rig.reach(0.0)
    assert rig.set_off(2.0).kinematics.odometer_initialized


@pytest.mark.rule("TrainMaxSpeed", "AxlePossiblyLocked")
def test_speed_that_was_gained_on_a_locked_axle_with_no_references_is_not_forgotten():
    rig = Rig().set_off(1.0)
    rig.has_references = False
    rig.run(40, 1.0, wheel_share=0.0)
    rig.has_references = True
    assert_speed_is_bounded(rig, (10, 0.0, 0.0))


@pytest.mark.rule("TrainMaxSpeed", "AxlePossiblyLocked")
@pytest.mark.parametrize("share", [0.1, 0.5])
def test_an_axle_that_comes_free_in_mid_cycle_does_not_lower_the_speed(share):
    rig = Rig().set_off(1.0)
    assert_speed_is_bounded(rig, (20, 0.0, 1.0), (20, 1.0, 0.0), (1, 0.0, share), (5, 0.0, 1.0))


@pytest.mark.rule("IdenticalLockedOdometer", "LockedOdometer")
@pytest.mark.parametrize(("skew", "valid"), [(0, True), (2, False)])
def test_a_top_loc_is_counted_and_valid_for_one_cycle(skew, valid):
    rig = Rig(places_m=[20.0]).set_off(5.0)
    rig.vpb.obey(0, commands.SkewTopLoc(Cpu.CPU_2, skew))
    rig.run_past(20.0)
    assert (rig.area.top_locs.top_loc_valid, rig.tasks[0].locked_top_loc_counter) == (valid, 1)
    rig.cycle()
    assert not rig.area.top_locs.top_loc_valid


@pytest.mark.rule("WheelMovement")
@pytest.mark.parametrize(
    ("front_end", "watched_2", "way"),
    [(End.END_1, False, 1), (End.END_1, True, -1), (End.END_2, False, -1)],
)
def test_an_unknown_motion_is_presumed_toward_end_2_if_that_leads_or_is_watched(
    front_end, watched_2, way
):
    area, silent = OdometryArea(vital_data(), identity()), LockedOdometer(0, bytes(100), bytes(50))
    received = Inputs(0, NO_TSR, logical=LogicalInputs(no_undetectable_danger_2=watched_2))
    kinematics = area.step((silent, silent), received, front_end)
    assert kinematics.maximum_train_motion_mm == -kinematics.minimum_train_motion_mm == way * 15


@pytest.mark.rule("BeaconCount")
@pytest.mark.parametrize("counts", [(2, 3), (3, 2)])
def test_a_top_loc_that_one_cpu_saw_is_counted(counts):
    area = OdometryArea(vital_data(), identity())
    odometers = [LockedOdometer(0, bytes(100), bytes(50), top_loc_counter=n) for n in counts]
    area.step(odometers, Inputs(0, NO_TSR), End.END_1)
    assert area.beacons.beacon_count == 3


@pytest.mark.rule("TrainMaxSpeed")
@pytest.mark.parametrize("way", [1, -1])
def test_the_first_cog_of_a_start_is_a_speed(way):
    rig = Rig()
    rig.run(8)
    rig.turns += way * 0.01
    kinematics = rig.cycle()
    assert kinematics.train_max_speed_mm_s == 270 + HALF_A_CYCLES_GAIN_MM_S
    assert (kinematics.train_min_speed_mm_s, kinematics.cog_length_max_mm) == (0, 27 + 1)


@pytest.mark.rule("TrainMaxSpeed", "RadarSpeedValid")
def test_the_wheel_and_not_the_radar_measures_while_its_model_holds():
    rig = Rig(with_odometry(radar_applied=True)).set_off(5.1)
    rig.run(20)
    assert rig.area.radar.radar_speed_valid
    assert rig.kinematics.minimum_train_motion_mm == 480


@pytest.mark.rule("CalibrationState")
def test_a_slide_that_is_ridden_out_still_aborts_a_calibration():
    rig = Rig(places_m=[120.0, 170.0, 220.0]).set_off(15.0)
    rig.run_past(121.0)
    assert rig.area.calibration.calibration_state is CalibrationState.CALI_MEASURING
    assert rig.cycle(wheel_share=0.8).valid_train_kinematic
    assert rig.area.calibration.calibration_state is CalibrationState.CALI_WAITING


@pytest.mark.rule("ATCkey")
@pytest.mark.parametrize(("atp_time", "key"), [(0, 1), (65_534, 65_535), (65_535, 1)])
def test_the_key_follows_the_time_in_sixteen_bits_and_is_never_nil(atp_time, key):
    reader = BeaconReader({})
    reader.step(None, 0, atp_time)
    assert reader.atc_key == key


@pytest.mark.rule("MotionOverEstimationState", "WheelAcceleration")
def test_a_skid_and_its_acceleration_end_with_a_true_stop():
    rig = Rig().set_off(6.0)
    rig.run(25, -1.0, wheel_share=0.5)
    assert not rig.kinematics.valid_train_kinematic
    rig.reach(0.0, wheel_share=0.5)
    assert rig.run(5)[-1].train_filtered_stopped
    assert rig.area.acceleration.average_wheel_acceleration_mm_s2 == 0
