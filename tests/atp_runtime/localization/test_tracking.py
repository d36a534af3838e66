import pytest

from atp_runtime.localization.faults import LocalizationFault
from atp_runtime.odometry.result import BeaconMessage
from net.records import replace
from tests.atp_runtime.localization.railway import (
    ANTENNA_MM,
    COG_MM,
    NORMAL,
    REVERSE,
    TOLERANCE_MM,
    Train,
    localized_train,
    over_point,
    straight,
)

MARGIN_MM = TOLERANCE_MM + COG_MM


@pytest.mark.rule("LocationBeforeReloc")
@pytest.mark.parametrize(
    ("true_mm", "most_mm", "least_mm", "shifts_mm"),
    [
        (1_000, 1_100, 900, (900, 1_100)),
        (-1_000, -1_100, -900, (-1_100, -900)),
        (1, 1, 1, (1, 1)),
        (10, 40, -40, (-40, 40)),
        (10, -40, 40, (-40, 40)),
    ],
)
def test_each_bound_moves_by_its_own_bound_of_the_motion(true_mm, most_mm, least_mm, shifts_mm):
    train = localized_train()
    low_mm, high_mm = train.core.end_2_bounds()
    train.step(true_mm, maximum_train_motion_mm=most_mm, minimum_train_motion_mm=least_mm)
    assert train.core.end_2_bounds() == (low_mm + shifts_mm[0], high_mm + shifts_mm[1])


@pytest.mark.rule("TrainRealignmentOnBeacon")
def test_a_beacon_takes_back_what_the_odometer_lost():
    train = localized_train()
    train.spread_mm = 1
    train.run_to(550_000 - ANTENNA_MM[1] - 1_000)
    assert train.core.position.envelope.uncertainty_mm > 9_000
    assert not train.core.position.train_realignment_on_beacon
    train.step(1_000)
    assert train.core.position.train_realignment_on_beacon
    assert train.core.position.envelope.uncertainty_mm == 2 * (MARGIN_MM + 1)


def meet_beacon(train, beacon_id, run_since_mm):
    """The core's verdict on a beacon that is not where the train is."""
    train.core.check = lambda: None
    train.stand(
        new_beacon=BeaconMessage(beacon_id),
        dist_last_beacon_max_mm=run_since_mm,
        dist_last_beacon_min_mm=run_since_mm,
    )
    return train.core.lost_by


@pytest.mark.rule("TrainRealignmentOnBeacon", "LocalizationFault")
@pytest.mark.parametrize("side", [1, -1])
@pytest.mark.parametrize(
    ("gap_mm", "fault"), [(0, LocalizationFault.NONE), (1, LocalizationFault.REALIGNMENT_FAILED)]
)
def test_the_beacon_and_the_prediction_must_at_least_touch(side, gap_mm, fault):
    train = localized_train()
    low_mm, high_mm = train.core.end_2_bounds()
    centre_mm = (high_mm if side > 0 else low_mm) + side * (MARGIN_MM + gap_mm)
    assert meet_beacon(train, 12, centre_mm + ANTENNA_MM[1] - 400_000) is fault


@pytest.mark.rule("TrainRealignmentOnBeacon", "LocalizationFault")
def test_a_beacon_on_the_other_branch_of_a_point_fails_the_realignment():
    route = over_point(3)
    route.beacons.append(replace(route.beacons[0], id=40, block=4, abscissa_mm=50_000))
    train = localized_train(route)
    train.run_to(1_050_000 - ANTENNA_MM[1] - 10)
    assert meet_beacon(train, 40, 0) is LocalizationFault.REALIGNMENT_FAILED
    assert not train.core.position.train_realignment_on_beacon


@pytest.mark.rule("TrainRealignmentOnBeacon", "PointCrossed")
def test_a_realignment_cannot_carry_the_location_over_an_unproven_point():
    train = localized_train(over_point(3))
    train.run_to(880_000)
    train.permissive = set()
    train.stand(
        maximum_train_motion_mm=200_000,
        new_beacon=BeaconMessage(22),
        dist_last_beacon_max_mm=240_000,
        dist_last_beacon_min_mm=240_000,
    )
    assert train.core.lost_by is LocalizationFault.POINT_CROSSED


@pytest.mark.rule("TrainRealignmentOnBeacon")
@pytest.mark.parametrize("abscissa_mm", [0, 500_000])
def test_a_beacon_on_a_block_boundary_realigns(abscissa_mm):
    train = Train(straight(beacon_abscissae_mm=(250_000, 400_000, abscissa_mm)))
    train.run_to(500_000 - ANTENNA_MM[1] + 100)
    assert train.core.position.train_realignment_on_beacon


@pytest.mark.rule("PointCrossed")
@pytest.mark.parametrize(("branch", "proven"), [(3, NORMAL), (4, REVERSE)])
def test_a_point_thrown_either_way_under_the_train_ends_the_location(branch, proven):
    train = localized_train(over_point(branch))
    train.permissive = {proven}
    train.run_to(950_000)
    train.permissive = {NORMAL, REVERSE} - {proven}
    train.stand()
    assert train.core.lost_by is LocalizationFault.POINT_CROSSED
