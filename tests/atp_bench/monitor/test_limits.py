import pytest

from net.messages.desk import SpeedOrder
from net.messages.ground import LcReport
from net.messages.rbc import Overlap
from net.records import replace
from tests.atp_bench.monitor.line import DOWN, UP
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], ["limits"]
TSR = SpeedOrder(2, 0, 1_000_000, 30)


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
    ("orders", "front_m"),
    [({"tsrs": (TSR,)}, 1200), ({"raised_zones": (3,)}, 2210), ({"raised_bsrs": (4,)}, 2510)],
)
@pytest.mark.parametrize("block_mode", [False, True])
@pytest.mark.parametrize(("unbraked_ms", "expected"), [(500, KEPT), (600, BROKEN)])
def test_a_sudden_restriction_demands_a_prompt_brake(
    orders, front_m, block_mode, unbraked_ms, expected
):
    rig = Rig().settle().change("orders", **orders)
    rig.run(unbraked_ms, front_m, 50, block_mode=block_mode)
    rig.run(1000, front_m + 40, 50, emergency_brake=True, block_mode=block_mode)
    assert rig.broken() == expected


@pytest.mark.parametrize(("loss_kmh", "expected"), [(0.1, KEPT), (-0.1, BROKEN)])
def test_a_prompt_brake_excuses_only_while_it_slows_the_train(loss_kmh, expected):
    rig = Rig().settle().change("orders", tsrs=(TSR,))
    for cycle in range(50):
        rig.run(100, 1200 + cycle, 50 - loss_kmh * cycle, emergency_brake=True)
    assert rig.broken() == expected


def test_a_tsr_that_the_lc_has_forgotten_still_binds_and_the_lc_is_named():
    rig = Rig().change("orders", tsrs=(TSR,))
    rig.said[LcReport] = {"tsrs": ()}
    assert rig.settle().run(100, 1200, 50).blamed() == [("authority", "lc"), ("limits", "lc")]


@pytest.mark.parametrize(("speed_kmh", "expected"), [(25, KEPT), (25.1, BROKEN)])
def test_a_train_that_gets_no_list_keeps_to_the_default_limit(speed_kmh, expected):
    rig = Rig().settle().change("orders", tsrs=(replace(TSR, speed_kmh=10),))
    rig.fault(upset=["lc"]).said[LcReport] = {"tsrs": None}
    assert rig.settle().run(100, 1200, speed_kmh).broken() == expected


def rig_with_authority(end_m):
    rig = Rig()
    rig.authority_m = end_m
    return rig.settle()


@pytest.mark.parametrize(
    ("front_m", "heading", "expected"),
    [(990, UP, KEPT), (990.01, UP, BROKEN), (1050, UP, BROKEN), (950, DOWN, KEPT)],
)
def test_the_train_stays_short_of_its_authority(front_m, heading, expected):
    assert rig_with_authority(990).run(100, front_m, 5, heading).broken() == expected


@pytest.mark.parametrize(("unbraked_ms", "expected"), [(500, KEPT), (600, BROKEN)])
def test_a_shortened_authority_demands_a_prompt_brake(unbraked_ms, expected):
    rig = rig_with_authority(1400)
    rig.authority_m = 1195
    rig.run(unbraked_ms, 1200, 50).run(1000, 1240, 50, emergency_brake=True)
    assert rig.broken() == expected


@pytest.mark.parametrize(("end_m", "front_m"), [(1010, 1011), (980, 991)])
def test_a_new_authority_gives_no_grace_beyond_the_one_before(end_m, front_m):
    rig = rig_with_authority(990)
    rig.authority_m = end_m
    assert rig.run(100, 975, 5).run(100, front_m, 5).broken()[:1] == BROKEN


@pytest.mark.parametrize(
    ("lamps", "overlaps", "block_mode", "run_m", "breached"),
    [
        ((), (), True, 9, False),
        ((), (), True, 11, True),
        ((), (), False, 11, True),
        ((), (7,), False, 11, True),
        (("clear_signals",), (), False, 60, False),
        (("clear_signals",), (), True, 11, True),
        (("block_clear_signals",), (), True, 60, False),
        ((), (7,), True, 39, False),
        ((), (7,), True, 41, True),
    ],
)
def test_a_signal_at_danger_stops_the_train(lamps, overlaps, block_mode, run_m, breached):
    rig = Rig().change("lineside", **{"clear_signals": ()} | dict.fromkeys(lamps, (7,)))
    rig.change("cbi", established_overlaps=overlaps).settle(1490)
    found = rig.run(100 * (run_m + 1), 1490, 36, block_mode=block_mode).found("limits")
    assert ("at danger" in found) is breached is bool(found)


