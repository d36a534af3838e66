import pytest

from cpu_emul.layout import Way
from cpu_emul.lc.sample import RestrictedStretch
from cpu_emul.zc.sample import OtherTrain
from tests.atp_bench.monitor.rig import DOWN, UP, Rig, place

KEPT, BROKEN = [], ["limits"]
TSR = RestrictedStretch(1, 0, 1000, 30, sent=True)


@pytest.mark.parametrize(
    ("front_m", "heading", "speed_kmh", "expected"),
    [
        (600, UP, 40, KEPT),
        (600, UP, 40.01, BROKEN),
        (500, UP, 80, KEPT),
        (500.01, UP, 80, BROKEN),
        (819.99, UP, 41, BROKEN),
        (820, UP, 80, KEPT),
        (380.01, DOWN, 41, BROKEN),
        (380, DOWN, 80, KEPT),
    ],
)
def test_a_limit_holds_under_any_part_of_the_train(front_m, heading, speed_kmh, expected):
    assert Rig().run(100, front_m, speed_kmh, heading).broken() == expected


def test_a_brake_does_not_excuse_passing_a_limit_that_was_always_there():
    assert Rig().run(100, 600, 41, emergency_brake=True).broken() == BROKEN


def test_a_lasting_breach_is_one_violation_with_its_figures():
    (violation,) = Rig().run(8000, 600, 45).violations()
    assert violation.time_ms == 100
    assert "600.0 m" in violation.message
    assert "45.00 km/h, above the line's limit of 40 km/h" in violation.message


@pytest.mark.parametrize(
    ("node", "change", "front_m"),
    [
        ("lc", {"tsrs": (TSR,)}, 1200),
        ("cbi", {"raised_protection_zones": (3,)}, 2210),
        ("cbi", {"raised_speed_restrictions": (4,)}, 2510),
        ("zc", {"authority": place(1195)}, 1200),
    ],
)
@pytest.mark.parametrize(("unbraked_ms", "expected"), [(2500, KEPT), (2600, BROKEN)])
def test_a_sudden_restriction_demands_a_prompt_brake(node, change, front_m, unbraked_ms, expected):
    rig = Rig().settle()
    rig.change(node, **change)
    rig.run(unbraked_ms, front_m, 50).run(1000, front_m + 40, 50, emergency_brake=True)
    assert rig.broken() == expected


@pytest.mark.parametrize(("loss_kmh", "expected"), [(0.1, KEPT), (-0.1, BROKEN)])
def test_a_prompt_brake_excuses_only_while_it_slows_the_train(loss_kmh, expected):
    rig = Rig().settle()
    rig.change("lc", tsrs=(TSR,))
    for cycle in range(50):
        rig.run(100, 1200 + cycle, 50 - loss_kmh * cycle, emergency_brake=True)
    assert rig.broken() == expected


@pytest.mark.parametrize(
    ("sent", "fault", "waited_ms", "expected"),
    [
        (False, None, 300_400, KEPT),
        (False, None, 300_500, BROKEN),
        (True, "drop lc->end1.ccnv 90%", 20_000, KEPT),
        (True, "slide 10%", 20_000, BROKEN),
    ],
)
def test_a_tsr_that_cannot_have_arrived_binds_when_old_news_lapses(
    sent, fault, waited_ms, expected
):
    rig = Rig()
    rig.change("lc", tsrs=(TSR._replace(sent=sent),))
    if fault:
        rig.fault(fault)
    assert rig.run(waited_ms, 200, held=True).run(100, 1200, 50).broken() == expected


@pytest.mark.parametrize(
    ("front_m", "heading", "expected"),
    [(990, UP, KEPT), (990.01, UP, BROKEN), (1050, UP, BROKEN), (950, DOWN, KEPT)],
)
def test_the_train_stays_short_of_its_authority(front_m, heading, expected):
    rig = Rig()
    rig.change("zc", authority=place(990))
    assert rig.settle().run(100, front_m, 5, heading).broken() == expected


def test_an_extended_authority_gives_no_new_grace():
    rig = Rig()
    rig.change("zc", authority=place(990))
    rig.settle().change("zc", authority=place(1010))
    assert rig.run(100, 985, 5).run(100, 1011, 5).broken() == BROKEN


def test_a_shortened_authority_does_not_lift_the_one_before():
    rig = Rig()
    rig.change("zc", authority=place(990))
    rig.settle().change("zc", authority=place(980))
    assert rig.run(100, 985, 5).run(100, 991, 5).broken() == BROKEN


