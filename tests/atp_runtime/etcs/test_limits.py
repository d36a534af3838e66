"""The limits of one target, for a train that cuts traction in 3 s and then coasts for 5 s."""

import pytest
from pytest import approx  # noqa: PT013

from atp_runtime.etcs.limits import Motion
from atp_runtime.etcs.steps import from_table
from atp_runtime.etcs.system_data import KMH, BuildUp
from net.records import replace, values_of
from tests.atp_runtime.etcs.line import TRAIN, authority, profile_of, slope, track

pytestmark = pytest.mark.rule("EtcsEBI", "EtcsSupervisionLimits")
SLOW_TO_REACT = replace(
    TRAIN, traction_cut_off_s=15, to_stop=BuildUp(8, 10), to_slow=BuildUp(8, 10)
)
TO_36_KMH = authority(2000, end_speed_mm_s=10_000)


def approach_to(end, train=SLOW_TO_REACT, **profiles):
    return profile_of(track(end, **profiles), train).approaches[-1]


@pytest.mark.parametrize(
    ("acceleration_m_s2", "bitten_m_s", "run_m"),
    [(-1, 20.5, 61.5 + 102.5), (0.2, 22.1, 62.4 + 108), (1, 25.5, 66 + 122.5)],
)
def test_the_train_gains_speed_until_its_brake_bites(acceleration_m_s2, bitten_m_s, run_m):
    """SBI lies 10 s before the EBI, W and P 2 s and 4 s before that, and I 8 s before P."""
    ebi_m = 2000 - bitten_m_s**2 / 2 - run_m
    positions_m = approach_to(2000).positions(Motion(20, 0.5, acceleration_m_s2))
    assert values_of(positions_m) == approx([ebi_m - 20 * lead_s for lead_s in (0, 10, 12, 14, 22)])


@pytest.mark.parametrize("end", [2000, TO_36_KMH])
@pytest.mark.parametrize("acceleration_m_s2", [-1, 0.2, 1])
def test_at_each_limits_position_its_speed_is_the_trains(end, acceleration_m_s2):
    approach, motion = approach_to(end), Motion(20, 0.5, acceleration_m_s2)
    for index, position_m in enumerate(values_of(approach.positions(motion))):
        assert values_of(approach.speeds(position_m, motion))[index] == approx(20)


@pytest.mark.parametrize(
    ("end", "speeds_kmh"), [(2000, [0] * 5), (TO_36_KMH, [43.5, 41.5, 40, 36, 36])]
)
def test_at_the_target_each_limit_keeps_only_its_margin(end, speeds_kmh):
    speeds_m_s = values_of(approach_to(end).speeds(2000, Motion(5)))
    assert [each / KMH for each in speeds_m_s] == approx(speeds_kmh)


def test_a_train_below_the_targets_speed_is_taken_to_run_at_it():
    """The EBD passes the target at 43.5 km/h, and goes on down to 36."""
    assert approach_to(TO_36_KMH).positions(Motion(5)).emergency == approx(
        2000 + ((43.5 / 3.6) ** 2 - 10**2) / 2 - 8 * 10
    )


def test_without_a_service_brake_sbi_is_the_ebi_and_the_indication_keeps_its_time():
    train = replace(SLOW_TO_REACT, has_service_brake=False)
    ebi_m = 2000 - 200 - 20 * 13
    positions_m = approach_to(2000, train).positions(Motion(20))
    assert values_of(positions_m) == approx([ebi_m - 20 * lead_s for lead_s in (0, 0, 2, 4, 12)])


@pytest.mark.rule("EtcsEBD", "EtcsSafeDeceleration")
@pytest.mark.parametrize(("speed_m_s", "distance_m"), [(10, 50), (12, 94), (20, 50 + 100 + 50)])
def test_a_curve_changes_its_rate_with_the_speed_and_with_the_slope(speed_m_s, distance_m):
    """1 m/s2 below 10 m/s and 0.5 above, with 1.5 more from a slope that ends 150 m short."""
    train = replace(TRAIN, safe_brake_m_s2=from_table([(0, 1), (10, 0.5)]), rotating_mass=0)
    gradients = (slope(0, 1850, 1500 / 9.81), slope(1850, 9000, 0))
    curve = approach_to(2000, train, gradients=gradients).curve
    assert curve.position_at(speed_m_s) == approx(2000 - distance_m)
    assert curve.speed_at(2000 - distance_m) == approx(speed_m_s)


@pytest.mark.rule("EtcsSafeDeceleration")
@pytest.mark.parametrize("gradients", [(), (slope(0, 1000, 20),), (slope(2001, 9000, 20),)])
def test_track_without_a_profile_is_level(gradients):
    assert approach_to(2000, gradients=gradients).curve.position_at(20) == approx(1800)


@pytest.mark.parametrize(("end", "lead_s"), [(2000, 1), (TO_36_KMH, 3)])
def test_a_stop_and_a_lower_speed_each_have_their_own_build_up(end, lead_s):
    limits = approach_to(end, replace(TRAIN, to_slow=BuildUp(2, 3))).positions(Motion(20))
    assert limits.emergency - limits.service == approx(20 * lead_s)
