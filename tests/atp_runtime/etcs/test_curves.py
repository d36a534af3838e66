from math import inf

import pytest
from pytest import approx  # noqa: PT013

from atp_runtime.etcs import brake_models
from atp_runtime.etcs.brake_models import BrakePosition
from atp_runtime.etcs.curve import Reaction, SlopeBeatsBrakeError
from atp_runtime.etcs.limits import Motion
from atp_runtime.etcs.profile import CURVES_PER_CYCLE, BackgroundCurves
from atp_runtime.etcs.release_speed import on_board_release_m_s, trip_overrun_m
from atp_runtime.etcs.steps import constant
from atp_runtime.etcs.system_data import EBI_MARGIN, KMH, SBI_MARGIN, WARNING_MARGIN, BuildUp
from atp_runtime.etcs.targets import TargetKind
from atp_runtime.etcs.track import AxleLoadLimit, Track
from net.records import replace, values_of
from tests.atp_runtime.etcs.line import (
    NATIONAL,
    TRAIN,
    authority,
    limit,
    mm_s,
    profile_of,
    slope,
    track,
)

WEAK = replace(TRAIN, safe_brake_m_s2=constant(0.3))


def stopping_distance_m(speed_kmh, train=TRAIN, **profiles):
    supervised = profile_of(track(5000, **profiles), train).approaches[-1]
    return 5000 - supervised.curve.position_at(speed_kmh * KMH)


@pytest.mark.rule("EtcsSystemData")
@pytest.mark.parametrize(
    ("speed_kmh", "margins_kmh"),
    [
        (0, (7.5, 5.5, 4)),
        (110, (7.5, 5.5, 4)),
        (125, (8.625, 6.175, 4.5)),
        (210, (15, 10, 5)),
        (300, (15, 10, 5)),
    ],
)
def test_the_margins_grow_between_their_two_speeds(speed_kmh, margins_kmh):
    ramps = (EBI_MARGIN, SBI_MARGIN, WARNING_MARGIN)
    assert [ramp.at(speed_kmh * KMH) / KMH for ramp in ramps] == approx(margins_kmh)


@pytest.mark.rule("EtcsSystemData")
@pytest.mark.parametrize(
    "fault", [{"length_mm": 0}, {"safe_brake_m_s2": constant(0)}, {"to_slow": BuildUp(-1, 1)}]
)
def test_impossible_train_data_are_refused(fault):
    assert TRAIN.checked() == TRAIN
    with pytest.raises(ValueError, match=r"above 0|negative"):
        replace(TRAIN, **fault).checked()


@pytest.mark.rule("EtcsSystemData")
@pytest.mark.parametrize(
    ("position", "length_m", "to_stop", "times_s"),
    [
        (BrakePosition.PASSENGER_IN_P, 600, False, (10.104, 18.72)),
        (BrakePosition.FREIGHT_IN_G, 700, False, (16.762, 25.9724)),
        (BrakePosition.FREIGHT_IN_G, 200, True, (12.2, 14.08)),
        (BrakePosition.FREIGHT_IN_P, 200, True, (5.02, 8.54)),
    ],
)
def test_the_conversion_model_gives_the_build_up_times(position, length_m, to_stop, times_s):
    build_up = brake_models.converted_build_up(position, length_m, to_stop=to_stop)
    assert values_of(build_up) == approx(times_s)
    with pytest.raises(ValueError, match="900 m"):
        brake_models.converted_build_up(position, 901, to_stop=to_stop)


@pytest.mark.rule("EtcsSafeDeceleration")
@pytest.mark.parametrize(("weight", "safe_m_s2"), [(0, 0.54), (0.5, 0.72), (1, 0.9)])
def test_a_gamma_train_is_corrected_for_dry_and_wet_rail(weight, safe_m_s2):
    brake = brake_models.gamma_safe_brake(constant(1), constant(0.9), constant(0.6), weight)
    assert brake.at(10) == approx(safe_m_s2)


@pytest.mark.rule("EtcsSafeDeceleration", "EtcsEBD")
@pytest.mark.parametrize(("permil", "distance_m"), [(30, 196.6), (0, 246.9), (-30, 347.0)])
def test_a_slope_counts_in_both_directions(permil, distance_m):
    gradients = (slope(0, 9000, permil),)
    assert stopping_distance_m(80, gradients=gradients) == approx(distance_m, abs=0.05)


@pytest.mark.rule("EtcsSafeDeceleration")
def test_a_descent_counts_until_the_tail_has_left_it():
    left = (slope(0, 4880, -30), slope(4880, 9000, 0))
    assert stopping_distance_m(80, gradients=left) == approx(347.0, abs=0.05)


@pytest.mark.rule("EtcsSafeDeceleration")
def test_slippery_rail_caps_the_brake():
    assert stopping_distance_m(72, slippery=(slope(0, 9000, 0),)) == approx(400 / 1.4)


@pytest.mark.rule("EtcsEBD")
def test_a_slope_that_beats_the_brake_is_refused():
    with pytest.raises(SlopeBeatsBrakeError, match=r"0\.365 m/s2.*0\.300 m/s2"):
        stopping_distance_m(80, WEAK, gradients=(slope(0, 9000, -38),))


@pytest.mark.rule("EtcsEBD", "EtcsTargets")
@pytest.mark.parametrize("at_m", [1000, 20])
def test_the_curve_to_a_speed_target_is_exact(at_m):
    speeds = (limit(-1000, at_m, 80), limit(at_m, 9000, 40))
    curve = profile_of(track(static_speeds=speeds)).approaches[1].curve
    assert curve.speed_at(at_m) / KMH == approx(47.5, abs=0.01)
    assert curve.position_at(80 * KMH) == approx(at_m - 159.9, abs=0.05)
    assert curve.speed_at(at_m + 100) / KMH == approx(40, abs=0.01)
    assert curve.position_at(0) == approx(at_m + 25.3, abs=0.05)


