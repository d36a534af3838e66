import pytest

from atp_runtime.data.settings.supervision import ImmoBehaviour
from atp_runtime.supervision.undetectable_danger import UndetectableDanger
from net.records import replace
from net.vocabulary import End
from tests.atp_runtime.supervision.scene import (
    SOUND,
    STOPPED,
    UNKNOWN_MOTION,
    moving,
    settings_with,
)

either_end = pytest.mark.parametrize("end", list(End))


def fresh(**settings):
    return UndetectableDanger(settings_with(**settings).supervision)


def unwatched(*ends):
    return replace(SOUND, **{f"no_undetectable_danger_{end.value}": False for end in ends})


@pytest.mark.rule("DistanceWithoutNUDE")
@either_end
def test_the_distance_toward_an_unwatched_end(end):
    danger, sign = fresh(), end.sign
    steps = [
        (moving(sign * 27, sign * 24), 27),
        (moving(sign * 27, sign * 24), 54),
        (moving(-sign * 27, -sign * 24), 30),
        (replace(moving(sign * 27), odometer_initialized=False), 30),
        (STOPPED, 30),
        (moving(-sign * 54, -sign * 48), 0),
        (UNKNOWN_MOTION, 51),
    ]
    account, other = (danger.end_1, danger.end_2)[::sign]
    for kinematics, distance_mm in steps:
        danger.step(unwatched(end), kinematics, False)
        assert account.distance_without_nude_mm == sign * distance_mm
        assert other.distance_without_nude_mm == 0
    danger.step(SOUND, moving(sign * 27), False)
    assert account.distance_without_nude_mm == 0


@pytest.mark.rule("EBappliedForMotionWithoutNUDE", "EBforUndetectableDangerRisk")
@either_end
@pytest.mark.parametrize(("distance_mm", "tripped"), [(78, False), (79, True)])
def test_more_than_78_mm_trips(end, distance_mm, tripped):
    danger = fresh()
    danger.step(unwatched(end), moving(end.sign * distance_mm), False)
    assert danger.eb_applied_for_motion_without_nude is tripped
    assert danger.eb_for_undetectable_danger_risk is tripped


@pytest.mark.rule("EBappliedForMotionWithoutNUDE", "DistanceWithoutNUDE")
@pytest.mark.parametrize("hold_cycles", [0, 3])
def test_the_brake_is_held_until_the_train_has_stood(hold_cycles):
    danger = fresh(nude_train_stop_duration_before_eb_release_cycles=hold_cycles)
    held = []
    for kinematics in [STOPPED, moving(80), moving(0), *[STOPPED] * 5]:
        danger.step(unwatched(End.END_1), kinematics, True)
        held.append(danger.eb_for_undetectable_danger_risk)
    assert held == [False, True, True] + [True] * hold_cycles + [False] * (5 - hold_cycles)


@pytest.mark.rule(
    "NoUndetectableDanger", "PBforUndetectableDangerRisk", "EBforUndetectableDangerRisk"
)
@pytest.mark.parametrize(
    ("ends", "behaviour", "kinematics", "brakes"),
    [
        ([End.END_1], ImmoBehaviour.PARKING_BRAKE, STOPPED, (False, False)),
        ([End.END_2], ImmoBehaviour.PARKING_BRAKE, moving(500), (False, False)),
        (End, ImmoBehaviour.PARKING_BRAKE, STOPPED, (False, True)),
        (End, ImmoBehaviour.PARKING_BRAKE, moving(1), (True, False)),
        (End, ImmoBehaviour.EMERGENCY_BRAKE, STOPPED, (True, False)),
    ],
)
def test_with_neither_end_watched_the_train_may_not_move(ends, behaviour, kinematics, brakes):
    danger = fresh(nude_immo_behaviour_at_fs=behaviour)
    danger.step(unwatched(*ends), kinematics, False)
    assert (
        danger.eb_for_undetectable_danger_risk,
        danger.pb_for_undetectable_danger_risk,
    ) == brakes
