import pytest

from cpu_emul.store import SpoilStore
from cpu_emul.world.commands import (
    BarRoute,
    Fail,
    Failure,
    Guard,
    Impose,
    PlaceTrain,
    RemoveTrain,
    RequestRoute,
    SilenceTrain,
)
from net.loop_hours import INVALID_LOOP_HOUR
from net.messages import ground as radio
from net.records import values_of
from net.vocabulary import CBI_CYCLE_MS, End
from tests.ground import BSR, OVERLAP, PROTECTION, PSD, S1, Ground, is_set
from tests.maps import TRAIN_ID

NO_ACTION, OPEN, CLOSE = 0, 0x4000, 0x8000


def after(ground, duration_ms, *commands):
    ground.order(*commands)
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
    moving = after(ground, 3500, RequestRoute("branch", True))
    assert (moving.normal_points, moving.reverse_points, moving.clear_signals) == ((), (), (1,))
    arrived = after(ground, 500)
    assert (arrived.reverse_points, arrived.clear_signals) == ((1,), (1, 2))
    failed = after(ground, 500, Fail(Failure.POINT_UNDETECTED, 1, True))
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
        ground.order(PlaceTrain(2, 1_450_000, 0))
        ground.run(1000)
    assert after(ground, 20_000, RequestRoute("branch", True)).normal_points == (1,)


def test_nothing_moves_while_train_detection_is_silent():
    ground = Ground()
    ground.cut.add(("train", "cbi"))
    ground.run(2500)
    shown = after(ground, 5000, RequestRoute("branch", True))
    assert (ground.lineside.normal_points, shown.block_clear_signals) == ((1,), ())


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
    assert ground.line.field.beacon_variants == {9: 0b10}
    ground.order(PlaceTrain(2, 700_000, 0))
    assert after(ground, 1000).clear_signals == (1,)
    assert ground.line.field.beacon_variants == {9: 0}
    assert not radio_shows(ground, S1)
    assert ground.shown["cbi"].clear_signals == ()
    ground.order(RemoveTrain(2))
    ground.run(1000)
    assert radio_shows(ground, S1)


@pytest.mark.parametrize(
    ("condition", "variant"),
    [
        (Guard.SIGNAL_HELD, S1),
        (Guard.PROTECTION_RAISED, PROTECTION),
        (Guard.RESTRICTION_RAISED, BSR),
        (Failure.PSD_FORCED_OPEN, PSD),
    ],
)
def test_a_condition_makes_its_variant_restrictive_while_it_lasts(condition, variant):
    ground = Ground()
    command = Fail if condition in list(Failure) else Impose
    after(ground, 100, command(condition, 1, True))
    assert not radio_shows(ground, variant)
    after(ground, 2500, command(condition, 1, False))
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
    assert [status.doors for status in ground.take(radio.CiStatus)] == [
        (radio.PsdState(1, False),)
    ] * 2
    order(ground, CLOSE)
    assert after(ground, 2500).open_psds == (1,)
    assert after(ground, 500).open_psds == ()


def test_jammed_doors_stay_where_they_are():
    ground = Ground()
    order(ground, OPEN)
    assert after(ground, 5000, Fail(Failure.PSD_JAMMED, 1, True)).open_psds == ()
    assert after(ground, 500, Fail(Failure.PSD_JAMMED, 1, False)).open_psds == (1,)


@pytest.mark.parametrize(("echo", "rejections"), [(INVALID_LOOP_HOUR, {}), (0, {"age": 1})])
def test_an_order_without_a_fresh_echo_is_answered_but_not_obeyed(echo, rejections):
    ground = Ground()
    ground.run(5000)
    for _ in range(6):
        order(ground, OPEN, echo=echo)
        ground.run(500)
    assert [status.doors for status in ground.take(radio.CiStatus)] == [
        (radio.PsdState(1, True),)
    ] * 6
    assert ground.rejections() == rejections


def test_nonsense_is_rejected():
    ground = Ground()
    order(ground, OPEN, psd=9)
    order(ground, 1234)
    ground.run(100)
    assert ground.rejections() == {"content": 2}


def test_a_restart_keeps_points_routes_and_doors():
    ground = Ground()
    order(ground, OPEN)
    before = after(ground, 5000, RequestRoute("branch", True))
    ground.restart("cbi")
    assert values_of(after(ground, 1000))[1:] == values_of(before)[1:]
    assert ground.shown["cbi"].time_ms > before.time_ms


