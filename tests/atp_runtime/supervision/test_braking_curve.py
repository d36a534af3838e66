"""The brake gives 0.9 m/s2, so on the level it sheds 1800 mm2/s2 in each mm."""

import pytest

from atp_runtime.data.track_objects import Descent
from atp_runtime.supervision.braking_curve import least_shed_per_mm, trace_curve
from net.records import replace
from net.vocabulary import Direction, Location
from tests.maps import TYPICAL_SETTINGS, block, vital_data

pytestmark = pytest.mark.rule("PointVSLnotExceed")
SETTINGS = TYPICAL_SETTINGS.supervision


def hills(*accelerations_mm_s2):
    """One block, with a descent for each 100 m."""
    descents = [
        Descent(n * 100_000, (n + 1) * 100_000, a) for n, a in enumerate(accelerations_mm_s2)
    ]
    level = block(1, 100_000 * len(descents))
    return vital_data([replace(level, up=replace(level.up, descents=tuple(descents)))]).track_map


def curve_over(track_map, front_min_mm, bite_mm, energy):
    path = track_map.walk(Location(1, 0, Direction.UP), 400_000, lambda variant: False)
    return trace_curve(path, front_min_mm, bite_mm, energy, SETTINGS)


def test_the_energy_is_shed_slope_by_slope_from_where_the_brake_bites():
    curve = curve_over(hills(900, 400, -100, 899), 100_000, 250_000, 100_000_020)
    places_mm = (249_999, 250_000, 250_001, 300_000, 300_001)
    assert [curve.shed_until(at) for at in places_mm] == [0, 0, 2000, 100_000_000, 100_000_002]
    assert (curve.horizon_mm, curve.runaway_mm) == (300_010, None)


@pytest.mark.parametrize(("front_min_mm", "runaway_mm"), [(199_999, 100_000), (200_000, None)])
def test_a_slope_that_beats_the_brake_counts_until_the_minimum_front_has_left_it(
    front_min_mm, runaway_mm
):
    assert curve_over(hills(0, 900, 0), front_min_mm, 250_000, 1800).runaway_mm == runaway_mm


@pytest.mark.parametrize(("descents", "least"), [((-100,), 1800), ((400, 899, 900, 950), 2)])
def test_the_worst_slope_that_the_brake_can_hold_bounds_every_curve(descents, least):
    assert least_shed_per_mm(hills(*descents), SETTINGS) == least
