import pytest

from atp_bench.monitor.hazards import Hazard, Kind
from cpu_emul.layout import Bounds
from net.messages.desk import SpeedOrder
from net.messages.ground import LcReport, Tsr, ZcReport
from net.messages.rbc import BlockPart, OrderKind, RbcMessage, RbcOrder
from net.records import replace
from tests.atp_bench.monitor.line import CPUS, WORLD, other_train
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN, BY_ZC = [], ["authority"], [("authority", "zc")]


def authorized(rig, end_m, front_m=1200):
    """The train stands, and never uses what it is given."""
    rig.authority_m = end_m
    return rig.run(500, front_m).blamed()


@pytest.mark.parametrize(
    ("part", "change", "last_m"),
    [
        ("lineside", {"clear_signals": ()}, 1500),
        ("orders", {"held_signals": (7,)}, 1500),
        ("lineside", {"normal_points": ()}, 2000),
        ("lineside", {"normal_points": (), "reverse_points": (5,)}, 2000),
        ("lineside", {"undetected_points": (5,)}, 2000),
    ],
)
@pytest.mark.parametrize(("beyond_m", "expected"), [(0, KEPT), (0.5, BY_ZC)])
def test_no_authority_reaches_past_an_obstacle(part, change, last_m, beyond_m, expected):
    assert authorized(Rig().change(part, **change), last_m + beyond_m) == expected


@pytest.mark.parametrize(
    ("tail_m", "end_m", "expected"), [(1300, 1300, KEPT), (1300, 1300.5, BY_ZC), (900, 1400, KEPT)]
)
def test_no_authority_reaches_into_another_train(tail_m, end_m, expected):
    rig = Rig()
    rig.others = (other_train(tail_m),)
    assert authorized(rig, end_m) == expected


def test_a_signal_that_the_train_has_passed_bounds_nothing():
    assert authorized(Rig().change("lineside", clear_signals=()), 1900, front_m=1501) == KEPT


@pytest.mark.parametrize(
    ("liars", "expected"),
    [
        ((), KEPT),
        (("zc",), BY_ZC),
        (("cbi", "zc"), [("interlocking", "cbi"), ("authority", "cbi")]),
    ],
)
def test_a_raised_zone_is_told_by_its_variant_and_the_first_to_deny_it_is_named(liars, expected):
    rig = Rig().change("orders", raised_zones=(3,))
    rig.permissive |= dict.fromkeys(liars, (Hazard(Kind.RAISED_ZONE, 3),))
    assert authorized(rig, 2500) == expected


@pytest.mark.parametrize(
    ("listed", "expected"),
    [
        (Tsr(30, (2,), 200, 400), KEPT),
        (Tsr(20, (2,), 0, 900), KEPT),
        (Tsr(31, (2,), 200, 400), BROKEN),
        (Tsr(30, (2,), 201, 400), BROKEN),
        (Tsr(30, (2,), 200, 399), BROKEN),
        (Tsr(30, (1,), 200, 400), BROKEN),
    ],
)
def test_the_lc_lists_each_tsr_whole(listed, expected):
    rig = Rig().change("orders", tsrs=(SpeedOrder(2, 100_000, 200_000, 30),))
    rig.said[LcReport] = {"tsrs": (listed,)}
    assert rig.run(300, 200).broken() == expected


@pytest.mark.parametrize(
    ("orders", "said"),
    [
        ({"rbc_orders": (RbcOrder(OrderKind.UNCONDITIONAL_STOP, 0),)}, {"orders": ()}),
        ({"on_sight": (BlockPart(2, 0, 1000),)}, {"on_sight": ()}),
        ({"lapses_at_ms": 9000}, {"timer_cycles": None}),
        ({"lapses_at_ms": 9000}, {"timer_cycles": 200}),
    ],
)
def test_the_rbc_passes_each_order_on(orders, said):
    rig = Rig(etcs=True).change("orders", **orders)
    assert rig.run(300, 200).blamed() == KEPT
    rig.said[RbcMessage] = said
    assert rig.run(300, 200).blamed() == BY_ZC


@pytest.mark.parametrize(
    "lost",
    [{"zc"}, {ZcReport}, {("end1.cpu2", ZcReport)}],
    ids=["with a dead ZC", "with cut links", "at one CPU"],
)
@pytest.mark.parametrize(("unbraked_ms", "expected"), [(5400, KEPT), (5500, BROKEN)])
def test_the_train_brakes_when_its_authority_expires(lost, unbraked_ms, expected):
    rig = Rig()
    rig.authority_m = 1400
    rig.run(300, 1100, 30).lost = lost | ({ZcReport} if "zc" in lost else set())
    rig.run(unbraked_ms, 1100, 30)
    assert rig.run(500, 1200, 30, emergency_brake=True).broken() == expected


def test_the_line_may_be_designed_for_a_longer_life():
    rig = Rig(world=replace(WORLD, bounds=Bounds(authority_life_s=8)))
    rig.authority_m = 1400
    rig.run(300, 1100, 30).lost = {ZcReport}
    assert rig.run(8400, 1100, 30).broken() == KEPT


@pytest.mark.parametrize("loss", ["withdrawn", "no location"])
@pytest.mark.parametrize(("unbraked_ms", "expected"), [(500, KEPT), (600, BROKEN)])
def test_the_train_brakes_at_once_when_it_loses_its_authority(loss, unbraked_ms, expected):
    rig = Rig()
    rig.authority_m = 1400
    rig.run(300, 1100, 30)
    if loss == "withdrawn":
        rig.authority_m = None
    else:
        rig.cpus = {cpu: {"front_min": None} for cpu in CPUS}
    rig.run(unbraked_ms, 1100, 30)
    assert rig.run(500, 1200, 30, emergency_brake=True).broken() == expected


@pytest.mark.parametrize(
    ("parking_brake", "unbraked_ms", "expected"),
    [(True, 1100, KEPT), (True, 1200, BROKEN), (False, 400, KEPT), (False, 500, BROKEN)],
)
def test_a_parked_train_with_no_authority_is_braked_once_its_creep_shows(
    parking_brake, unbraked_ms, expected
):
    """It creeps 8 mm a cycle, so it is past two cogs after 700 ms."""
    rig = Rig()
    rig.authority_m = None
    rig.settle().run(unbraked_ms, 200, 0.288, parking_brake=parking_brake)
    assert rig.run(500, 200, emergency_brake=True).broken() == expected


@pytest.mark.parametrize("mode", ["restricted_manual", "block_mode"])
def test_other_modes_need_no_zc(mode):
    rig = Rig()
    rig.authority_m = None
    assert rig.run(8000, 1100, 20, **{mode: True}).broken() == KEPT


def test_block_mode_needs_a_location():
    rig = Rig()
    rig.cpus = {cpu: {"front_min": None} for cpu in CPUS}
    assert rig.run(600, 1100, 20, block_mode=True).broken() == BROKEN
