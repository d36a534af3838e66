import pytest

from atp_bench.monitor.briefing import Bit, Route
from atp_bench.monitor.hazards import Hazard, Kind
from cpu_emul.layout import PlacedSignal
from net.messages.trackside import InterlockingStatus
from net.records import replace
from tests.atp_bench.monitor.line import BRIEFING, UP, WORLD, other_train
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], [("interlocking", "cbi")]


def rig_with_an_overlap_over_the_point():
    first, second, third = WORLD.tracks
    second = replace(second, signals=(PlacedSignal(7, 500, UP, 600),))
    rig = Rig(world=replace(WORLD, tracks=(first, second, third)))
    rig.change("cbi", established_overlaps=(7,), locked_routes=())
    return rig.change("lineside", clear_signals=())


@pytest.mark.parametrize(
    ("routes", "front_m", "expected"),
    [
        (("up", "branch"), 200, BROKEN),
        (("first", "down"), 200, BROKEN),
        (("first", "down"), 1200, KEPT),
        (("first", "up"), 200, KEPT),
        (("up",), 200, KEPT),
    ],
)
def test_no_routes_conflict_but_where_one_train_stands_in_both(routes, front_m, expected):
    first, *others = WORLD.tracks
    world = replace(WORLD, tracks=(replace(first, signals=(PlacedSignal(9, 990, UP, 0),)), *others))
    bits = BRIEFING.bits | {Hazard(Kind.HELD_SIGNAL, 9): Bit(2, 0, 1, 99)}
    rig = Rig(world=world, bits=bits, routes=(*BRIEFING.routes, Route("first", 9, (2,), {}, False)))
    rig.authority_m = None
    rig.run(100, front_m).change("cbi", locked_routes=routes)
    assert rig.run(100, front_m).blamed() == expected


@pytest.mark.parametrize(
    ("front_m", "others", "authority_m", "routes", "words"),
    [
        (200, (), 1500, (), ""),
        (2050, (), None, (), "under a train"),
        (200, (other_train(1950),), None, (), "under a train"),
        (1600, (), 2000, (), ""),
        (1600, (), 2100, (), "within the train's authority"),
        (200, (), 1500, ("up",), "in locked route up"),
    ],
)
def test_no_point_moves_while_it_is_needed(front_m, others, authority_m, routes, words):
    rig = Rig().change("lineside", clear_signals=()).change("cbi", locked_routes=routes)
    rig.others, rig.authority_m = others, authority_m
    rig.settle(front_m).change("lineside", normal_points=())
    found = rig.run(100, front_m).found("interlocking")
    assert words in found
    assert bool(words) == bool(found)


@pytest.mark.parametrize(
    ("part", "change", "words"),
    [
        ("cbi", {"locked_routes": ()}, "no locked route"),
        ("cbi", {"locked_routes": ("branch",)}, "not set and detected"),
        ("lineside", {"undetected_points": (5,)}, "not set and detected"),
        ("orders", {"held_signals": (7,)}, "it is held"),
        ("orders", {"barred_routes": ("up",)}, "cancelled"),
    ],
)
@pytest.mark.parametrize(("shown_ms", "breached"), [(3000, False), (3500, True)])
def test_no_lamp_stays_clear_without_a_sound_route(part, change, words, shown_ms, breached):
    found = Rig().change(part, **change).run(shown_ms, 200).found("interlocking")
    assert (words in found) is breached is bool(found)


@pytest.mark.parametrize(("block_clear", "expected"), [((), KEPT), ((7,), BROKEN)])
def test_only_the_aspect_of_block_mode_needs_a_vacant_route(block_clear, expected):
    rig = Rig().change("lineside", block_clear_signals=block_clear)
    rig.others = (other_train(2500),)
    assert rig.settle().blamed() == expected


@pytest.mark.parametrize(("undetected", "expected"), [((), KEPT), ((5,), BROKEN)])
def test_an_overlap_needs_its_points_detected(undetected, expected):
    rig = rig_with_an_overlap_over_the_point().change("lineside", undetected_points=undetected)
    assert rig.settle().blamed() == expected


@pytest.mark.parametrize(
    ("front_m", "speed_kmh", "block_mode", "routes", "breached"),
    [
        (1300, 20, True, (), True),
        (1300, 0, True, (), False),
        (1300, 20, False, (), False),
        (1100, 20, True, (), False),
        (1300, 20, True, ("branch",), False),
    ],
)
def test_no_point_moves_in_an_overlap_that_a_train_may_need(
    front_m, speed_kmh, block_mode, routes, breached
):
    rig = rig_with_an_overlap_over_the_point().settle(front_m)
    rig.run(4000, front_m, speed_kmh, block_mode=block_mode)
    rig.change("cbi", established_overlaps=(), locked_routes=routes)
    front_m += speed_kmh / 3.6 * 4
    rig.run(100, front_m, speed_kmh, block_mode=block_mode).change("lineside", normal_points=())
    found = rig.run(100, front_m, speed_kmh, block_mode=block_mode).found("interlocking")
    assert ("in an overlap" in found) is breached is bool(found)


@pytest.mark.parametrize(("passed", "party"), [((), "zc"), ((7,), "cbi")])
def test_the_cbi_answers_for_a_signal_that_it_calls_passed_too_soon(passed, party):
    rig = Rig().change("orders", held_signals=(7,)).change("lineside", clear_signals=())
    rig.settle(1400).said[InterlockingStatus] = {"passed_signals": passed}
    rig.authority_m = 1600
    assert rig.run(100, 1400).blamed() == [("authority", party)]


@pytest.mark.parametrize(
    ("part", "change", "hazard"),
    [
        ("orders", {"raised_bsrs": (4,)}, Hazard(Kind.RAISED_BSR, 4)),
        ("orders", {"held_signals": (8,)}, Hazard(Kind.HELD_SIGNAL, 8)),
        ("lineside", {"open_psds": (1,), "failed_psds": (1,)}, Hazard(Kind.OPEN_PSD, 1)),
        ("lineside", {"undetected_points": (5,)}, Hazard(Kind.NOT_NORMAL, 5)),
    ],
)
def test_no_variant_denies_a_hazard(part, change, hazard):
    rig = Rig().change("lineside", clear_signals=(7, 8), block_clear_signals=(8,))
    rig.change("cbi", locked_routes=("up", "down")).run(100, 200).permissive["cbi"] = (hazard,)
    assert rig.run(300, 200).blamed() == KEPT
    assert rig.change(part, **change).run(100, 200).blamed() == BROKEN


@pytest.mark.parametrize(
    ("routes", "told_ms", "words"),
    [((), 100, "no locked route"), (("up",), 6000, ""), (("up",), 6200, "its lamp at danger")],
)
def test_a_variant_clears_no_signal_that_stands_at_danger(routes, told_ms, words):
    rig = Rig().change("lineside", clear_signals=()).change("cbi", locked_routes=routes)
    rig.run(100, 200).permissive["cbi"] = (Hazard(Kind.HELD_SIGNAL, 7),)
    found = rig.run(told_ms, 200).found("interlocking")
    assert words in found
    assert bool(words) == bool(found)


def test_a_route_counts_for_the_frames_of_the_instant_that_it_is_locked_in():
    rig = Rig().change("lineside", clear_signals=()).change("cbi", locked_routes=()).run(100, 200)
    rig.change("cbi", locked_routes=("up",)).permissive["cbi"] = (Hazard(Kind.HELD_SIGNAL, 7),)
    assert rig.run(100, 200).blamed() == KEPT
