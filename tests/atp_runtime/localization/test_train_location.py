"""The point of `over_point` is at 1000 m; the straight route ends at 2000 m."""

import pytest

from atp_runtime.localization.area import LocalizationState
from atp_runtime.localization.faults import LocalizationFault as Fault
from net.records import replace
from tests import maps
from tests.atp_runtime.localization.railway import (
    LENGTH_MM,
    NORMAL,
    REVERSE,
    Train,
    localized_train,
    over_point,
    settings_with,
    straight,
)

pytestmark = pytest.mark.rule("LocalizationFault", "TrainLocalized")


def bring_front_max_to(train, place_mm):
    train.run_to(place_mm - LENGTH_MM - 5_000)
    gap_mm = place_mm - LENGTH_MM - train.core.end_2_bounds()[1]
    train.step(gap_mm, maximum_train_motion_mm=gap_mm, minimum_train_motion_mm=gap_mm)


@pytest.mark.rule("TrainUnitIntegrity")
@pytest.mark.parametrize(
    ("logical", "fault"),
    [
        ({"train_unit_integrity": False}, Fault.INTEGRITY_LOST),
        ({"coupled_by_end_1": True}, Fault.END_1_COUPLED),
        ({"coupled_by_end_2": True}, Fault.END_2_COUPLED),
        ({"not_coupled_by_end_1": False}, Fault.COUPLING_UNKNOWN),
        ({"not_coupled_by_end_2": False}, Fault.COUPLING_UNKNOWN),
    ],
)
def test_a_train_of_unknown_length_loses_its_location_and_gets_no_other(logical, fault):
    train = localized_train()
    train.select(**logical)
    train.stand()
    assert train.core.area.location.localization_fault is fault
    train.run_to(900_000)
    assert not train.core.localized
    assert train.core.lost_by is fault


def test_the_reason_for_a_loss_stays_on_record_until_two_beacons_restore_the_location():
    train = localized_train()
    train.step(500, valid_train_kinematic=False)
    train.run_to(600_000)
    assert not train.core.localized
    assert train.core.position.shared is None
    assert train.core.area.location.localization_fault is Fault.NONE
    assert train.core.lost_by is Fault.INVALID_KINEMATICS
    train.run_to(640_000)
    assert train.core.localized
    assert train.core.lost_by is Fault.NONE


def widen_to(train, uncertainty_mm):
    train.stand(maximum_train_motion_mm=uncertainty_mm - train.core.area.location_uncertainty_mm)


@pytest.mark.rule("LocationUncertainty")
@pytest.mark.parametrize(
    ("uncertainty_mm", "fault"), [(65_000, Fault.NONE), (65_001, Fault.UNCERTAINTY_TOO_LARGE)]
)
def test_the_uncertainty_is_limited(uncertainty_mm, fault):
    train = localized_train()
    widen_to(train, uncertainty_mm)
    assert train.core.lost_by is fault
    assert train.core.area.location.location_not_uncertainty_exceed is (fault is Fault.NONE)


@pytest.mark.rule("LocationInverted")
@pytest.mark.parametrize(("excess_mm", "inverted"), [(0, False), (1, True)])
def test_the_inner_points_of_the_two_ends_may_not_cross(excess_mm, inverted):
    lax = settings_with("localization", location_max_uncertainty_confirmed_mm=200_000)
    train = localized_train(settings=lax)
    widen_to(train, LENGTH_MM + excess_mm)
    assert train.core.area.location.location_inverted is inverted
    assert train.core.localized is not inverted


@pytest.mark.parametrize("sign", [1, -1])
@pytest.mark.parametrize(
    ("run_mm", "fault"), [(465_000, Fault.NONE), (465_001, Fault.TOO_FAR_SINCE_BEACON)]
)
def test_the_run_since_the_last_beacon_is_limited(sign, run_mm, fault):
    train = localized_train()
    train.run_to(900_000)
    train.core.deaf = True
    move_mm = sign * run_mm - train.core.position.shared.motion_since_last_reloc_mm
    train.step(move_mm, maximum_train_motion_mm=move_mm, minimum_train_motion_mm=move_mm)
    assert train.core.lost_by is fault


