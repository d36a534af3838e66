"""`interlocking`, with several trains, foulings, and release section by section."""

import pytest

from atp_bench.monitor.briefing import Bit, Route
from atp_bench.monitor.hazards import Hazard, Kind
from cpu_emul.layout import Fouling, PlacedSignal
from net.records import replace
from tests.atp_bench.monitor.line import BRIEFING, DOWN, UP, WORLD
from tests.atp_bench.monitor.several import CROSSED, Several, across, at

BROKEN = [("interlocking", "cbi", "")]


def locked(*routes, clear=(), **briefing):
    rig = Several(**briefing).change("cbi", locked_routes=routes)
    return rig.change("lineside", clear_signals=clear)


@pytest.mark.parametrize(
    ("routes", "expected"), [(("up", "across"), BROKEN), (("down", "across"), [])]
)
def test_routes_conflict_across_a_fouling(routes, expected):
    assert locked(*routes, **CROSSED).run(100, at(200), None).named() == expected


@pytest.mark.parametrize(("front_m", "expected"), [(1000, []), (1000.1, BROKEN)])
def test_no_lamp_is_clear_while_a_train_fouls_its_route(front_m, expected):
    assert Several(**CROSSED).run(3500, at(200), across(front_m)).named() == expected


@pytest.mark.parametrize(
    ("front_m", "block_clear", "expected"), [(2119, (7,), []), (2121, (7,), BROKEN), (2121, (), [])]
)
def test_the_aspect_of_block_mode_is_held_to_equipped_trains(front_m, block_clear, expected):
    rig = Several().change("lineside", block_clear_signals=block_clear)
    assert rig.run(3500, at(front_m), at(200)).named() == expected


@pytest.mark.parametrize(
    ("front_m", "second", "expected"),
    [(2119, at(200), []), (2121, at(200), BROKEN), (2121, None, [])],
)
def test_a_train_may_be_in_an_overlap_while_it_is_in_the_signals_block(front_m, second, expected):
    first, middle, last = WORLD.tracks
    middle = replace(middle, signals=(PlacedSignal(7, 500, UP, 600),))
    rig = locked(world=replace(WORLD, tracks=(first, middle, last)))
    rig.change("cbi", established_overlaps=(7,))
    assert rig.run(3500, at(front_m), second).named() == expected


@pytest.mark.parametrize(
    ("authority_m", "expected"), [(2000, []), (2000.5, [("interlocking", "cbi", "t2")])]
)
def test_no_point_moves_within_the_authority_of_any_train(authority_m, expected):
    rig = locked().give(None, authority_m).run(300, at(200), at(1600))
    rig.change("lineside", normal_points=()).run(100, at(200), at(1600))
    assert rig.named("interlocking") == expected


def entered_down(front_m, **briefing):
    """The first train has passed signal 8, and run over the point as far as that."""
    rig = locked("down", clear=(8,), **briefing).run(3000, at(2950, heading=DOWN), None)
    rig.change("lineside", clear_signals=()).run(100, at(1950, heading=DOWN), None)
    return rig.run(100, at(front_m, heading=DOWN), None)


@pytest.mark.parametrize(("front_m", "expected"), [(1881, BROKEN), (1879, [])])
def test_a_route_is_released_behind_the_train_that_entered_it(front_m, expected):
    rig = entered_down(front_m).change("cbi", locked_routes=("down", "branch"))
    assert rig.run(100, at(front_m, heading=DOWN), None).named() == expected


def test_a_train_that_has_not_come_by_the_signal_releases_nothing():
    rig = locked("down").run(3000, at(2050), None).run(100, at(1500), None)
    rig.change("lineside", normal_points=()).run(100, at(1500), None)
    assert "in locked route down" in rig.found("interlocking")


@pytest.mark.parametrize(("clear", "breached"), [((), False), ((8,), True)])
def test_the_whole_route_is_held_again_once_its_lamp_is_clear(clear, breached):
    train = at(1500, heading=DOWN)
    rig = entered_down(1500).change("lineside", clear_signals=clear).run(100, train, None)
    rig.change("lineside", clear_signals=(), normal_points=()).run(100, train, None)
    assert ("in locked route down" in rig.found("interlocking")) is breached


@pytest.mark.parametrize(("clear", "expected"), [((), []), ((8,), BROKEN)])
def test_a_route_that_is_cleared_again_conflicts_with_what_was_set_behind_it(clear, expected):
    train = at(1500, heading=DOWN)
    rig = entered_down(1500).change("cbi", locked_routes=("down", "branch")).run(100, train, None)
    assert rig.change("lineside", clear_signals=clear).run(100, train, None).named() == expected


@pytest.mark.parametrize(
    ("second", "clear", "expected"),
    [
        (None, (8,), []),
        (at(2950, heading=DOWN), (), []),
        (at(2950, heading=DOWN), (8,), BROKEN),
        (at(2500), (8,), []),
        (at(1800, heading=DOWN), (), BROKEN),
    ],
)
def test_a_turnback_does_not_excuse_routing_one_train_against_another(second, clear, expected):
    first, *others = WORLD.tracks
    world = replace(WORLD, tracks=(replace(first, signals=(PlacedSignal(9, 990, UP, 0),)), *others))
    bits = BRIEFING.bits | {Hazard(Kind.HELD_SIGNAL, 9): Bit(2, 0, 1, 99)}
    routes = (*BRIEFING.routes, Route("first", 9, (2,), {}, False))
    rig = locked("first", "down", world=world, bits=bits, routes=routes).run(100, at(1200), None)
    assert (
        rig.change("lineside", clear_signals=clear).run(100, at(1200), second).named() == expected
    )


@pytest.mark.parametrize(
    ("clear", "front_m", "speed_kmh", "breached"),
    [((8,), 1500, 20, True), ((8,), 1500, 0, False), ((8,), 990, 20, False), ((), 1500, 20, False)],
)
def test_a_route_that_has_let_a_train_in_is_held_whatever_the_cbi_lists(
    clear, front_m, speed_kmh, breached
):
    """The crossing lies in the route's last block."""
    world = replace(CROSSED["world"], foulings=(Fouling("crossing X", ((1,), (5,))),))
    rig = locked("down", clear=clear, **CROSSED | {"world": world})
    rig.run(200, at(1990, 20, DOWN), None).change("lineside", clear_signals=())
    rig.change("cbi", locked_routes=("across",)).run(100, at(front_m, speed_kmh, DOWN), None)
    assert ("route across against route down" in rig.found("interlocking")) is breached


@pytest.mark.parametrize(("clear", "breached"), [((9,), True), ((), False)])
def test_no_point_moves_ahead_of_a_train_that_a_route_has_let_in(clear, breached):
    first, *others = WORLD.tracks
    world = replace(WORLD, tracks=(replace(first, signals=(PlacedSignal(9, 990, UP, 0),)), *others))
    bits = BRIEFING.bits | {Hazard(Kind.HELD_SIGNAL, 9): Bit(2, 0, 1, 99)}
    routes = (Route("long", 9, (2, 3), {5: False}, False),)
    rig = locked("long", clear=clear, world=world, bits=bits, routes=routes)
    rig.run(200, at(1010, 20), None).change("cbi", locked_routes=())
    rig.change("lineside", clear_signals=()).run(100, at(1500, 20), None)
    rig.change("lineside", normal_points=()).run(100, at(1501, 20), None)
    assert ("ahead of a train in route long" in rig.found("interlocking")) is breached