def test_with_all_memory_lost_the_contacts_tell_how_a_point_under_the_train_lies():
    ground = Ground((3,))
    after(ground, 5000, RequestRoute("branch", True))
    ground.move((3, 5))
    ground.obey("cbi", SpoilStore(wiped=True))
    ground.restart("zc")
    assert after(ground, 60_000, RequestRoute("main", True)).reverse_points == (1,)


@pytest.mark.parametrize("wiped", [True, False])
@pytest.mark.parametrize("restart_at_ms", [None, 10_000])
def test_with_its_locks_lost_it_stops_trains_short_of_a_point_and_moves_it_45_s_later(
    wiped, restart_at_ms
):
    ground = Ground((3,))
    after(ground, 5000, RequestRoute("main", True))
    ground.obey("cbi", SpoilStore(wiped))
    shown = after(ground, 7000, RequestRoute("main", False), RequestRoute("branch", True))
    assert (shown.normal_points, shown.clear_signals) == ((), (1,))
    if restart_at_ms:
        ground.run(restart_at_ms - 7000)
        ground.restart("cbi")
        ground.run(7000)
    ground.run(38_000)
    assert ground.lineside.normal_points == (1,)
    assert after(ground, 5000).clear_signals == (1, 2)


def test_lamps_and_beacons_fall_to_danger_2_s_after_the_last_drive():
    ground = Ground()
    ground.run(100)
    del ground.nodes["cbi"]
    ground.run(2000)
    assert ground.lineside.clear_signals == ground.lineside.block_clear_signals == (1,)
    ground.run(100)
    assert ground.lineside.clear_signals == ground.lineside.block_clear_signals == ()
    assert ground.line.field.beacon_variants == {9: 0}


def test_every_variant_is_restrictive_once_the_world_has_been_silent_for_2_s():
    ground = Ground()
    ground.cut.add(("train", "cbi"))
    assert after(ground, 2000).clear_signals == (1,)
    request = radio.CbiVariantRequest(TRAIN_ID, ground.hour())
    assert not any(ground.ask("cbi", request, radio.CbiVariantReport).bits)
    assert (ground.lineside.clear_signals, ground.shown["cbi"].open_psds) == ((), (1,))


def test_while_axles_are_missing_nothing_is_set_released_or_moved():
    ground = Ground((3,))
    after(ground, 500, RequestRoute("main", True))
    ground.order(PlaceTrain(2, 100_000, 0), Fail(Failure.READS_CLEAR, 1, True))
    ground.move((3, 4), (4,))
    shown = after(ground, 20_000, RequestRoute("branch", True))
    assert (shown.locked_routes, shown.normal_points) == (("plain", "main"), (1,))
    assert after(ground, 5000, Fail(Failure.READS_CLEAR, 1, False)).reverse_points == (1,)


def test_a_point_does_not_move_under_a_train_that_its_sections_have_lost():
    ground = Ground()
    ground.order(SilenceTrain(2, True), PlaceTrain(2, 1_450_000, 0))
    after(ground, 1000, RequestRoute("branch", True))
    after(ground, 20_000, Fail(Failure.READS_CLEAR, 3, True), Fail(Failure.READS_CLEAR, 4, True))
    assert ground.lineside.normal_points == (1,)


def test_a_drive_that_comes_late_moves_no_point():
    ground = Ground()
    ground.order(RequestRoute("branch", True))
    ground.run(100)
    late = ground.inboxes.pop("train")
    ground.cut.add(("cbi", "train"))
    ground.run(3000)
    ground.inboxes["train"] = late
    ground.run(100)
    assert (ground.lineside.normal_points, ground.refused_by_line) == ((1,), ["age"])


def test_a_request_stands_until_our_train_has_used_the_route_whoever_runs_through_first():
    ground = Ground((2,))
    after(ground, 500, RequestRoute("main", True))
    assert after(ground, 30_000, PlaceTrain(2, 1_300_000, 20_000)).clear_signals == (1, 2)
    assert ground.line.surroundings.orders.route_requests
    ground.move((3,), (3, 4), (4,))
    assert ground.line.surroundings.orders.route_requests == ()
    assert "main" not in ground.shown["cbi"].locked_routes
