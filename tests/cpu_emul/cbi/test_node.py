import pytest
from cpu_emul.cbi.commands import BarRoute, Condition, Impose, RequestRoute
from cpu_emul.zc.commands import PlaceTrain, RemoveTrain

from net.loop_hours import INVALID_LOOP_HOUR
from net.messages import ground as radio
from net.messages.physical import TrackState
from net.vocabulary import CBI_CYCLE_MS, End
from tests.ground import BSR, OVERLAP, PROTECTION, PSD, S1, Ground, is_set
from tests.maps import TRAIN_ID

NO_ACTION, OPEN, CLOSE = 0, 0x4000, 0x8000


def after(ground, duration_ms, *commands):
    for command in commands:
        ground.obey("cbi", command)
    ground.run(duration_ms)
    return ground.shown["cbi"]


def radio_shows(ground, variant):
    request = radio.CbiVariantRequest(TRAIN_ID, ground.hour())
    return is_set(ground.ask("cbi", request, radio.CbiVariantReport).bits, variant.cbi_index)


def order(ground, code, end=End.END_1, echo=None, psd=1):
    echo = ground.now_ms // CBI_CYCLE_MS if echo is None else echo
    settings = (radio.PsdSetting(psd, code), None)
    ground.send("cbi", radio.CiSetting(TRAIN_ID, ground.hour(end), echo, settings), end)


def test_a_signal_clears_only_once_the_point_has_travelled():
    ground = Ground()
    moving = after(ground, 3000, RequestRoute("branch", True))
    assert (moving.normal_points, moving.reverse_points, moving.clear_signals) == ((), (), (1,))
    arrived = after(ground, 500)
    assert (arrived.reverse_points, arrived.clear_signals) == ((1,), (1, 2))
    failed = after(ground, 500, Impose(Condition.POINT_UNDETECTED, 1, True))
    assert (failed.reverse_points, failed.clear_signals) == ((), (1,))


def test_a_conflicting_route_waits_until_the_train_has_passed():
    ground = Ground((3,))
    shown = after(ground, 9000, RequestRoute("main", True), RequestRoute("branch", True))
    assert shown.locked_routes == ("plain", "main")
    ground.move((3, 4))
    shown = after(ground, 9000)
    assert (shown.normal_points, shown.clear_signals) == ((1,), (1,))
    ground.move((4,))
    assert after(ground, 3000).normal_points == (1,)
    assert after(ground, 4500).reverse_points == (1,)


@pytest.mark.parametrize("ours", [True, False])
def test_a_point_never_moves_under_a_train(ours):
    ground = Ground((3, 4) if ours else (1,))
    if not ours:
        ground.obey("zc", PlaceTrain(2, 1_450_000, 0))
        ground.run(1000)
    assert after(ground, 20_000, RequestRoute("branch", True)).normal_points == (1,)


def test_nothing_moves_while_train_detection_is_silent():
    ground = Ground()
    ground.move((), (), ())
    shown = after(ground, 5000, RequestRoute("branch", True))
    assert (shown.normal_points, shown.block_clear_signals) == ((1,), ())


def test_a_route_cancelled_before_an_approaching_train_stays_locked_for_45_s():
    ground = Ground((3,))
    after(ground, 500, RequestRoute("main", True))
    shown = after(ground, 44_500, BarRoute("main", True), RequestRoute("branch", True))
    assert (shown.clear_signals, shown.normal_points) == ((1,), (1,))
    assert after(ground, 4500).reverse_points == (1,)


@pytest.mark.parametrize("name", ["plain", "main"])
def test_a_cancelled_route_returns_when_its_bar_is_lifted(name):
    ground = Ground()
    after(ground, 500, RequestRoute("main", True))
    assert len(after(ground, 60_000, BarRoute(name, True)).clear_signals) == 1
    assert after(ground, 500, BarRoute(name, False)).clear_signals == (1, 2)


def test_an_automatic_route_makes_way_and_comes_back():
    ground = Ground((5,))
    assert after(ground, 5000, RequestRoute("back", True)).clear_signals == (3,)
    ground.move((5, 3), (3,), (3, 2), (2, 1), (1,))
    assert ground.shown["cbi"].locked_routes == ("plain",)


