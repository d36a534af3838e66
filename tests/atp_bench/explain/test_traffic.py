"""On blocks of 500 m, of which the third ends at a point."""

import pytest

from atp_bench.explain.traffic import Traffic
from cpu_emul.layout import Place, PlacedSignal
from cpu_emul.train.sample import Body, Lineside, Occupied, Surroundings
from net.messages.desk import Orders
from net.records import replace
from tests.atp_bench.monitor.line import train_sample
from tests.ground import DOWN, UP, WORLD

SIGNALLED = replace(WORLD.tracks[0], signals=(PlacedSignal(1, 450, UP, 0),))


def train(number, block, low_m, heading=UP, **fields):
    front = Place(block, low_m + 120 * (heading is UP), heading)
    occupied = (Occupied(block, low_m, low_m + 120, heading),)
    sample = train_sample(0, 0, 0)
    return replace(sample, number=number, front_end=1, end_1=front, occupied=occupied, **fields)


def ahead(follower, *others):
    traffic = Traffic(replace(WORLD, tracks=(SIGNALLED, *WORLD.tracks[1:])))
    for each in (follower, *others):
        traffic.observe(each)
    return traffic.ahead_of(follower)


def test_the_nearest_train_before_the_front_is_ahead_whichever_way_that_is():
    others = train(2, 1, 0), train(3, 2, 300), train(4, 3, 0)
    found = [ahead(train(1, 2, 100, heading), *others) for heading in (UP, DOWN)]
    assert [(each.name, each.gap_m) for each in found] == [("t3", 80), ("t2", 480)]


def test_a_train_that_has_left_is_ahead_of_none():
    assert ahead(train(2, 1, 0), train(1, 1, 200, has_left=True)) is None


@pytest.mark.parametrize(("reverse", "name"), [((), "t2"), ((1,), "scripted train 2")])
def test_the_points_decide_which_train_is_ahead(reverse, name):
    scripted = Body(2, (Occupied(5, 50, 170, UP),), 0, silent=False)
    around = Surroundings(Lineside(reverse_points=reverse), Orders(), (scripted,))
    assert ahead(train(1, 3, 0, surroundings=around), train(2, 4, 10)).name == name


@pytest.mark.parametrize(
    ("authority_m", "silent", "explained"),
    [(660, False, True), (360, False, False), (360, True, True), (100, True, False)],
)
def test_an_authority_ends_at_a_train_s_tail_or_at_a_silent_one_s_section(
    authority_m, silent, explained
):
    found = ahead(train(1, 1, 0), train(2, 2, 300))
    assert (found.gap_m, found.section_m) == (680, 380)
    assert found.explains(authority_m, silent=silent) is explained


def test_a_train_is_guarded_by_the_last_signal_before_it():
    found = ahead(train(1, 1, 0), train(2, 2, 300))
    assert [found.is_guarded_at(at_m) for at_m in (100, 330, 500)] == [False, True, False]
