import pytest

from atp_runtime.odometry.cogs import CogCodeCheck, CogCount
from atp_runtime.odometry.merge import IdenticalOdometer
from net.messages.board import SensorFindings
from net.odometer_disc import C4_ARRAY, CODE_AT_COG
from net.vocabulary import End
from tests.maps import TYPICAL_SETTINGS
from tests.odometry_rig import Rig


def turn(check, start, end, stopped=False, code_shift=0):
    way = 1 if end > start else -1
    counts = list(range(way, end - start + way, way))
    codes = bytes(CODE_AT_COG[(start + count + code_shift) % 100] for count in counts)
    check.step(IdenticalOdometer(0, counts, codes, SensorFindings(), None), stopped)
    return check.odometer_cog_position_ready


@pytest.mark.rule("CompCogCode")
def test_the_disc_tells_every_cog_apart_and_shifts_one_bit_a_cog():
    assert len(set(CODE_AT_COG)) == len(C4_ARRAY) == 100
    for cog in range(100):
        assert CODE_AT_COG[cog] == CODE_AT_COG[cog - 1] >> 1 | C4_ARRAY[cog] << 7
        assert CODE_AT_COG[cog - 1] == CODE_AT_COG[cog] << 1 & 0xFF | C4_ARRAY[cog - 8]


@pytest.mark.rule("TeethCounter")
@pytest.mark.parametrize("end", End)
@pytest.mark.parametrize("way", [1, -1])
def test_teeth_count_toward_end_1_through_the_wrap_of_the_register(end, way):
    rig = Rig(end=end).set_off(way * 29.0, 1.5)
    rig.run_past(way * 1700)
    assert rig.area.count.teeth_counter == pytest.approx(rig.position_m / 0.0255, abs=1)
    assert abs(rig.area.count.teeth_counter) > 65_536
    assert rig.kinematics.odometer_initialized


@pytest.mark.rule("MaxCountCogsRunInCycleExceeded")
@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("counts", "exceeded"),
    [
        ([min(4 * number, 154) for number in range(50)], False),
        ([min(4 * number, 155) for number in range(50)], True),
        ([0] * 25 + [5] * 25, True),
        ([4] * 50, False),
        ([5] * 50, True),
    ],
)
def test_too_many_cogs_in_a_cycle_or_an_interrupt(counts, exceeded, way):
    count = CogCount(TYPICAL_SETTINGS.odometry, 1)
    count.step([way * each for each in counts])
    assert count.max_count_cogs_run_in_cycle_exceeded is exceeded
    count.step([0] * 50)
    assert not count.max_count_cogs_run_in_cycle_exceeded


@pytest.mark.rule("OdometerCogPositionReady")
@pytest.mark.parametrize(("cogs", "ready"), [(7, False), (8, True), (-7, False), (-8, True)])
def test_the_position_is_ready_eight_cogs_after_a_stop(cogs, ready):
    assert turn(CogCodeCheck(), 96, 96 + cogs, stopped=True) is ready


@pytest.mark.rule("OdometerCogPositionReady")
def test_without_a_stop_only_a_reversal_makes_the_position_ready():
    check = CogCodeCheck()
    assert not turn(check, 0, 40)
    assert not turn(check, 40, 33)
    assert turn(check, 33, 32)


@pytest.mark.rule("OdometerCogPositionReady", "CompCogCode")
@pytest.mark.parametrize("lost", [1, -1])
def test_the_code_is_followed_both_ways_until_it_slips(lost):
    check = CogCodeCheck()
    assert turn(check, 90, 120, stopped=True)
    assert turn(check, 120, 95)
    assert (check.c4_array_index, check.comp_cog_code) == (95, CODE_AT_COG[95])
    assert not turn(check, 95, 94, code_shift=lost)
    assert not turn(check, 94, 60, code_shift=lost)


@pytest.mark.rule("OdometerCogPositionReady")
def test_a_code_that_is_not_on_the_disc_is_no_position():
    check = CogCodeCheck()
    check.step(IdenticalOdometer(0, list(range(12)), bytes(12), SensorFindings(), None), True)
    assert not check.odometer_cog_position_ready
