import pytest

from atp_runtime.odometry.merge import IdenticalOdometer
from atp_runtime.odometry.standstill import Standstill
from net.messages.board import SensorFindings
from net.records import replace

UNTESTED = SensorFindings()
TESTED = SensorFindings(tested=True, conducting=0b101)
INCONSISTENT = SensorFindings(inconsistent=True)


def after(*cycles):
    """Each cycle is what the sensors showed, or a number of cogs."""
    standstill, teeth = Standstill(6), 0
    for cycle in cycles:
        cogs, sensors = (cycle, UNTESTED) if isinstance(cycle, int) else (0, cycle)
        teeth += cogs
        standstill.step(IdenticalOdometer(0, [cogs] * 50, b"", sensors, None), teeth)
    return standstill


@pytest.mark.rule("SensorTestFlag")
@pytest.mark.parametrize(
    ("cycles", "flag"),
    [
        ((1,), False),
        ((1, 0), True),
        ((0, TESTED, TESTED, TESTED), True),
        ((0, SensorFindings(rolling=True)), False),
        ((0, INCONSISTENT), False),
        ((0, INCONSISTENT, INCONSISTENT), True),
        ((0, TESTED, TESTED, 1, 0), False),
        ((0, TESTED, TESTED, 2, 0), True),
    ],
)
def test_a_test_is_asked_for_after_a_cycle_without_a_cog(cycles, flag):
    assert after(*cycles).sensor_test_flag is flag


@pytest.mark.rule("SensorTestPerformed", "SensorSequenceDetected", "UnconsistentSensorTest")
def test_the_findings_of_a_test_last_one_cycle():
    tested, untested = after(INCONSISTENT, TESTED), after(TESTED, INCONSISTENT)
    assert tested.sensor_test_performed
    assert (tested.sensor_sequence_detected_1, tested.sensor_sequence_detected_2) == (True, False)
    assert (tested.sensor_sequence_detected_3, tested.unconsistent_sensor_test) == (True, False)
    assert not untested.sensor_test_performed
    assert (untested.sensor_sequence_detected_1, untested.unconsistent_sensor_test) == (False, True)


@pytest.mark.rule("WheelStopped")
@pytest.mark.parametrize(
    ("cycles", "stopped"),
    [
        ((TESTED,), False),
        ((TESTED, TESTED), True),
        ((TESTED, replace(TESTED, conducting=0b100)), False),
        ((TESTED, replace(TESTED, inconsistent=True)), False),
        ((UNTESTED, UNTESTED), False),
    ],
)
def test_two_like_tests_prove_a_stop(cycles, stopped):
    assert after(*cycles).wheel_stopped is stopped


@pytest.mark.rule("WheelFilteredStopped")
@pytest.mark.parametrize(
    ("then", "stopped"),
    [((1,), True), ((-1, 2), True), ((2,), False), ((-1, -1), False), ((INCONSISTENT,), False)],
)
def test_a_filtered_stop_survives_one_cog_of_rocking(then, stopped):
    standstill = after(500, TESTED, TESTED, *then)
    assert standstill.last_stop_cog_position == 500
    assert standstill.wheel_filtered_stopped is stopped


@pytest.mark.rule("NoCommunicationWithOdometer")
@pytest.mark.parametrize(
    ("then", "cut_off"), [([0] * 7, False), ([0] * 8, True), ([0] * 8 + [TESTED], False)]
)
def test_an_odometer_that_neither_counts_nor_answers_is_cut_off(then, cut_off):
    assert after(5, *then).no_communication_with_odometer is cut_off


@pytest.mark.rule("SensorSequenceDetected")
@pytest.mark.parametrize("sensor", [1, 2, 3])
def test_each_sensor_shows_the_sequence_on_its_own(sensor):
    standstill = after(SensorFindings(tested=True, conducting=1 << sensor - 1))
    shown = [n for n in (1, 2, 3) if getattr(standstill, f"sensor_sequence_detected_{n}")]
    assert shown == [sensor]
