"""A deadline runs from when the core in command could have known, however the news was kept."""

import pytest

from cpu_emul.layout import Bounds
from net.messages.desk import DeskReport, SpeedOrder
from net.messages.field import FieldReport
from net.messages.ground import CbiVariantReport, LcReport, VersionReport, ZcReport
from net.messages.trackside import InterlockingStatus
from net.records import replace
from tests.atp_bench.monitor.line import WORLD
from tests.atp_bench.monitor.rig import Rig

TSRS = (SpeedOrder(2, 0, 1_000_000, 30),)
ZONE = {"raised_zones": (3,)}
AT_END_1 = {("end1.cpu1", LcReport), ("end1.cpu2", LcReport)}
AT_END_2 = {("end2.cpu1", LcReport), ("end2.cpu2", LcReport)}
TWIN_LINK = ("end2.ccnv", "end1.ccnv")


def binds_after_ms(lost, orders, front_m, lossy=(), followed=1, **faults):
    """From the order, which is given as those frames stop, to the first violation of `limits`."""
    rig = Rig(world=replace(WORLD, bounds=Bounds(tsr_life_s=8))).settle()
    rig.fault(lossy=lossy, **faults)
    rig.lost, rig.followed, given_ms = lost, followed, rig.time_ms
    rig.change("orders", **orders)
    for _ in range(100):
        rig.run(100, front_m, 50)
    return next(each.time_ms for each in rig.violations() if each.invariant == "limits") - given_ms


@pytest.mark.parametrize(
    ("lost", "lossy", "followed", "after_ms"),
    [
        (set(), (), 1, 600),
        (set(), [("lc", "end1.ccnv")], 1, 600),
        (AT_END_2, [("lc", "end2.ccnv")], 1, 600),
        # The other core's news must cross the train, once this one is a second behind.
        (AT_END_1, [("lc", "end1.ccnv")], 1, 2100),
        (AT_END_1, [("lc", "end1.ccnv"), TWIN_LINK], 2, 600),
        (AT_END_1, [("lc", "end1.ccnv"), TWIN_LINK], 1, 8500),
        ({LcReport}, [("lc", "end1.ccnv"), ("lc", "end2.ccnv")], 1, 8500),
        # With no fault in its way, a TSR has 2.5 s. One on the other core's way is not in it.
        ({LcReport}, (), 1, 3100),
        ({VersionReport, LcReport}, (), 1, 3100),
        ({LcReport}, [("lc", "end2.ccnv")], 1, 3100),
        # While a fault leaves only the way by the other core, it has 5 s.
        ({LcReport}, [("lc", "end1.ccnv")], 1, 5600),
        # An LC that has not heard the desk for 3 s must not answer as if it had.
        ({DeskReport}, [("train", "lc")], 1, 3600),
    ],
)
def test_a_tsr_binds_when_it_could_have_been_known(lost, lossy, followed, after_ms):
    assert binds_after_ms(lost, {"tsrs": TSRS}, 1200, lossy, followed) == after_ms


@pytest.mark.parametrize(
    ("lost", "party"), [({LcReport}, "lc"), ({LcReport, VersionReport}, "atp")]
)
def test_whoever_fell_silent_is_named(lost, party):
    rig = Rig().settle().change("orders", tsrs=TSRS)
    rig.lost = lost
    assert rig.settle().run(100, 1200, 50).blamed() == [("limits", party)]


@pytest.mark.parametrize("told_first", [True, False])
def test_a_silent_lc_is_not_named_for_a_tsr_that_a_core_has_been_told(told_first):
    rig = Rig().settle().change("orders", tsrs=TSRS)
    if told_first:
        rig.settle().lost = {LcReport}
    else:
        rig.lost = {("end1.cpu1", LcReport), ("end1.cpu2", LcReport)}
    assert rig.settle().run(100, 1200, 50).blamed() == [("limits", "atp")]


@pytest.mark.parametrize(
    ("lost", "lossy", "after_ms"),
    [
        (set(), (), 600),
        ({("cbi", FieldReport)}, [("train", "cbi")], 3600),
        ({InterlockingStatus}, [("cbi", "zc")], 5600),
        # With no fault in its way, it has 2 s.
        ({("cbi", FieldReport)}, (), 2600),
        ({InterlockingStatus}, (), 2600),
        ({InterlockingStatus}, [("lc", "end1.ccnv")], 2600),
    ],
)
def test_a_zone_binds_when_each_link_has_told_of_it_or_has_expired(lost, lossy, after_ms):
    assert binds_after_ms(lost, ZONE, 2250, lossy) == after_ms


def test_a_slight_fault_on_the_direct_way_gives_news_5_s():
    slowed = frozenset({("lc", "end1.ccnv")})
    assert binds_after_ms({LcReport}, {"tsrs": TSRS}, 1200, slowed=slowed) == 5600


@pytest.mark.parametrize(("healed_ms", "after_ms"), [(0, 5600), (1000, 4600), (4000, 3100)])
def test_a_way_has_5_s_to_recover_from_a_fault(healed_ms, after_ms):
    rig = Rig().settle().fault(down=["lc"]).run(1000, 200).fault().run(healed_ms, 200)
    rig.lost, given_ms = {LcReport}, rig.time_ms
    rig.change("orders", tsrs=TSRS)
    for _ in range(70):
        rig.run(100, 1200, 50)
    assert rig.violations()[0].time_ms - given_ms == after_ms


@pytest.mark.parametrize(("over_ms", "broken"), [(-100, False), (0, False), (100, True)])
@pytest.mark.parametrize(
    ("silent", "orders", "front_m", "block_mode", "bounds", "due_ms"),
    [
        (ZcReport, ZONE, 2250, False, Bounds(), 2500),
        (CbiVariantReport, ZONE, 2250, True, Bounds(), 2500),
        (LcReport, {"tsrs": TSRS}, 1200, False, Bounds(), 3000),
        (ZcReport, ZONE, 2250, False, Bounds(notice_s=3), 3500),
        (LcReport, {"tsrs": TSRS}, 1200, False, Bounds(tsr_notice_s=7), 7500),
    ],
)
def test_equipment_that_is_slow_of_its_own_accord_has_the_notice_and_500_ms(
    silent, orders, front_m, block_mode, bounds, due_ms, over_ms, broken
):
    rig = Rig(world=replace(WORLD, bounds=bounds)).settle().change("orders", **orders)
    rig.lost = {silent}
    for _ in range((due_ms + over_ms) // 100):
        rig.run(100, front_m, 50, block_mode=block_mode)
    for speed_kmh in (49, 48, 47):
        rig.run(100, front_m, speed_kmh, block_mode=block_mode, emergency_brake=True)
    assert ("limits" in rig.broken()) is broken
