import pytest

from atp_runtime.supervision.backward_motion import Accounts, BackwardMotion
from net.records import replace
from net.vocabulary import End
from tests.atp_runtime.supervision.scene import (
    SOUND,
    STOPPED,
    UNKNOWN_MOTION,
    at_speed,
    moving,
    settings_with,
)

FORWARD = SOUND
REVERSE = replace(SOUND, rmr_selected_driving_mode=True)
LONG_FORWARD = replace(FORWARD, long_distance_reverse_authorized=True)
LONG_REVERSE = replace(REVERSE, long_distance_reverse_authorized=True)


class Cab:
    def __init__(self, end, **settings):
        self.end = end
        self.motion = BackwardMotion(settings_with(**settings).supervision)

    @property
    def accounts(self):
        return self.motion.end_1 if self.end is End.END_1 else self.motion.end_2

    def step(self, kinematics, mode=FORWARD):
        self.motion.step(mode, kinematics, self.end)
        return self.motion

    def creep(self, forward_mm, mode=FORWARD):
        """Below every speed limit."""
        sign = self.end.sign if forward_mm > 0 else -self.end.sign
        cycles, rest_mm = divmod(abs(forward_mm), 50)
        for step_mm in [50] * cycles + [rest_mm]:
            self.step(moving(sign * step_mm), mode)
        return self.motion


@pytest.fixture(params=list(End))
def cab(request):
    return Cab(request.param)


@pytest.mark.rule("RollbackDistanceAccount", "ReverseDistanceAccount", "RMRselectedDrivingMode")
@pytest.mark.parametrize(
    ("mode", "after_backward", "after_forward"),
    [
        (FORWARD, (-527, -500), (-503, -476)),
        (REVERSE, (-500, -527), (-500, -503)),
        (LONG_FORWARD, (-527, -500), (-503, -500)),
        (LONG_REVERSE, (-500, -500), (-500, -500)),
    ],
)
def test_the_mode_says_which_account_moves(cab, mode, after_backward, after_forward):
    sign = cab.end.sign
    cab.creep(-500)
    cab.creep(-500, REVERSE)
    cab.step(moving(-sign * 27, -sign * 24), mode)
    assert cab.accounts == Accounts(*after_backward)
    cab.step(moving(sign * 27, sign * 24), mode)
    assert cab.accounts == Accounts(*after_forward)
    cab.step(replace(moving(-sign * 27), odometer_initialized=False), mode)
    assert cab.accounts == Accounts(*after_forward)


@pytest.mark.rule("RollbackDistanceAccount", "ReverseDistanceAccount")
def test_lost_kinematics_leave_almost_no_allowance_but_power_up_does(cab):
    cab.step(UNKNOWN_MOTION)
    cab.step(STOPPED)
    assert cab.accounts == Accounts(0, 0)
    cab.step(UNKNOWN_MOTION)
    assert cab.motion.end_1 == cab.motion.end_2 == Accounts(-1973, -4973)
    cab.creep(-10)
    cab.creep(-100, REVERSE)
    cab.step(UNKNOWN_MOTION)
    assert cab.accounts == Accounts(-1983, -5073)


@pytest.mark.rule("UnrecoverableRollbackOverSpeed", "RollbackDistanceAccount")
@pytest.mark.parametrize(("rocked_mm", "final"), [(27, False), (28, True)])
def test_after_lost_kinematics_the_wheel_may_still_rock_by_its_longest_cog(cab, rocked_mm, final):
    cab.step(STOPPED)
    cab.step(UNKNOWN_MOTION)
    assert cab.creep(-rocked_mm).unrecoverable_rollback_over_speed is final


@pytest.mark.rule("RollbackOverSpeed")
def test_a_rollback_may_reach_2_kmh(cab):
    back = cab.end.other
    assert not cab.step(at_speed(555, back)).rollback_over_speed
    assert cab.step(at_speed(556, back)).rollback_over_speed
    assert not cab.step(at_speed(556, back), REVERSE).rollback_over_speed
    assert not cab.step(at_speed(556, cab.end)).rollback_over_speed
    undecided = replace(at_speed(556), end2_running_forward=True, odometer_initialized=False)
    assert not cab.step(undecided).rollback_over_speed
    assert cab.step(UNKNOWN_MOTION).rollback_over_speed
    assert not cab.step(STOPPED).rollback_over_speed


@pytest.mark.rule("UnrecoverableRollbackOverSpeed", "RollbackOverSpeed")
def test_a_rollback_of_more_than_2_m_is_final(cab):
    cab.creep(10_000)
    assert not cab.creep(-2000).rollback_over_speed
    assert cab.creep(-1).unrecoverable_rollback_over_speed
    assert cab.creep(3000).rollback_over_speed
    cab.end = cab.end.other
    assert cab.step(STOPPED, REVERSE).rollback_over_speed


@pytest.mark.rule("UnrecoverableRollbackOverSpeed")
def test_a_table_that_allows_nothing_trips_only_outside_reverse():
    cab = Cab(End.END_1, mp_not_auth_limit_speed=())
    assert not cab.step(STOPPED, REVERSE).unrecoverable_rollback_over_speed
    assert cab.step(STOPPED).unrecoverable_rollback_over_speed


@pytest.mark.rule("RollbackDistanceAccount", "RollbackOverSpeed")
@pytest.mark.parametrize("earlier", [STOPPED, UNKNOWN_MOTION])
@pytest.mark.parametrize("driven_away_mm", [0, 50_000])
def test_changing_cab_gives_no_false_brake(cab, earlier, driven_away_mm):
    cab.step(STOPPED)
    cab.step(earlier)
    cab.creep(100_000)
    cab.step(STOPPED)
    cab.end = cab.end.other
    assert not cab.creep(driven_away_mm).rollback_over_speed
    assert not cab.creep(-2000).rollback_over_speed
    assert cab.creep(-1).rollback_over_speed


@pytest.mark.rule("ReverseOverSpeed")
def test_a_reverse_may_reach_5_kmh(cab):
    back = cab.end.other
    assert not cab.step(at_speed(1388, back), REVERSE).reverse_over_speed
    assert cab.step(at_speed(1389, back), REVERSE).reverse_over_speed
    assert not cab.step(at_speed(1389, back), LONG_REVERSE).reverse_over_speed
    assert not cab.step(at_speed(1389, back)).reverse_over_speed
    assert not cab.step(at_speed(1389, cab.end), REVERSE).reverse_over_speed
    assert cab.step(UNKNOWN_MOTION, REVERSE).reverse_over_speed


@pytest.mark.rule("ReverseOverSpeed")
def test_a_reverse_ends_at_5_m_until_the_train_has_gone_forward(cab):
    assert not cab.creep(-5000, REVERSE).reverse_over_speed
    assert cab.creep(-1, REVERSE).reverse_over_speed
    assert not cab.step(STOPPED).reverse_over_speed
    assert cab.step(STOPPED, REVERSE).reverse_over_speed
    assert not cab.creep(1).rollback_over_speed
    assert not cab.step(STOPPED, REVERSE).reverse_over_speed


@pytest.mark.rule("RollbackDistanceAccount")
def test_a_rollback_is_not_charged_to_the_rear_end():
    cab = Cab(End.END_1)
    assert cab.creep(-500).end_2 == Accounts()
