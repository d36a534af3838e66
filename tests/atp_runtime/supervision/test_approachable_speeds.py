import pytest

from atp_runtime.localization.result import Position
from atp_runtime.supervision.approachable_speeds import ApproachableSpeeds
from net.records import replace
from tests.atp_runtime.supervision.scene import SOUND, UNKNOWN_MOTION, at_speed
from tests.maps import TYPICAL_SETTINGS


def judge(kinematics, manual, conditions=(), memorized=False):
    flags = {f"condition_for_rm_limit_speed_{number}": True for number in conditions}
    speeds = ApproachableSpeeds(TYPICAL_SETTINGS.supervision)
    logical = replace(SOUND, motion_protection_inhibition=manual, **flags)
    speeds.step(logical, kinematics, Position(mem_location_not_confirmed=memorized))
    return speeds


@pytest.mark.rule("EBforRMoverSpeed")
@pytest.mark.parametrize(
    ("conditions", "limit_mm_s"),
    [((1, 2), 1388), ((2, 3), 6944), ((3,), 29_166), ((4,), 0), ((), 0)],
)
def test_the_first_condition_sets_the_manual_limit(conditions, limit_mm_s):
    assert not judge(at_speed(limit_mm_s), True, conditions).eb_for_rm_over_speed
    assert judge(at_speed(limit_mm_s + 1), True, conditions).eb_for_rm_over_speed
    assert not judge(at_speed(limit_mm_s + 1), False, conditions).eb_for_rm_over_speed


@pytest.mark.rule("EBforRMoverSpeed")
def test_an_unknown_speed_is_too_fast():
    assert judge(UNKNOWN_MOTION, True, (2,)).eb_for_rm_over_speed


@pytest.mark.rule("EBforMemorizedLocationOverSpeed")
@pytest.mark.parametrize(
    ("speed_mm_s", "memorized", "manual", "brakes"),
    [
        (6943, True, False, False),
        (6944, True, False, True),
        (6944, False, False, False),
        (6944, True, True, False),
    ],
)
def test_a_memorized_location_allows_less_than_25_kmh(speed_mm_s, memorized, manual, brakes):
    speeds = judge(at_speed(speed_mm_s), manual, memorized=memorized)
    assert speeds.eb_for_memorized_location_over_speed is brakes
