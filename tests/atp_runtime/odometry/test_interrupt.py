import pytest

from atp_runtime.odometry.interrupt import OdometerInterrupt
from atp_runtime.odometry.sensor_test import (
    SensorState,
    SensorTest,
    SensorTestResult,
    sensor_test_sequence,
)
from net import codec
from net.messages.board import (
    COG_COUNTERS_LAYOUT,
    REGISTERS_LAYOUT,
    UNDER_TEST,
    LockedOdometer,
    RadarReading,
    Registers,
    SensorFindings,
    Telegram,
    TopLoc,
)
from net.records import values_of
from net.register_series import Interrupts, RegisterSeries
from tests.odometry_rig import with_odometry

AT_REST = Registers(0, 7, 0, 0b011, 0b111, False, 0)
PATTERN = sensor_test_sequence(0)


def run_cycle(test, conducting, pattern=PATTERN, stuck=0):
    for drive in pattern:
        test.on_interrupts(bytes([conducting & drive | stuck]), bytes([drive | UNDER_TEST]))
    return test.conclude()


def interrupts(run, first=0):
    """Each top-loc's telegram is the number of its interrupt."""
    packed = b"".join(REGISTERS_LAYOUT.pack(*values_of(each)) for each in run)
    passes = [number for number, each in enumerate(run, start=first) if each.top_loc]
    telegrams = tuple(Telegram(number, bytes([number])) for number in passes)
    return Interrupts(first, RegisterSeries(packed), telegrams)


def standing(conducting=0b011):
    test = SensorTest()
    test.on_interrupts(bytes([conducting]), bytes([0b111]))
    return test


@pytest.mark.rule("OdometerImm", "LockedOdometer")
@pytest.mark.parametrize("burst", [1, 10, 50])
def test_a_cycle_is_locked_with_its_last_top_loc(burst):
    task = OdometerInterrupt(with_odometry(radar_applied=True), AT_REST)
    cycle = [Registers(0, 8 + at, at, 0b011, 0b111, at in (3, 20), 8 + at) for at in range(50)]
    for first in range(0, 50, burst):
        task.on_interrupts(interrupts(cycle[first : first + burst], first))
    locked = task.lock(RadarReading(5, True))
    assert locked.start_cog_counter == 7
    assert COG_COUNTERS_LAYOUT.unpack(locked.cog_counters) == tuple(range(8, 58))
    assert locked.cog_codes == bytes(range(50))
    assert (locked.top_loc, locked.top_loc_counter) == (TopLoc(20, 28, b"\x14"), 2)
    assert locked.radar == RadarReading(5, True)
    assert codec.unpack(LockedOdometer, codec.pack(locked)) == locked

    task.on_interrupts(interrupts([AT_REST] * 50))
    locked = task.lock(None)
    assert (locked.start_cog_counter, locked.top_loc, locked.top_loc_counter) == (57, None, 2)


@pytest.mark.rule("SensorTestSequence")
def test_every_sequence_alternates_full_power_and_switches_each_sensor_off():
    sequences = [sensor_test_sequence(time) for time in range(127)]
    assert len(set(sequences)) == 127
    for sequence in sequences:
        assert sequence[::2] == b"\x07" * 25
        assert all(any(not drive & bit for drive in sequence) for bit in (1, 2, 4))


@pytest.mark.rule("SensorState", "SensorTestResult")
def test_a_standing_wheel_is_stopping_and_then_immobile():
    test = standing()
    assert run_cycle(test, 0b011) == SensorFindings(tested=True, conducting=0b011)
    assert test.sensor_test_result is SensorTestResult.STOPPING
    assert (test.sensor_state_1, test.sensor_state_3) == (SensorState.CONDUCT, SensorState.BLOCKED)
    run_cycle(test, 0b011)
    assert test.sensor_test_result is SensorTestResult.IMMOBILE
    assert test.sensor_testing


@pytest.mark.rule("SensorTestResult")
def test_a_change_of_sensors_is_a_rolling_wheel():
    test = standing()
    assert run_cycle(test, 0b010) == SensorFindings(rolling=True)
    assert test.sensor_test_result is SensorTestResult.FLOATING
    assert not test.sensor_testing


@pytest.mark.rule("SensorState", "SensorTestResult")
def test_a_sensor_that_is_high_without_power_is_wrong():
    test = standing()
    findings = run_cycle(test, 0b011, stuck=0b010)
    assert findings.inconsistent
    assert not findings.tested
    assert test.sensor_state_2 is SensorState.WRONG
    assert test.sensor_test_result is SensorTestResult.INCONSISTENT


@pytest.mark.rule("SensorTestResult", "UnconsistentSensorTest")
@pytest.mark.parametrize("drive", [0b111, 0b111 | UNDER_TEST])
@pytest.mark.parametrize("sensors", range(8))
def test_three_sensors_alike_are_inconsistent_under_test_or_not(sensors, drive):
    test = standing()
    test.on_interrupts(bytes([sensors]), bytes([drive]))
    assert test.conclude().inconsistent is (sensors in (0, 7))


@pytest.mark.rule("SensorTestPerformed")
@pytest.mark.parametrize("pattern", [PATTERN[1:], b"\x07\x01" * 25])
def test_a_test_that_is_short_or_spares_a_sensor_proves_nothing(pattern):
    assert not run_cycle(standing(), 0b011, pattern).tested


@pytest.mark.rule("SensorState")
@pytest.mark.parametrize("conducting", range(1, 7))
def test_each_sensor_has_its_own_state(conducting):
    test = standing(conducting)
    run_cycle(test, conducting)
    assert [test.sensor_state_1, test.sensor_state_2, test.sensor_state_3] == [
        SensorState.CONDUCT if conducting & bit else SensorState.BLOCKED for bit in (1, 2, 4)
    ]


@pytest.mark.rule("SensorTestResult", "SensorTestPerformed")
@pytest.mark.parametrize(
    ("sensors", "drive"),
    [(0b001, 0b111), (0b001, 0b111 | UNDER_TEST), (0b110, 0b111 | UNDER_TEST), (0, 0b111)],
)
def test_any_break_starts_the_test_afresh(sensors, drive):
    test = standing()
    run_cycle(test, 0b011)
    test.on_interrupts(bytes([sensors]), bytes([drive]))
    assert not test.conclude().tested
    assert not test.sensor_testing
    if sensors:
        assert run_cycle(test, sensors) == SensorFindings(tested=True, conducting=sensors)
        assert test.sensor_test_result is SensorTestResult.STOPPING


@pytest.mark.rule("LockedOdometer")
def test_the_registers_on_record_are_those_of_the_last_interrupt():
    task = OdometerInterrupt(with_odometry(), AT_REST)
    for passing in (True, False):
        cycle = [Registers(0, 8, number, 0b011, 0b111, passing, 8) for number in range(50)]
        task.on_interrupts(interrupts(cycle))
        assert task.lock(RadarReading(5, True)).radar is None
        assert (task.cog_code, task.locked_beacon_msg_ready) == (49, passing)
