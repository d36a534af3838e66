import pytest

from cpu_emul.layout import Place
from cpu_emul.world.commands import (
    Fail,
    Failure,
    Guard,
    Impose,
    PlaceTrain,
    RemoveTrain,
    RequestRoute,
    RunTrain,
    SilenceTrain,
    StopTrain,
)
from cpu_emul.zc.sample import OtherTrain
from net.messages.ground import ZcReport
from net.records import values_of
from tests.ground import DOWN, NORMAL, S1, UP, Ground, is_set


def with_route(name, occupied=(1,)):
    ground = Ground(occupied)
    ground.order(RequestRoute(name, True))
    ground.run(4500)
    return ground


def test_authority_reaches_the_maximum_less_the_greatest_uncertainty():
    ground = Ground()
    assert ground.authority(1, 100) == (3, 176)  # 100 m + 1141.29 m - 65 m
    assert ground.shown["zc"].authority_m == 1176
    assert ground.rejections() == {}


def test_authority_is_rounded_toward_the_train_when_running_down():
    assert Ground().authority(3, 400, DOWN) == (1, 324)  # 1400 m - 1076.29 m


def test_authority_ends_at_a_signal_until_it_clears():
    assert Ground().authority(3, 100) == (3, 480)
    assert with_route("main").authority(3, 100) == (4, 499)


def test_a_signal_facing_the_other_way_is_no_limit():
    assert with_route("branch").authority(3, 100) == (5, 499)


def test_only_the_authority_without_spacing_reaches_the_buffer():
    ground = Ground()
    answer = ground.ask("zc", ground.report(1, 300, DOWN), ZcReport)
    assert (values_of(answer.classic)[:2], values_of(answer.without_spacing)[:2]) == (
        (1, 2),
        (1, 0),
    )


def test_authority_stops_short_of_a_point_that_is_not_set():
    ground = Ground()
    assert ground.authority(5, 10, DOWN) == (5, 1)
    ground.order(Fail(Failure.POINT_UNDETECTED, 1, True))
    ground.run(1000)
    assert ground.authority(3, 490) == (3, 499)


def test_the_next_zc_takes_a_train_only_once_its_map_is_authorized_and_then_keeps_it():
    ground = Ground()
    assert ground.authority(2, 400, authorized_zcs=(1,)) == (2, 500)
    assert ground.authority(2, 400) == (3, 480)
    assert ground.authority(2, 400, authorized_zcs=(1,)) == (3, 480)


def test_a_signal_put_back_by_our_train_does_not_pull_the_authority_back():
    ground = with_route("main", occupied=(3,))
    ground.move((3, 4))
    assert 2 not in ground.shown["cbi"].clear_signals
    assert ground.authority(3, 450, speed_kmh=60) == (4, 499)
    assert ground.authority(3, 100, speed_kmh=60) == (3, 480)


def test_a_signal_held_right_in_front_of_the_train_does():
    ground = with_route("main", occupied=(3,))
    ground.order(Impose(Guard.SIGNAL_HELD, 2, True))
    ground.run(1000)
    assert ground.authority(3, 475, speed_kmh=60) == (3, 480)


def test_an_unlocalized_train_gets_variants_and_no_authority():
    ground = Ground()
    answer = ground.ask("zc", ground.report(0, 0, None, localized=False), ZcReport)
    assert (answer.classic, answer.without_spacing) == (None, None)
    first, second = answer.variants
    assert is_set(first.bits, S1.section_index)
    assert is_set(second.bits, NORMAL.section_index)


def test_all_is_restrictive_while_the_cbi_is_silent():
    ground = Ground()
    del ground.nodes["cbi"]
    ground.run(1500)
    assert ground.authority(1, 100) == (3, 176)
    ground.run(2000)
    answer = ground.ask("zc", ground.report(1, 100), ZcReport)
    assert values_of(answer.classic)[:2] == (1, 1000)
    assert not any(any(section.bits) for section in answer.variants)


@pytest.mark.parametrize("name", ["zc", "cbi"])
@pytest.mark.parametrize("phase_ms", range(0, 500, 100))
def test_a_restart_never_shortens_the_authority(name, phase_ms):
    ground = with_route("branch")
    ground.run(phase_ms)
    ground.restart(name)
    for _ in range(20):
        ground.send("zc", ground.report(3, 100))
        ground.run(100)
    answers = ground.take(ZcReport)
    assert len(answers) >= 3
    assert {values_of(answer.classic)[:2] for answer in answers} == {(5, 998)}
    assert ground.rejections() == {}


@pytest.mark.parametrize(
    ("place", "fields", "reason"),
    [
        ((9, 0), {}, "content"),
        ((1, 500.5), {}, "content"),
        ((1, -1), {}, "content"),
        ((1, 0, None), {}, "content"),
        ((1, 0), {"speed_kmh": -1}, "content"),
        ((1, 0), {"ground_time": 0}, "age"),
        ((1, 0), {"ground_time": 1000}, "age"),
        ((1, 0), {"ground_time": -1}, "age"),
    ],
)
def test_a_nonsensical_or_stale_report_gets_no_answer(place, fields, reason):
    ground = Ground()
    ground.run(5000)
    assert ground.ask("zc", ground.report(*place, **fields), ZcReport) is None
    assert ground.rejections() == {reason: 1}


