"""ETCS's promises under a limit of 40 km/h. One cog a cycle is 0.9 km/h."""

import pytest

from net.messages.rbc import BlockPart, OrderKind, Overlap, RbcOrder, RbcReply, ReplyKind
from net.ports import Out
from tests.atp_bench.monitor.rig import Rig

RELEASED = {"wires_1": Out.ZVRD, "wires_2": Out.ZVRD}


@pytest.mark.parametrize(
    ("speed_kmh", "brakes", "duration_ms", "words"),
    [
        (46.39, RELEASED, 3000, ""),
        (46.41, RELEASED, 500, ""),
        (46.41, RELEASED, 600, "no prompt service brake"),
        (48.39, {}, 3000, ""),
        (48.41, {}, 500, ""),
        (48.41, {}, 600, "no prompt emergency brake"),
        # Full traction, 1.5 m/s2, for the 1.5 s until the cut-off adds 8.1 km/h.
        (56.49, {"emergency_brake": True}, 1000, ""),
        (56.51, {"emergency_brake": True}, 100, "above the line's limit of 40 km/h."),
    ],
)
def test_each_brake_is_due_at_its_margin(speed_kmh, brakes, duration_ms, words):
    found = Rig(etcs=True).run(duration_ms, 600, speed_kmh, **brakes).found("limits")
    assert words in found
    assert bool(words) == bool(found)


def test_the_supervised_location_and_closed_track_have_no_margin():
    beyond, closed = Rig(etcs=True), Rig(etcs=True).change("orders", raised_zones=(3,))
    beyond.authority_m = 1195
    assert "past the end of its authority" in beyond.settle().run(100, 1195.01, 1).found("limits")
    assert "protection zone 3" in closed.settle().run(100, 2210, 1).found("limits")


@pytest.mark.parametrize(("front_m", "breached"), [(1224.9, False), (1225.1, True)])
def test_an_overlap_moves_the_supervised_location(front_m, breached):
    rig = Rig(etcs=True)
    rig.authority_m, rig.overlap = 1195, Overlap(2, 195_000, 30_000)
    assert bool(rig.settle().run(100, front_m, 1).found("limits")) is breached


@pytest.mark.parametrize(("speed_kmh", "breached"), [(36.39, False), (36.41, True)])
def test_an_on_sight_area_is_a_limit_of_30_km_h(speed_kmh, breached):
    rig = Rig(etcs=True).change("orders", on_sight=(BlockPart(1, 599_000, 650_000),))
    found = rig.settle().run(600, 600, speed_kmh, **RELEASED).found("limits")
    assert ("above the on-sight area of 30 km/h" in found) is breached is bool(found)


@pytest.mark.parametrize(("duration_ms", "breached"), [(1400, False), (1500, True)])
def test_a_timer_that_has_run_out_demands_the_brake(duration_ms, breached):
    rig = Rig(etcs=True).settle()
    rig.change("orders", lapses_at_ms=rig.time_ms + 11_000)
    found = rig.run(10_000, 600).run(duration_ms, 600, 10).found("limits")
    assert ("past the time of its authority" in found) is breached is bool(found)


@pytest.mark.parametrize(("unbraked_ms", "expected"), [(500, []), (600, ["limits"])])
def test_an_unconditional_stop_demands_the_brake(unbraked_ms, expected):
    rig = Rig(etcs=True).settle()
    rig.change("orders", rbc_orders=(RbcOrder(OrderKind.UNCONDITIONAL_STOP, 0),))
    assert (
        rig.run(unbraked_ms, 200, 30).run(500, 205, 30, emergency_brake=True).broken() == expected
    )


@pytest.mark.parametrize(
    ("kind", "reply", "from_m", "expected"),
    [
        (OrderKind.CONDITIONAL_STOP, ReplyKind.STOP_ACKNOWLEDGED, 290, ["limits"]),
        (OrderKind.CONDITIONAL_STOP, ReplyKind.STOP_ACKNOWLEDGED, 301, []),
        (OrderKind.SHORTEN_AUTHORITY, ReplyKind.SHORTENING_GRANTED, 290, ["limits"]),
        (OrderKind.SHORTEN_AUTHORITY, ReplyKind.SHORTENING_REJECTED, 290, []),
    ],
)
def test_a_place_of_stop_binds_unless_passed_or_refused(kind, reply, from_m, expected):
    rig = (
        Rig(etcs=True).settle(from_m).change("orders", rbc_orders=(RbcOrder(kind, 1, 1, 300_000),))
    )
    rig.replies = (RbcReply(reply, 1),)
    assert rig.run(2000, from_m, 36).broken() == expected
