"""A deadline runs from when the core in command could have known, however the news was kept."""

import pytest

from cpu_emul.layout import Bounds
from net.messages.desk import DeskReport, SpeedOrder
from net.messages.field import FieldReport
from net.messages.ground import LcReport, VersionReport
from net.messages.trackside import InterlockingStatus
from net.records import replace
from tests.atp_bench.monitor.line import WORLD
from tests.atp_bench.monitor.rig import Rig

TSRS = (SpeedOrder(2, 0, 1_000_000, 30),)
AT_END_1 = {("end1.cpu1", LcReport), ("end1.cpu2", LcReport)}
AT_END_2 = {("end2.cpu1", LcReport), ("end2.cpu2", LcReport)}
TWIN_LINK = ("end2.ccnv", "end1.ccnv")


def binds_after_ms(lost, orders, front_m, lossy=(), followed=1):
    """From the order, which is given as those frames stop, to the first violation of `limits`."""
    rig = Rig(world=replace(WORLD, bounds=Bounds(tsr_life_s=8))).settle().fault(lossy=lossy)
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
        # With no fault in its way, news has 5 s.
        ({LcReport}, (), 1, 5600),
        ({VersionReport, LcReport}, (), 1, 5600),
        # An LC that has not heard the desk for 3 s must not answer as if it had.
        ({DeskReport}, (), 1, 3600),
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
    ("lost", "after_ms"),
    [(set(), 600), ({("cbi", FieldReport)}, 3600), ({InterlockingStatus}, 5600)],
)
def test_a_zone_binds_when_each_link_has_told_of_it_or_has_expired(lost, after_ms):
    assert binds_after_ms(lost, {"raised_zones": (3,)}, 2250) == after_ms