@pytest.mark.rule("PointCrossed")
@pytest.mark.parametrize("proven", [set(), {NORMAL, REVERSE}])
def test_the_envelope_may_reach_an_unproven_point_but_not_pass_it(proven):
    train = localized_train(over_point())
    train.permissive = proven
    bring_front_max_to(train, 1_000_000)
    assert train.core.localized
    train.stand(maximum_train_motion_mm=1)
    assert train.core.area.location.point_crossed
    assert train.core.lost_by is Fault.POINT_CROSSED


@pytest.mark.rule("PointCrossed")
@pytest.mark.parametrize("proven", [set(), {REVERSE}])
def test_a_point_that_changes_under_the_train_loses_the_location(proven):
    train = localized_train(over_point())
    train.run_to(950_000)
    train.permissive = proven
    train.stand()
    assert train.core.lost_by is Fault.POINT_CROSSED


@pytest.mark.rule("PointCrossed")
def test_backing_through_a_point_that_is_set_against_the_train_loses_the_location():
    train = localized_train(over_point())
    train.run_to(1_010_000)
    train.permissive = {REVERSE}
    train.run_to(1_001_000)
    assert train.core.localized
    train.run_to(999_000)
    assert train.core.lost_by is Fault.POINT_CROSSED


@pytest.mark.rule("PointCrossed")
@pytest.mark.parametrize(
    ("open_end", "fault"), [(True, Fault.OFF_THE_MAP), (False, Fault.UNTRAVELABLE_LOCATION)]
)
def test_the_envelope_may_reach_a_track_end_but_not_pass_it(open_end, fault):
    blocks = maps.straight_line()
    blocks[-1] = replace(blocks[-1], up=replace(blocks[-1].up, open_end=open_end))
    train = localized_train(straight(blocks))
    bring_front_max_to(train, 2_000_000)
    assert train.core.localized
    train.stand(maximum_train_motion_mm=1)
    assert train.core.lost_by is fault
    assert train.core.area.location.point_crossed is open_end


def over_the_point_in_block_mode(authorized):
    train = Train(over_point(), cores=(2,))
    train.select(block_mode_used=True)
    train.block_mode_eoa_valid = authorized
    train.run_to(880_000)
    assert train.core.position.train_located_on_known_path
    train.run_to(1_010_000)
    return train


@pytest.mark.rule("LocationPathKnown")
def test_a_point_crossed_with_block_mode_authority_keeps_the_path_known():
    assert over_the_point_in_block_mode(authorized=True).core.area.location_path_known


@pytest.mark.rule("LocationPathKnown")
def test_a_point_crossed_without_authority_leaves_the_path_unknown_until_a_beacon_beyond_it():
    train = over_the_point_in_block_mode(authorized=False)
    assert not train.core.position.train_located_on_known_path
    assert train.core.area.localization_state is LocalizationState.LOCALIZED_NOT_CONFIRMED
    train.run_to(1_050_000)
    assert train.core.position.train_located_on_known_path


@pytest.mark.rule("LocationPathKnown")
def test_a_beacon_met_while_still_on_the_point_does_not_make_the_path_known():
    train = over_the_point_in_block_mode(authorized=True)
    train.block_mode_eoa_valid = False
    train.run_to(897_000)
    assert train.core.position.train_realignment_on_beacon
    assert not train.core.position.train_located_on_known_path


@pytest.mark.rule("LocationPathKnown")
def test_cbtc_mode_gives_up_a_location_whose_path_is_unknown():
    train = over_the_point_in_block_mode(authorized=False)
    train.select(block_mode_used=False)
    train.stand()
    assert train.core.lost_by is Fault.CBTC_WITHOUT_KNOWN_PATH
