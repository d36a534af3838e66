"""On the straight route the first beacons are at 50, 250, 400 and 550 m."""

import pytest

from atp_runtime.data.track_objects import Neighbour
from atp_runtime.localization.area import LocalizationState
from net.records import replace
from tests.atp_runtime.localization.railway import (
    ANTENNA_MM,
    COG_MM,
    DOWN,
    TOLERANCE_MM,
    UP,
    Train,
    balloon,
    over_point,
    settings_with,
    straight,
)

pytestmark = pytest.mark.rule("TrainEndOrientation", "InitialTrainLocation")


def past_one_beacon(route=None):
    """Core 2, whose antenna is next to END_2, has met the beacon at 250 m."""
    train = Train(route, end_2_mm=200_000, cores=(2,))
    train.run_to(300_000)
    return train


@pytest.mark.rule("TrainLocalized")
def test_the_second_beacon_localizes_and_the_first_does_not():
    train = Train(cores=(2,))
    train.run_to(240_000)
    area = train.core.area
    assert area.localization_state is LocalizationState.NOT_LOCALIZED
    train.run_to(400_000 - ANTENNA_MM[2] - 1)
    assert area.localization_state is LocalizationState.MOVING_INIT
    train.step(500)
    assert area.on_beacons.train_located_on_beacon
    assert area.localization_state is LocalizationState.LOCALIZED_CONFIRMED
    assert not train.core.position.train_realignment_on_beacon
    train.step(500)
    assert train.core.localized
    assert not area.on_beacons.train_located_on_beacon
    assert not area.on_beacons.moving_initial_by_beacon


@pytest.mark.rule("BeaconLocation")
@pytest.mark.parametrize("core_id", [1, 2])
def test_a_beacon_places_end_2_by_the_antenna_the_tolerance_and_one_cog(core_id):
    train = Train(cores=(core_id,))
    at_beacon_mm = 400_000 - ANTENNA_MM[core_id]
    train.run_to(at_beacon_mm - 1_000)
    train.spread_mm = 1
    train.step(1_000 + 10 * COG_MM)
    margin_mm = TOLERANCE_MM + COG_MM + 1
    expected = (at_beacon_mm + 10 * 25 - margin_mm, at_beacon_mm + 10 * 27 + margin_mm)
    assert train.core.end_2_bounds() == expected


@pytest.mark.parametrize(("facing", "end_2_faces"), [(1, DOWN), (-1, UP)])
@pytest.mark.parametrize("move_mm", [400_000, -400_000])
def test_end_2_faces_the_way_that_the_beacons_and_the_motion_show(facing, end_2_faces, move_mm):
    train = Train(end_2_mm=1_000_000, facing=facing)
    train.run_to(1_000_000 + move_mm)
    assert train.core.position.shared.ext_2.orientation is end_2_faces


@pytest.mark.parametrize(
    "interruption",
    [
        {"stopped": True},
        {"move_mm": -500},
        {"move_mm": 0, "stopped": False},
        {"move_mm": 500, "valid_train_kinematic": False},
        {"move_mm": 500, "dist_last_beacon_max_mm": 465_000},
        {"move_mm": 500, "dist_last_beacon_max_mm": -465_000},
    ],
)
def test_an_interrupted_run_needs_two_more_beacons(interruption):
    train = past_one_beacon()
    train.step(**interruption)
    train.run_to(500_000)
    assert not train.core.localized
    train.run_to(560_000)
    assert train.core.localized


def test_a_run_just_short_of_the_greatest_pair_distance_counts():
    train = past_one_beacon()
    train.step(500, dist_last_beacon_max_mm=464_999)
    train.run_to(410_000)
    assert train.core.localized


def test_a_missed_beacon_leaves_a_pair_that_are_not_neighbours():
    train = past_one_beacon()
    train.core.deaf = True
    train.run_to(410_000)
    train.core.deaf = False
    train.run_to(560_000)
    assert not train.core.localized


def test_a_pair_read_while_the_direction_is_unknown_shows_nothing():
    train = Train(cores=(2,))
    train.run_to(410_000, end2_running_forward=True)
    assert train.core.area.localization_state is LocalizationState.MOVING_INIT


def test_a_beacon_that_is_a_neighbour_on_both_sides_shows_nothing():
    route = straight()
    route.beacons = [
        replace(beacon, neighbours=(*beacon.neighbours, Neighbour(11, UP, 400_000)))
        for beacon in route.beacons
    ]
    train = past_one_beacon(route)
    train.run_to(410_000)
    assert not train.core.localized


def test_a_pair_astride_a_pole_is_not_used():
    train = Train(balloon(), end_2_mm=1_300_000, cores=(2,))
    train.run_to(1_700_000)
    assert not train.core.localized
    train.run_to(1_760_000)
    assert train.core.localized


def test_a_polarized_train_needs_one_beacon():
    polarized = settings_with("train", polarized_train=True, end_2_orientation=DOWN)
    train = Train(cores=(2,), settings=polarized)
    train.run_to(250_000)
    assert train.core.localized


@pytest.mark.parametrize(
    ("core_id", "start_mm", "over_mm"), [(1, 700_000, 950_000), (2, 700_000, 910_000)]
)
def test_no_location_is_made_over_an_unproven_point_but_the_next_beacon_gives_one(
    core_id, start_mm, over_mm
):
    train = Train(over_point(), end_2_mm=start_mm, cores=(core_id,))
    train.permissive = set()
    train.run_to(over_mm)
    assert train.core.area.localization_state is LocalizationState.MOVING_INIT
    train.run_to(1_200_000)
    assert train.core.localized
