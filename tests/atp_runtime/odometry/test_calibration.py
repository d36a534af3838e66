import pytest

from atp_runtime.data.track_objects import Calibration
from atp_runtime.odometry.beacons import BeaconFix
from atp_runtime.odometry.calibration import CalibrationState, WheelCalibration
from atp_runtime.odometry.motion import CogLength
from atp_runtime.odometry.result import BeaconMessage
from net.records import replace
from tests.maps import TYPICAL_SETTINGS
from tests.odometry_rig import beacon_row

pytestmark = pytest.mark.rule("CalibrationState", "CogCalibration")
WAITING, MEASURING, VALIDATING, COMPLETED = CalibrationState
BEACONS = beacon_row(0, 25, 75, 100)
DEFAULT = CogLength(24_000, 27_000)
# 24.8 m x 0.997 over 1002 cogs, and 25.2 m x 1.003 over 998.
MEASURED = CogLength(24_676, 25_327)


def after(*passes, beacons=BEACONS, braking=()):
    """Each pass is a beacon or None, the teeth counter before its top-loc, and the direction."""
    calibration = WheelCalibration(TYPICAL_SETTINGS.odometry)
    for index, (number, cogs, direction) in enumerate(passes):
        fix = number and BeaconFix(beacons[number - 1], BeaconMessage(number), (cogs, cogs + 1))
        calibration.step(fix, direction, coasting=index not in braking)
    return calibration.calibration_state, calibration.cog_length


FIRST, SECOND, THIRD, RUNNING = (1, 0, 1), (2, 1000, 1), (3, 3000, 1), (None, 0, 1)


@pytest.mark.parametrize(
    ("passes", "state"),
    [
        ([RUNNING], WAITING),
        ([SECOND], WAITING),
        ([(1, 0, 0)], WAITING),
        ([FIRST, RUNNING], MEASURING),
        ([FIRST, (None, 0, 0)], WAITING),
        ([FIRST, (2, 1000, -1)], WAITING),
        ([FIRST, THIRD], WAITING),
        ([FIRST, (2, 1, 1)], WAITING),
        ([FIRST, (2, 938, 1)], WAITING),
        ([FIRST, (2, 939, 1)], VALIDATING),
        ([FIRST, (2, 1028, 1)], VALIDATING),
        ([FIRST, (2, 1029, 1)], WAITING),
        ([FIRST, SECOND, RUNNING], VALIDATING),
        ([FIRST, SECOND, (None, 0, 0)], WAITING),
        ([FIRST, SECOND, (4, 4000, 1)], WAITING),
        ([FIRST, SECOND, (3, 2958, 1)], WAITING),
        ([FIRST, SECOND, (3, 3043, 1)], WAITING),
    ],
)
def test_the_default_holds_until_a_calibration_is_verified(passes, state):
    assert after(*passes) == (state, DEFAULT)


def test_a_range_that_includes_the_verifying_one_is_kept_for_good():
    assert after(FIRST, SECOND, THIRD) == (COMPLETED, MEASURED)
    assert after(FIRST, SECOND, THIRD, (None, 0, 0), FIRST, (2, 990, 1)) == (COMPLETED, MEASURED)


@pytest.mark.parametrize(
    ("cogs", "cog_length"), [(2959, CogLength(24_676, 25_729)), (3042, CogLength(24_290, 25_327))]
)
def test_a_range_that_only_overlaps_the_verifying_one_is_widened(cogs, cog_length):
    """50.2 m x 1.003 over 1957 cogs, and 49.8 m x 0.997 over 2044."""
    assert after(FIRST, SECOND, (3, cogs, 1)) == (COMPLETED, cog_length)


@pytest.mark.parametrize(
    ("braking", "state"),
    [
        ((0, 1), COMPLETED),
        ((3, 4), COMPLETED),
        ((0, 4), WAITING),
        ((1, 3), WAITING),
        ((2,), WAITING),
    ],
)
def test_the_wheel_must_coast_through_one_of_the_two_measurements(braking, state):
    assert after(FIRST, RUNNING, SECOND, RUNNING, THIRD, braking=braking)[0] is state


def test_a_beacon_may_open_a_couple_with_either_neighbour():
    couples = (Calibration(9, (8,)), Calibration(2, (3,)), Calibration(7, (6,)))
    beacons = [replace(BEACONS[0], calibrations=couples), *BEACONS[1:]]
    assert after(FIRST, SECOND, THIRD, beacons=beacons) == (COMPLETED, MEASURED)
