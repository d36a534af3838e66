"""ETCS's promises under a limit of 40 km/h. One cog a cycle is 0.9 km/h."""

import pytest

from atp_bench.monitor.ceilings import EtcsCeilings
from atp_bench.monitor.monitor import Monitor
from net.messages.rbc import BlockPart
from net.ports import Out
from tests.atp_bench.monitor.rig import WORLD, Rig, place

RELEASED = {"wires_1": Out.ZVRD, "wires_2": Out.ZVRD}


def breaches(rig):
    monitor = Monitor(WORLD, False, ceilings=EtcsCeilings)
    for node, sample in rig.samples:
        monitor.observe(node, sample)
    monitor.finish(rig.time_ms)
    return " ".join(each.message for each in monitor.violations if each.invariant == "limits")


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
    found = breaches(Rig().run(duration_ms, 600, speed_kmh, **brakes))
    assert words in found
    assert bool(words) == bool(found)


def test_the_supervised_location_and_closed_track_have_no_margin():
    beyond, closed = Rig(), Rig()
    beyond.change("zc", authority=place(1195))
    closed.change("cbi", raised_protection_zones=(3,))
    assert "past the end of its authority" in breaches(beyond.settle().run(100, 1195.01, 1))
    assert "protection zone 3" in breaches(closed.settle().run(100, 2210, 1))


@pytest.mark.parametrize(("speed_kmh", "breached"), [(36.39, False), (36.41, True)])
def test_an_on_sight_area_is_a_limit_of_30_km_h(speed_kmh, breached):
    rig, there = Rig(), place(600)
    low_mm = round(there.abscissa_m * 1000) - 1000
    rig.change("zc", on_sight=(BlockPart(there.block, low_mm, low_mm + 50_000),))
    found = breaches(rig.settle().run(600, 600, speed_kmh, **RELEASED))
    assert ("above the on-sight limit of 30 km/h" in found) is breached is bool(found)


@pytest.mark.parametrize(("duration_ms", "breached"), [(1400, False), (1500, True)])
def test_a_timer_that_has_run_out_demands_the_brake(duration_ms, breached):
    rig = Rig().settle()
    rig.change("zc", lapses_at_ms=rig.time_ms + 11_000)
    found = breaches(rig.run(10_000, 600).run(duration_ms, 600, 10))
    assert ("past the time of its authority" in found) is breached is bool(found)
