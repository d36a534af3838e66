import json
from math import sqrt

import pytest

from atp_bench.run.unrecorded import unrecorded_run
from atp_bench.scenario.file import plain_scenario
from atp_bench.scenario.scenario import Departure
from tests.system.bench import atp
from tests.system.two_trains import level_line

pytestmark = pytest.mark.slow

DWELL_S = 30
LENGTH_M, SPACING_M = 118.6, 20
ACCELERATION_M_S2 = (300 - 4) / (278 * 1.06)
DOORS_S = 6
"""To be enabled, and to close."""
REPORTS_S = 1.7


def headway_from_physics_s(speed_m_s):
    """A follower at that speed must see free track as far as it could need to stop.

    It first needs the platform when that reaches the tail of the train that stands there. It
    needs each further metre later, and the other frees it later: the worst lag is the headway.
    """
    braking_m_s2 = 0.77
    worst_s = 0
    for tenth in range(1, round(10 * speed_m_s) + 1):
        now_m_s = tenth / 10
        arrives_in_s, short_m = now_m_s / braking_m_s2, now_m_s**2 / (2 * braking_m_s2)
        # The ATP reads the speed 15 % high, allows 1.66 s of traction and 0.7 s of coasting, and
        # counts on 0.9 m/s2. The ATO keeps 2.1 s before that.
        read_m_s = 1.15 * now_m_s
        needs_m = read_m_s * (2.1 + 1.66 + 0.7) + (read_m_s + 1.1 * 1.66) ** 2 / (2 * 0.9)
        to_clear_m = needs_m - short_m + LENGTH_M + SPACING_M
        clearing_s = sqrt(2 * to_clear_m / ACCELERATION_M_S2)
        worst_s = max(worst_s, arrives_in_s + DWELL_S + DOORS_S + clearing_s + REPORTS_S)
    return worst_s


def journeys(project, headway_s):
    """The time that each train takes to the last stop, and the first one's top speed."""
    scenario = plain_scenario()._replace(
        project=project, trains=(Departure(),) * 2, headway_ms=round(headway_s * 10) * 100
    )
    taken_s, top_kmh = {}, 0
    with unrecorded_run(scenario) as run:
        while len(taken_s) < 2:
            run.advance()
            top_kmh = max(top_kmh, run.account.train.speed_kmh)
            for each in run.ledger.accounts:
                if each.train and each.train.stops_served == 2:
                    taken_s.setdefault(each.number, (run.time_ms - each.entered_ms) / 1000)
        assert run.monitor.violations == run.ledger.brakes == []
    return taken_s[1], taken_s[2], top_kmh / 3.6


def test_on_a_level_line_it_is_what_physics_gives_and_the_least_that_slows_nobody(tmp_path):
    project = level_line(tmp_path, [0, 900, 1500], limit_kmh=70, dwell_s=DWELL_S)
    found = json.loads(atp("headway", "--project", project, "--json").stdout)
    headway_s, parts_s = found["headway_s"], found["parts_s"]

    first_s, second_s, speed_m_s = journeys(project, headway_s)
    assert second_s == pytest.approx(first_s, abs=0.7)
    assert headway_s == pytest.approx(headway_from_physics_s(speed_m_s), rel=0.1)
    first_s, second_s, _ = journeys(project, 0.9 * headway_s)
    assert second_s > first_s + 1

    assert found["bottleneck"] == "P900"
    assert sum(parts_s.values()) == pytest.approx(headway_s)
    assert DWELL_S < parts_s["dwell"] < DWELL_S + 10
    assert min(parts_s.values()) > 0
