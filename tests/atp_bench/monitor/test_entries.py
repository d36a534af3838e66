"""`progress`, of a train that waits to enter. Two seconds stand for the minute."""

import pytest

from atp_bench.monitor.invariants import entries
from atp_bench.monitor.invariants.queues import LEGS_AWAITED
from cpu_emul.layout import Duty
from net.records import replace
from tests.atp_bench.monitor.line import WORLD
from tests.atp_bench.monitor.several import Several, at

ARRIVED = at(1065, journey_done=True, stops_served=1)
CIRCLING = replace(WORLD, calls=(WORLD.calls[0], replace(WORLD.calls[1], repeats=True)))


@pytest.fixture(autouse=True)
def impatient(monkeypatch):
    monkeypatch.setattr(entries, "STANDING_MS", 2000)


def kept_out(rig):
    return [
        (each.party, each.train) for each in rig.violations() if "onto the line" in each.message
    ]


@pytest.mark.parametrize(
    ("first", "due_ms", "expected"),
    [
        (ARRIVED, 0, [("world", "t2")]),
        (ARRIVED, 1500, []),
        (at(200), 0, []),
        (at(200, journey_done=True), 0, []),
    ],
)
def test_a_train_that_is_due_waits_only_for_one_that_has_calls_to_serve(first, due_ms, expected):
    assert kept_out(Several(duty=Duty(WORLD.calls, due_ms)).run(3000, first, None)) == expected


def test_it_may_wait_for_a_point_that_has_failed():
    rig = Several().change("lineside", undetected_points=(5,))
    assert kept_out(rig.run(3000, ARRIVED, None)) == []


@pytest.mark.parametrize(("legs", "breached"), [(LEGS_AWAITED, False), (LEGS_AWAITED + 1, True)])
def test_it_is_not_passed_over_for_ever(legs, breached):
    rig = Several(world=CIRCLING).run(3000, at(1065, stops_served=legs), None)
    assert bool(kept_out(rig)) is breached


def test_the_count_starts_again_when_another_enters():
    rig, lapped = Several(3, CIRCLING), at(1065, stops_served=LEGS_AWAITED + 1)
    rig.run(1500, lapped, None, None).run(3000, lapped, at(200, stops_served=LEGS_AWAITED), None)
    assert kept_out(rig) == []
