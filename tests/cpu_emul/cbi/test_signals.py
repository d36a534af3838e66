"""Signals and overlaps with two equipped trains, or with a fouling zone, on the small line."""

import pytest

from cpu_emul.layout import Duty, Fouling, Place
from cpu_emul.world.commands import Fail, Failure, RequestRoute
from cpu_emul.world.describer import Equipped
from cpu_emul.world.sample import Occupied
from net.messages import ground as radio
from net.records import replace
from net.vocabulary import CBI_CYCLE_MS
from tests.ground import SIGNALLING, UP, WORLD, Ground
from tests.maps import TRAIN_ID

TWO_TRAINS = replace(WORLD, followers=(Duty(()),))
FOULED = replace(WORLD, foulings=(Fouling("point P1", ((4,), (5,))),))


def put_second(ground, *blocks):
    parts = tuple(Occupied(block, 300.0, 400.0, UP) for block in blocks)
    ground.others[2] = Equipped(parts, 0, Place(blocks[-1], 400.0, UP), number=2)
    ground.run(1000)
    return ground.shown["cbi"]


def release_overlap(ground, train_id):
    ground.send("cbi", radio.CcVariantReport(train_id, ground.now_ms // CBI_CYCLE_MS, True))
    ground.run(1000)
    return ground.shown["cbi"]


def test_an_overlap_is_lost_once_the_train_in_it_has_left_the_signals_block():
    ground = Ground((2,), world=TWO_TRAINS)
    assert put_second(ground, 3, 4).established_overlaps == (2,)
    ground.move((3,))
    assert put_second(ground, 4).established_overlaps == ()


def test_a_train_releases_only_its_own_overlap():
    ground = Ground((3,), world=TWO_TRAINS)
    put_second(ground, 1)
    assert release_overlap(ground, TRAIN_ID + 1).established_overlaps == (2,)
    assert release_overlap(ground, TRAIN_ID + 2).established_overlaps == (2,)
    assert release_overlap(ground, TRAIN_ID).established_overlaps == ()
    assert ground.rejections() == {"content": 1}


def test_two_trains_that_ask_in_one_cycle_are_both_answered():
    ground = Ground(world=TWO_TRAINS)
    for train_id in (TRAIN_ID, TRAIN_ID + 1):
        ground.send("cbi", radio.CbiVariantRequest(train_id, ground.hour()))
    ground.run(600)
    for ccnv in ("end1.ccnv", "t2.end1.ccnv"):
        assert len(ground.take(radio.CbiVariantReport | radio.CcVariantRequest, ccnv)) == 2


@pytest.mark.parametrize(("routes", "stays_clear"), [(1, True), (4, False)])
def test_an_automatic_signal_stays_clear_for_a_follower_unless_its_route_has_a_rival(
    routes, stays_clear
):
    signalling = replace(SIGNALLING, routes=SIGNALLING.routes[:routes])
    ground = Ground(signalling=signalling, world=TWO_TRAINS)
    put_second(ground, 1)
    for blocks in ((1, 2), (2,), (3,)):
        assert (1 in put_second(ground, *blocks).clear_signals) is stays_clear
    assert put_second(ground, 4).clear_signals == (1,)


def test_neither_signal_nor_overlap_is_given_past_an_occupied_fouling_zone():
    ground = Ground((3,), world=FOULED)
    assert ground.shown["cbi"].established_overlaps == (2,)
    ground.order(RequestRoute("main", True), Fail(Failure.READS_OCCUPIED, 5, True))
    ground.run(1000)
    shown = ground.shown["cbi"]
    assert (shown.clear_signals, shown.established_overlaps) == ((1,), ())
    ground.order(Fail(Failure.READS_OCCUPIED, 5, False))
    ground.run(1000)
    assert ground.shown["cbi"].clear_signals == (1, 2)


def test_a_route_is_held_while_its_train_stands_in_a_fouling_zone():
    ground = Ground((3,), world=FOULED)
    ground.order(RequestRoute("main", True), RequestRoute("branch", True))
    ground.move((3,), (3, 4), (4,))
    ground.run(10_000)
    assert "main" in ground.shown["cbi"].locked_routes
    assert ground.lineside.normal_points == (1,)


def test_no_route_is_set_across_an_overlap_that_a_train_may_need():
    crossed = replace(WORLD, foulings=(Fouling("crossing X", ((4,), (2,))),))
    routes = (replace(SIGNALLING.routes[0], blocks=(2,), automatic=False),)
    ground = Ground((3,), signalling=replace(SIGNALLING, routes=routes), world=crossed)
    ground.order(RequestRoute("plain", True))
    ground.run(1000)
    assert ground.shown["cbi"].locked_routes == ()
    assert release_overlap(ground, TRAIN_ID).locked_routes == ("plain",)
