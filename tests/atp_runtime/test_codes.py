"""The numbers that stand for states in a recording, and for choices in DATA.VES."""

import pytest

from atp_runtime.data.offline import Operation
from atp_runtime.data.settings.etcs import FaultReaction
from atp_runtime.data.settings.supervision import ImmoBehaviour, System
from atp_runtime.data.track_objects import ZoneKind
from atp_runtime.localization.area import LocalizationState
from atp_runtime.odometry.calibration import CalibrationState
from atp_runtime.odometry.sensor_test import SensorState, SensorTestResult
from atp_runtime.odometry.slide import OverEstimationState
from atp_runtime.odometry.slip import UnderEstimationState
from atp_runtime.odometry.wheel import OdometerState

OF_THE_REQUIREMENTS = {
    OdometerState: "NOT_INITIALIZED INVALID WAITING_COG_POSITION_CODE_READY INITIALIZED",
    OverEstimationState: "COASTING BRAKING SLIDING SKIDDING",
    UnderEstimationState: "COASTING MOTORING SLIPPING SKIDDING",
    SensorState: "UNKNOWN WRONG BLOCKED CONDUCT",
    SensorTestResult: "FLOATING INCONSISTENT STOPPING IMMOBILE",
    CalibrationState: "CALI_WAITING CALI_MEASURING CALI_VALIDATING CALI_COMPLETED",
    LocalizationState: "NOT_LOCALIZED MOVING_INIT LOCALIZED_NOT_CONFIRMED LOCALIZED_CONFIRMED",
}


@pytest.mark.parametrize("kind", OF_THE_REQUIREMENTS)
def test_the_states_are_numbered_from_0_in_the_order_of_the_requirements(kind):
    assert [kind(code).name for code in range(4)] == OF_THE_REQUIREMENTS[kind].split()


@pytest.mark.parametrize("kind", [FaultReaction, ImmoBehaviour, System, ZoneKind])
def test_a_stored_choice_is_numbered_by_its_place(kind):
    assert list(kind) == list(range(len(kind)))


def test_the_operations_count_down_from_below_the_first_operand():
    assert list(Operation) == [-1 - place for place in range(len(Operation))]