@pytest.mark.parametrize(
    ("cbi", "block_mode", "run_m", "expected"),
    [
        ({}, True, 9, KEPT),
        ({}, True, 11, BROKEN),
        ({}, False, 11, KEPT),
        ({"block_clear_signals": (7,)}, True, 60, KEPT),
        ({"clear_signals": (7,)}, True, 11, BROKEN),
        ({"established_overlaps": (7,)}, True, 39, KEPT),
        ({"established_overlaps": (7,)}, True, 41, BROKEN),
    ],
)
def test_a_restrictive_signal_stops_a_train_in_block_mode(cbi, block_mode, run_m, expected):
    rig = Rig()
    rig.change("cbi", **cbi)
    rig.settle().run(100 * (run_m + 1), 1490, 36, block_mode=block_mode)
    assert rig.broken() == expected


def rig_with_a_point():
    """Point 5 lies at 1000 m."""
    rig = Rig()
    first, second, third = rig.world.tracks
    first, second = first._replace(up=(Way(1, point=5),)), second._replace(down=(Way(0, point=5),))
    rig.world = rig.world._replace(tracks=(first, second, third))
    rig.change("cbi", normal_points=(5,))
    return rig.settle()


@pytest.mark.parametrize("block_mode", [False, True])
@pytest.mark.parametrize(("heading", "from_m"), [(UP, 960), (DOWN, 1040)])
@pytest.mark.parametrize(
    ("detected_ms", "unbraked_ms", "expected"),
    [(5000, 0, KEPT), (1700, 3300, KEPT), (0, 2400, KEPT), (0, 2700, BROKEN), (0, 5000, BROKEN)],
)
def test_a_point_that_loses_its_detection_ahead_demands_a_prompt_brake(
    block_mode, heading, from_m, detected_ms, unbraked_ms, expected
):
    """The train reaches it after 4 s."""
    rig, mode = rig_with_a_point(), {"heading": heading, "block_mode": block_mode}
    rig.run(100, from_m, **mode).run(detected_ms, from_m, 36, **mode)
    rig.change("cbi", normal_points=())
    rig.run(unbraked_ms, from_m + heading * detected_ms / 100, 36, **mode)
    gone_ms = detected_ms + unbraked_ms
    rig.run(5000 - gone_ms, from_m + heading * gone_ms / 100, 36, emergency_brake=True, **mode)
    assert rig.broken() == expected


def test_a_signal_that_the_train_itself_replaces_is_not_passed_at_danger():
    rig = Rig()
    rig.change("cbi", block_clear_signals=(7,))
    rig.settle().run(1500, 1490, 36, block_mode=True).change("cbi", block_clear_signals=())
    assert rig.run(8000, 1505, 36, block_mode=True).broken() == KEPT


@pytest.mark.parametrize(
    ("speed_kmh", "reverse", "unbraked_ms", "expected"),
    [
        (25.8, False, 5000, KEPT),
        (26, False, 500, KEPT),
        (26, False, 600, BROKEN),
        (5.8, True, 5000, KEPT),
        (6, True, 600, BROKEN),
    ],
)
def test_restricted_manual_brakes_on_its_own_limit(speed_kmh, reverse, unbraked_ms, expected):
    rig = Rig()
    rig.change("cbi", raised_protection_zones=(3,))
    mode = {"restricted_manual": True, "reverse": reverse}
    rig.settle().run(unbraked_ms, 2210, speed_kmh, **mode)
    assert rig.run(1000, 2250, speed_kmh, emergency_brake=True, **mode).broken() == expected


@pytest.mark.parametrize(("unbraked_ms", "expected"), [(400, KEPT), (500, BROKEN)])
def test_leaving_restricted_manual_above_a_limit_demands_a_prompt_brake(unbraked_ms, expected):
    rig = Rig()
    rig.change("cbi", raised_protection_zones=(3,))
    rig.settle().run(100, 2210, 20, restricted_manual=True).run(unbraked_ms, 2211, 20)
    assert rig.run(500, 2215, 20, emergency_brake=True).broken() == expected


def test_leaving_the_track_fails_in_every_mode():
    assert Rig().run(100, 200, 10, off_track=True, restricted_manual=True).broken() == BROKEN


@pytest.mark.parametrize(("front_m", "expected"), [(1299.9, KEPT), (1300.1, BROKEN)])
def test_the_train_does_not_touch_another(front_m, expected):
    rig = Rig()
    rig.change("zc", other_trains=(OtherTrain(place(1420), place(1300, DOWN)),))
    assert rig.settle().run(100, front_m, 5).broken() == expected