def test_a_replayed_interlocking_status_is_rejected():
    ground = Ground()
    while not ground.inboxes["zc"]:
        ground.run(100)
    old = list(ground.inboxes["zc"])
    for wait_ms in (1000, 5000):
        ground.run(wait_ms)
        ground.inboxes["zc"] += old
    ground.run(500)
    assert ground.rejections() == {"sequence": 1, "age": 1}


def test_authority_keeps_its_spacing_behind_a_train_even_across_a_border():
    ground = Ground()
    ground.order(PlaceTrain(2, 1_005_000, 0))
    answer = ground.ask("zc", ground.report(1, 100), ZcReport)
    assert (values_of(answer.classic)[:2], values_of(answer.without_spacing)[:2]) == (
        (2, 970),
        (3, 8),
    )
    assert ground.authority(2, 495) == (2, 495)
    assert ground.authority(3, 200) == (3, 480)
    ground.order(RemoveTrain(2))
    assert ground.authority(1, 100) == (3, 176)


def test_another_train_runs_stops_and_follows_the_points_to_the_buffer():
    ground = with_route("branch")
    ground.order(PlaceTrain(2, 1_300_000, 10_000))
    ground.run(10_000)
    ground.order(StopTrain(2, True))
    ground.run(5000)
    ((head, tail),) = map(values_of, ground.shown["zc"].other_trains)
    assert tail == Place(3, pytest.approx(400, abs=4), DOWN)
    assert head == Place(5, pytest.approx(tail.abscissa_m + 118.592 - 500), UP)
    ground.order(RunTrain(2, 30_000))
    ground.run(20_000)
    assert ground.shown["zc"].other_trains == (
        OtherTrain(Place(5, 500.2, UP), Place(5, 381.608, DOWN)),
    )


def test_another_train_is_placed_on_the_track_that_ours_will_take():
    ground = with_route("branch")
    ground.order(PlaceTrain(2, 1_700_000, 0))
    assert ground.authority(3, 100) == (5, 180)


@pytest.mark.parametrize(
    "intruder", [PlaceTrain(2, 1_470_000, 5000), Fail(Failure.READS_OCCUPIED, 4, True)]
)
def test_what_else_enters_a_route_lets_no_authority_past_its_held_signal(intruder):
    ground = with_route("main", occupied=(3,))
    ground.order(intruder, Impose(Guard.SIGNAL_HELD, 2, True))
    ground.run(30_000)
    assert ground.authority(3, 475, speed_kmh=60) == (3, 480)


def silent_train(tail_m, *more, occupied=(1,)):
    ground = Ground(occupied)
    ground.order(SilenceTrain(2, True), PlaceTrain(2, tail_m * 1000, 0), *more)
    return ground


@pytest.mark.parametrize(
    ("tail_m", "occupied", "head", "end"),
    [
        (1200, (1,), (1, 200), (2, 480)),
        (700, (1,), (1, 470), (1, 480)),
        (350, (1,), (1, 200), (1, 200)),
        (499, (1,), (1, 200), (1, 200)),
        (800, (1, 2), (2, 50), (2, 50)),
        (1200, (1, 2), (1, 490), (2, 480)),
        (100, (2,), (2, 300), (3, 480)),
    ],
)
@pytest.mark.parametrize("restarted", [False, True])
def test_authority_ends_short_of_the_section_of_a_silent_train(
    tail_m, occupied, head, end, restarted
):
    ground = silent_train(tail_m, occupied=occupied)
    if restarted:
        ground.restart("zc")
    ground.run(1500)
    assert ground.authority(*head) == end


def test_a_silent_train_cannot_hide_behind_one_that_reports():
    ground = silent_train(600, PlaceTrain(3, 999_000, 0))
    assert ground.authority(1, 200) == (1, 480)


def test_a_train_that_reports_is_followed_closely_although_one_further_on_is_silent():
    ground = silent_train(1200, PlaceTrain(3, 700_000, 0))
    assert ground.authority(1, 200) == (2, 180)


@pytest.mark.parametrize(("silent", "end"), [(False, (2, 180)), (True, (1, 200))])
def test_a_train_is_still_protected_when_its_section_reads_clear(silent, end):
    ground = silent_train(700, SilenceTrain(2, silent), Fail(Failure.READS_CLEAR, 2, True))
    ground.restart("zc")
    ground.run(1500)
    assert ground.authority(1, 200) == end


@pytest.mark.parametrize(("block", "end"), [(1, (3, 480)), (2, (2, 200)), (3, (2, 480))])
def test_no_authority_leads_into_a_section_that_reads_occupied(block, end):
    ground = Ground((2,))
    ground.order(Fail(Failure.READS_OCCUPIED, block, True))
    assert ground.authority(2, 200) == end


def test_a_report_from_where_a_train_was_does_not_vouch_for_where_it_has_been_put():
    ground = Ground()
    ground.order(PlaceTrain(2, 1_200_000, 0))
    ground.run(1000)
    ground.order(SilenceTrain(2, True), PlaceTrain(2, 700_000, 0))
    assert ground.authority(1, 200) == (1, 480)


def test_nobody_is_answered_once_the_world_has_been_silent_for_2_s():
    ground = Ground()
    ground.cut.add(("train", "zc"))
    ground.run(900)
    assert ground.authority(1, 100) == (3, 176)
    ground.run(500)
    assert ground.ask("zc", ground.report(1, 100), ZcReport) is None