@pytest.mark.rule("EtcsEBI")
def test_the_speed_at_a_position_is_the_root_of_the_quadratic():
    curve = profile_of(track(500)).approaches[-1].curve
    reaction = Reaction(delay_s=3, gain_m_s=1.8, run_on_m=0.5 * (1 + 0.4 * 4) + 2)
    assert curve.speed_at(0, reaction) == approx(27.031, abs=0.001)
    assert curve.speed_at(499, reaction) == curve.speed_at(600) == 0


@pytest.mark.rule("EtcsEBI", "EtcsSupervisionLimits")
def test_each_limit_lies_its_own_time_before_the_next():
    train = replace(TRAIN, traction_cut_off_s=1, has_traction_cut_off=False)
    *_, end, supervised = profile_of(track(authority(1000, 50)), train).approaches
    motion = Motion(20, under_reading_m_s=0.5, acceleration_m_s2=1)
    ebi_m = 1050 - 21.9**2 / 2 - 21 - 21.7
    assert values_of(supervised.positions(motion)) == approx(
        [ebi_m - each for each in (0, 20, 60, 100, 200)]
    )
    assert values_of(end.positions(motion)) == approx((inf, 780, 740, 700, 600))


@pytest.mark.rule("EtcsMRSP")
@pytest.mark.parametrize(
    ("front_m", "speed_kmh"), [(499.999, 80), (500, 40), (819.999, 40), (820, 80)]
)
def test_a_limit_holds_until_the_tail_has_cleared_it(front_m, speed_kmh):
    mrsp = profile_of(track(temporary_speeds=(limit(500, 700, 40),))).mrsp
    assert mrsp.at(front_m) == mm_s(speed_kmh) / 1000


@pytest.mark.rule("EtcsMRSP")
@pytest.mark.parametrize(("axle_load_kg", "loaded_kmh"), [(19_999, 70), (20_000, 50)])
def test_the_lowest_of_every_kind_of_limit_counts(axle_load_kg, loaded_kmh):
    described = track(
        axle_load_speeds=(AxleLoadLimit(20_000, limit(1000, 1100, 50)),),
        signalling_speeds=(limit(2000, 2100, 60, until_tail_clears=False),),
    )
    train = replace(TRAIN, max_speed_mm_s=mm_s(70), axle_load_kg=axle_load_kg)
    speeds_kmh = [profile_of(described, train).mrsp.at(at) / KMH for at in (0, 1000, 2099, 2100)]
    assert speeds_kmh == approx([70, loaded_kmh, 60, 70], abs=0.01)


@pytest.mark.rule("EtcsTargets")
def test_the_targets_are_the_drops_within_the_authority_and_its_end():
    speeds = (limit(100, 200, 40), limit(3000, 3100, 40))

    def targets(end):
        approaches = profile_of(track(end, temporary_speeds=speeds)).approaches[1:]
        return [(each.target.kind, each.target.position_m) for each in approaches]

    assert targets(authority(2000, 50)) == [
        (TargetKind.SPEED_DROP, 100),
        (TargetKind.END_OF_AUTHORITY, 2000),
        (TargetKind.SUPERVISED_LOCATION, 2050),
    ]
    assert targets(authority(2000, end_speed_mm_s=5000))[1:] == [
        (TargetKind.LIMIT_OF_AUTHORITY, 2000)
    ]


@pytest.mark.rule("EtcsReleaseSpeed")
@pytest.mark.parametrize(("overlap_m", "release_kmh"), [(0, 0), (44, 0), (114, 34), (900, 80)])
def test_a_train_tripped_at_the_release_speed_stops_by_the_svl(overlap_m, release_kmh):
    """With 70 m left: 36 km/h takes 20 m to react and 50 m to stop, and is 2.09 km/h above 33.9."""
    profile = profile_of(track(authority(1000, overlap_m + 1)))
    trip_m = 1000 + trip_overrun_m(from_balise_m=100, balise_accuracy_m=12, window_m=0)
    release_m_s = on_board_release_m_s(profile.approaches[-2:], trip_m + 0.5, profile.mrsp, 0)
    assert trip_m == 1044
    assert release_m_s / KMH == approx(release_kmh, abs=0.01)


@pytest.mark.rule("EtcsBackgroundCurves")
def test_curves_are_made_on_a_change_only_and_appear_whole():
    curves = BackgroundCurves(TRAIN, NATIONAL)
    first = curves.step(track())
    assert curves.step(track()) is first
    slow = tuple(limit(200 * n, 200 * n + 10, 40) for n in range(CURVES_PER_CYCLE))
    assert curves.step(track(temporary_speeds=slow)) is first
    assert len(curves.step(track(4000)).approaches) == CURVES_PER_CYCLE + 3
    assert curves.step(track(4000)).authority == authority(4000)
    assert (curves.etcs_profiles_made, curves.step(Track())) == (3, None)


@pytest.mark.rule("EtcsBackgroundCurves")
def test_a_track_on_which_the_train_cannot_stop_leaves_no_curves():
    curves = BackgroundCurves(WEAK, NATIONAL)
    assert curves.step(track()) is not None
    assert not curves.etcs_slope_beats_brake
    assert curves.step(track(gradients=(slope(0, 9000, -38),))) is None
    assert curves.etcs_slope_beats_brake
    assert (curves.step(Track()), curves.etcs_slope_beats_brake) == (None, False)
