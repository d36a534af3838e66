"""`progress`, between equipped trains. Seven seconds stand for the minute."""

import pytest

from atp_bench.monitor.invariants import progress
from atp_bench.monitor.invariants.queues import LEGS_AWAITED
from cpu_emul.layout import Duty
from net.messages.ground import LocationReport
from net.records import replace
from tests.atp_bench.monitor.line import DOWN, WORLD
from tests.atp_bench.monitor.several import CROSSED, Several, across, at

HELD = {"held": True}


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(progress, "STANDING_MS", 7000)


def left_their_calls(rig, *trains):
    return rig.run(100, *(each | {"travelled_m": -100.0} for each in trains))


def late(rig, *trains):
    left_their_calls(rig, *trains).run(10_000, *trains)
    return sorted(train for _, _, train in rig.named("progress"))


@pytest.mark.parametrize(("front_m", "expected"), [(701, []), (699, ["t2"])])
def test_a_train_may_wait_just_behind_another(front_m, expected):
    assert late(Several(), at(1020, **HELD), at(front_m)) == expected


def test_only_the_head_of_a_queue_answers_for_it():
    assert late(Several(3), at(900), at(700), at(500)) == ["t1"]


def test_trains_that_wait_for_each_other_are_a_deadlock_and_so_is_the_queue_behind():
    rig = Several(3)
    assert late(rig, at(800), at(900, heading=DOWN), at(600)) == ["t1", "t2", "t3"]
    assert "deadlock with train t2." in rig.found("progress")


def test_a_train_that_is_held_is_no_part_of_a_deadlock():
    assert late(Several(), at(800), at(900, heading=DOWN, **HELD)) == []


@pytest.mark.parametrize(
    ("leader_m", "front_m", "lost", "excused"),
    [
        (1900, 801, {("zc", LocationReport)}, True),
        (1900, 799, {("zc", LocationReport)}, False),
        (1900, 801, set(), False),
        (1150, 1900, {("zc", LocationReport)}, True),
        (950, 1900, {("zc", LocationReport)}, False),
    ],
)
def test_a_train_whose_reports_do_not_reach_the_zc_fills_its_blocks(
    leader_m, front_m, lost, excused
):
    rig = Several()
    rig.lost = lost
    assert late(rig, at(leader_m, **HELD), at(front_m)) == ["t2"] * (not excused)


@pytest.mark.parametrize(
    ("other", "routes", "expected"),
    [
        (across(1100, **HELD), (), []),
        (across(900, **HELD), ("across",), []),
        (across(900, **HELD), (), ["t1"]),
        (across(900), ("across",), ["t2"]),
    ],
)
def test_a_train_may_wait_for_a_crossing_that_another_holds(other, routes, expected):
    rig = Several(**CROSSED)
    rig.change("lineside", clear_signals=(9,) if routes else ()).change("cbi", locked_routes=routes)
    assert late(rig, at(1490), other) == expected


@pytest.mark.parametrize(("due", "expected"), [(("across",), []), ((), ["t1"])])
def test_a_locked_route_holds_a_train_only_while_another_is_due_to_take_it(due, expected):
    first, last = WORLD.calls
    rig = Several(duty=Duty((replace(first, routes=due), last)), **CROSSED).change(
        "lineside", clear_signals=()
    )
    assert late(rig.change("cbi", locked_routes=("across",)), at(1490), at(200, **HELD)) == expected


@pytest.mark.parametrize(("legs", "breached"), [(LEGS_AWAITED, False), (LEGS_AWAITED + 1, True)])
def test_a_train_is_not_passed_over_for_ever(legs, breached):
    first, last = WORLD.calls
    rig = Several(duty=Duty((first, replace(last, repeats=True))), **CROSSED)
    left_their_calls(rig.change("lineside", clear_signals=()), at(1490), across(1100))
    for leg in range(legs):
        rig.run(2000, at(1490), across(1100, stops_served=leg, **HELD))
    rig.run(8000, at(1490), across(1100, stops_served=legs - 1, **HELD))
    assert bool(rig.found("progress")) is breached


@pytest.mark.parametrize(("leader_m", "breached"), [(500, False), (1400, True)])
def test_a_slow_train_loosens_the_bound_on_a_leg_only_just_behind_it(
    monkeypatch, leader_m, breached
):
    monkeypatch.setattr(progress, "LEG_MARGIN_MS", 0)
    first, last = (replace(call, dwell_s=0) for call in WORLD.calls)
    rig = Several(duty=Duty((first, replace(last, place=replace(first.place, abscissa_m=210)))))
    rig.run(5000, at(leader_m, 1, restricted_manual=True), at(200, 1, restricted_manual=True))
    assert ("had not reached its next call" in rig.found("progress")) is breached


@pytest.mark.parametrize(("lost", "breached"), [(set(), True), ({("zc", LocationReport)}, False)])
def test_a_brake_behind_a_silent_train_is_not_counted(lost, breached):
    rig, leader = Several(), at(1400, **HELD)
    rig.lost = lost
    rig.run(11_000, leader, at(200))
    for _ in range(3):
        rig.run(100, leader, at(200, 1)).run(100, leader, at(200, 1, emergency_brake=True))
    assert ("was braked 3 times" in rig.found("progress")) is breached
