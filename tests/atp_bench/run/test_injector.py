import pytest

from atp_bench.actions import cpus, driver, links, processes, sensors, train
from atp_bench.actions.action import Order, Process
from atp_bench.actions.grammar import parse_action
from atp_bench.run.injector import Connection, Injector
from net.records import replace
from tests.ground import SITE

FORMS = [form for area in (processes, links, cpus, driver, sensors, train) for form in area.FORMS]


@pytest.fixture
def given():
    return []


@pytest.fixture
def injector(given):
    return Injector(given.append)


def perform(injector, *texts, time_ms=0):
    for text in texts:
        injector.perform(time_ms, parse_action(text, FORMS, SITE))


def test_a_lasting_action_is_undone_when_its_time_is_up(injector, given):
    perform(injector, "pause zc for 2s", time_ms=1000)
    assert (injector.expire(2900), injector.down) == ([], {"zc"})
    assert [action.text for action in injector.expire(3000)] == ["pause zc for 2s"]
    assert given == [Order("zc", Process.PAUSE), Order("zc", Process.RESUME)]
    assert (injector.faults, injector.down) == ([], set())


@pytest.mark.parametrize("action", ["pause zc", "kill zc", "drift zc clock by 1%"])
@pytest.mark.parametrize("durations", [("1s", "3s"), ("3s", "1s")])
def test_of_two_that_overlap_the_shorter_does_not_end_the_longer(
    injector, given, action, durations
):
    perform(injector, *(f"{action} for {each}" for each in durations))
    given.clear()
    injector.expire(1000)
    assert (given, injector.faults) == ([], [f"{action} for 3s"])
    injector.expire(3000)
    assert (len(given), injector.faults) == (1, [])


@pytest.mark.parametrize(
    ("first_s", "second_s", "drifts_ppm"), [(3, 1, [10_000, 0]), (1, 3, [0]), (3, 3, [0, 0])]
)
def test_the_latest_value_that_still_stands_is_in_force(
    injector, given, first_s, second_s, drifts_ppm
):
    perform(injector, f"drift zc clock by 1% for {first_s}s")
    perform(injector, f"drift zc clock by 2% for {second_s}s")
    injector.expire(1000)
    injector.expire(3000)
    assert [order.command.drift_ppm for order in given[2:]] == drifts_ppm


@pytest.mark.parametrize(
    "texts",
    [
        ("driver selects manual", "driver opens doors"),
        ("driver takes cab end2", "driver selects manual"),
        ("fail end1 sensor test", "fail end1 vpb initialization"),
        ("skew end1.cpu1 top-loc by 4ms", "drift end1.cpu1 safe timer by 3%"),
    ],
)
@pytest.mark.parametrize("durations", [("1s", "3s"), ("3s", "1s")])
def test_two_kinds_whose_undos_have_equal_fields_end_each_by_itself(
    injector, given, texts, durations
):
    perform(injector, *map("{} for {}".format, texts, durations))
    kinds = [type(order.command) for order in given]
    injector.expire(1000)
    injector.expire(3000)
    undone = [type(order.command) for order in given[2:]]
    assert undone == (kinds if durations[0] == "1s" else kinds[::-1])


def test_a_value_for_both_ends_comes_back_only_at_the_end_whose_own_is_over(injector, given):
    perform(injector, "slide 10% for 3s", "slide 20% at end2 for 2s", "slide 30% at end1 for 1s")
    given.clear()
    injector.expire(1000)
    assert [(order.command.end.value, order.command.share) for order in given] == [(1, 0.1)]


def test_disturbances_of_a_link_add_up_and_each_is_undone_by_itself(injector, given):
    perform(injector, "drop zc->cbi 30% for 3s", "drop zc->cbi 30% for 1s")
    injector.expire(1000)
    injector.expire(3000)
    assert [order.command.on for order in given] == [True, True, False, False]


def test_a_flipped_bit_does_not_keep_a_killed_cpu_dead(injector):
    perform(injector, "flip end2.cpu2.trace bit 3", "kill end2.cpu2 for 1s")
    injector.expire(1000)
    assert injector.faults == []


def test_healing_undoes_every_fault(injector, given):
    perform(injector, "kill lc", "cut zc->end1.ccnv", "heal")
    assert given[2] == Order("lc", Process.RESTART)
    assert given[3].command == replace(given[1].command, on=False)
    assert injector.faults == []


@pytest.mark.parametrize("flip", ["flip end2.cpu2.trace bit 3", "flip end2.cpu2 settings bit 3"])
def test_healing_restarts_a_cpu_in_which_a_bit_was_flipped(injector, given, flip):
    perform(injector, flip, "heal")
    assert given[1:] == [Order("end2.cpu2", Process.RESTART)]


def test_a_restart_ends_the_faults_of_the_process_but_not_those_of_its_links(injector, given):
    perform(injector, "cut end1.cpu1->end1.ccnv", "flip end1.cpu1.trace bit 3", "kill end1.cpu1")
    perform(injector, "restart end1.cpu1")
    assert injector.faults == ["cut end1.cpu1->end1.ccnv"]
    assert given[-2:] == [Order("end1.cpu1", Process.RESTART), given[0]]


def test_a_fault_from_outside_is_in_force_until_it_is_healed(injector, given):
    assert injector.notice(Order("lc", Process.KILL)).text == "kill lc"
    assert injector.notice(Order("zc", Process.PAUSE)).text == "pause zc"
    assert injector.notice(Order("zc", Process.RESUME)) is None
    assert injector.down == {"lc"}
    perform(injector, "heal")
    assert given == [Order("lc", Process.RESTART)]


def test_a_restart_from_outside_ends_the_kill_and_renews_the_cut(injector, given):
    perform(injector, "cut lc->end1.ccnv")
    injector.notice(Order("lc", Process.KILL))
    assert injector.notice(Order("lc", Process.RESTART)).text == "restart lc"
    assert (injector.faults, injector.down) == (["cut lc->end1.ccnv"], set())
    assert given == [given[0]] * 2


def test_only_connecting_ends_a_disconnection(injector):
    injector.notice(Order("zc", Connection("radio", made=False)))
    perform(injector, "heal", "restart zc")
    assert injector.faults == ["disconnect zc from radio"]
    assert injector.notice(Order("zc", Connection("radio", made=True))) is None
    assert injector.faults == []