def test_an_occupied_route_shows_danger_in_block_mode_only():
    ground = Ground()
    assert ground.take(TrackState, "train")[-1].beacon_variants == ((9, 0b10),)
    ground.obey("zc", PlaceTrain(2, 700_000, 0))
    assert after(ground, 1000).clear_signals == (1,)
    assert ground.take(TrackState, "train")[-1].beacon_variants == ((9, 0),)
    assert not radio_shows(ground, S1)
    assert ground.shown["cbi"].clear_signals == ()
    ground.obey("zc", RemoveTrain(2))
    ground.run(1000)
    assert radio_shows(ground, S1)


@pytest.mark.parametrize(
    ("condition", "variant"),
    [
        (Condition.SIGNAL_HELD, S1),
        (Condition.PROTECTION_RAISED, PROTECTION),
        (Condition.RESTRICTION_RAISED, BSR),
        (Condition.PSD_FORCED_OPEN, PSD),
    ],
)
def test_a_condition_makes_its_variant_restrictive_while_it_lasts(condition, variant):
    ground = Ground()
    after(ground, 0, Impose(condition, 1, True))
    assert not radio_shows(ground, variant)
    after(ground, 2500, Impose(condition, 1, False))
    assert radio_shows(ground, variant)


@pytest.mark.parametrize(
    ("age_cycles", "releasable", "released"), [(0, True, True), (0, False, False), (5, True, False)]
)
def test_an_overlap_is_released_by_a_fresh_word_of_the_train(age_cycles, releasable, released):
    ground = Ground((3,))
    ground.run(3000)
    assert radio_shows(ground, OVERLAP)
    request = radio.CbiVariantRequest(TRAIN_ID, ground.hour())
    hour = ground.ask("cbi", request, radio.CcVariantRequest).cbi_loop_hour
    ground.send("cbi", radio.CcVariantReport(TRAIN_ID, hour - age_cycles, releasable))
    assert radio_shows(ground, OVERLAP) is not released


def test_an_overlap_holds_its_point_until_it_times_out():
    ground = Ground((3,))
    shown = after(ground, 230_000, RequestRoute("back", True))
    assert (shown.established_overlaps, shown.normal_points) == ((2,), (1,))
    shown = after(ground, 10_000)
    assert (shown.established_overlaps, shown.reverse_points) == ((), (1,))


def test_one_core_opens_the_doors_whatever_the_other_leaves_undone():
    ground = Ground()
    order(ground, OPEN)
    order(ground, NO_ACTION, End.END_2)
    ground.run(3000)
    assert [status.doors for status in ground.take(radio.CiStatus)] == [((1, False),)] * 2
    order(ground, CLOSE)
    assert after(ground, 2000).open_psds == (1,)
    assert after(ground, 500).open_psds == ()


def test_jammed_doors_stay_where_they_are():
    ground = Ground()
    order(ground, OPEN)
    assert after(ground, 5000, Impose(Condition.PSD_JAMMED, 1, True)).open_psds == ()
    assert after(ground, 500, Impose(Condition.PSD_JAMMED, 1, False)).open_psds == (1,)


@pytest.mark.parametrize(("echo", "rejections"), [(INVALID_LOOP_HOUR, {}), (0, {"age": 1})])
def test_an_order_without_a_fresh_echo_is_answered_but_not_obeyed(echo, rejections):
    ground = Ground()
    ground.run(5000)
    for _ in range(6):
        order(ground, OPEN, echo=echo)
        ground.run(500)
    assert [status.doors for status in ground.take(radio.CiStatus)] == [((1, True),)] * 6
    assert ground.rejections() == rejections


def test_nonsense_is_rejected():
    ground = Ground()
    order(ground, OPEN, psd=9)
    order(ground, 1234)
    ground.occupied = (99,)
    ground.run(100)
    assert ground.rejections() == {"content": 3}


def test_a_restart_keeps_points_routes_and_doors():
    ground = Ground()
    order(ground, OPEN)
    before = after(ground, 5000, RequestRoute("branch", True))
    ground.restart("cbi")
    assert after(ground, 1000)[1:] == before[1:]
    assert ground.shown["cbi"].time_ms > before.time_ms


def test_with_all_memory_lost_a_point_under_the_train_lies_as_the_train_does():
    ground = Ground((3,))
    after(ground, 5000, RequestRoute("branch", True))
    ground.move((3, 5))
    ground.take(TrackState, "train")
    ground.restart("cbi")
    ground.restart("zc")
    ground.run(3000)
    assert {state.reverse_points for state in ground.take(TrackState, "train")} == {(1,)}