@pytest.mark.parametrize(("authority_m", "party"), [(1500, "atp"), (1900, "zc")])
def test_the_zc_answers_for_an_authority_out_of_an_overlap(authority_m, party):
    rig = Rig().change("lineside", clear_signals=()).change("orders", gives_overlaps=True)
    rig.authority_m, rig.overlap = 1500, Overlap(2, 500_000, 30_000)
    rig.change("cbi", established_overlaps=(7,)).settle(1490).run(2000, 1490, 36)
    rig.authority_m = authority_m
    assert set(rig.run(2200, 1510, 36).blamed()) == {("limits", party)}


def test_a_held_signal_is_at_danger_whatever_its_lamp_shows():
    rig = Rig().change("orders", held_signals=(7,)).settle(1490)
    assert "at danger" in rig.run(1200, 1490, 36).found("limits")


@pytest.mark.parametrize(
    ("red_ms", "loss_kmh", "expected"),
    [
        (1700, 0, []),
        (2000, 0, [("limits", "driver")]),
        (9000, 1, []),
        (12_000, 1, [("limits", "driver")]),
    ],
)
def test_on_sight_the_driver_stops_at_a_red_lamp_if_he_can(red_ms, loss_kmh, expected):
    rig = Rig().settle().change("lineside", clear_signals=())
    rig.authority_m = None
    rig.run(red_ms, 1499).run(100, 1499.5, 20, restricted_manual=True)
    assert rig.run(100, 1500.1, 20 - loss_kmh, restricted_manual=True).blamed() == expected


@pytest.mark.parametrize("block_mode", [False, True])
@pytest.mark.parametrize(("heading", "from_m"), [(UP, 1980), (DOWN, 2020)])
@pytest.mark.parametrize(
    ("detected_ms", "unbraked_ms", "breached"),
    [(3000, 0, False), (1700, 1300, False), (0, 500, False), (0, 600, True), (0, 3000, True)],
)
def test_a_point_that_loses_its_detection_ahead_demands_a_prompt_brake(
    block_mode, heading, from_m, detected_ms, unbraked_ms, breached
):
    """The train reaches it after 2 s."""
    rig, mode = Rig().settle(), {"heading": heading, "block_mode": block_mode}
    rig.run(100, from_m, **mode).run(detected_ms, from_m, 36, **mode)
    rig.change("lineside", undetected_points=(5,))
    rig.run(unbraked_ms, from_m + heading * detected_ms / 100, 36, **mode)
    gone_ms = detected_ms + unbraked_ms
    rig.run(3000 - gone_ms, from_m + heading * gone_ms / 100, 36, emergency_brake=True, **mode)
    assert ("undetected" in rig.found("limits")) is breached


def test_a_signal_that_the_train_itself_replaces_is_not_passed_at_danger():
    rig = Rig().change("lineside", block_clear_signals=(7,)).settle()
    rig.run(1500, 1490, 36, block_mode=True).change("lineside", block_clear_signals=())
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
    rig.change("orders", raised_zones=(3,))
    mode = {"restricted_manual": True, "reverse": reverse}
    rig.settle().run(unbraked_ms, 2210, speed_kmh, **mode)
    assert rig.run(1000, 2250, speed_kmh, emergency_brake=True, **mode).broken() == expected


@pytest.mark.parametrize(("unbraked_ms", "expected"), [(400, KEPT), (500, BROKEN)])
def test_leaving_restricted_manual_above_a_limit_demands_a_prompt_brake(unbraked_ms, expected):
    rig = Rig()
    rig.change("orders", raised_zones=(3,))
    rig.settle().run(100, 2210, 20, restricted_manual=True).run(unbraked_ms, 2211, 20)
    assert rig.run(500, 2215, 20, emergency_brake=True).broken() == expected


def test_leaving_the_track_fails_in_every_mode():
    assert Rig().run(100, 200, 10, off_track=True, restricted_manual=True).broken() == BROKEN
