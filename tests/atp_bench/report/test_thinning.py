import random
from itertools import pairwise

from hypothesis import given
from hypothesis import strategies as st

from atp_bench.report.thinning import Curve, Lane, Point, State

CALM, GRAVE = State(0, "calm"), State(1, "grave")


def thinned(values, most_buckets):
    curve = Curve(most_buckets)
    for cycle, value in enumerate(values):
        curve.add(Point(cycle * 100, value))
    return curve.points


def test_a_short_curve_keeps_every_point():
    assert [point.value for point in thinned([3, 1, None, 2], 4)] == [3, 1, None, 2]


@given(st.lists(st.none() | st.integers(-99, 99), min_size=1, max_size=200), st.integers(2, 16))
def test_near_each_value_one_as_high_and_one_as_low_is_kept_and_near_each_gap_a_gap(values, most):
    points = thinned(values, most)
    assert len(points) <= 3 * most
    assert points == sorted(points, key=lambda point: point.time_ms)
    reach_ms = 2 * len(values) * 100 / most
    for cycle, value in enumerate(values):
        near = [each.value for each in points if abs(each.time_ms - cycle * 100) <= reach_ms]
        numbers = [each for each in near if each is not None]
        assert None in near if value is None else min(numbers) <= value <= max(numbers)


def test_a_crowded_lane_stays_small_and_whole_and_hides_no_grave_moment():
    chance, lane, grave_ms = random.Random(1), Lane(50), []
    for time_ms in range(0, 2_000_000, 100):
        is_grave = chance.random() < 0.03 and not 500_000 < time_ms < 1_500_000
        grave_ms += [time_ms] * is_grave
        lane.mark(time_ms, time_ms + 100, GRAVE if is_grave else CALM)
        assert len(lane.spans) <= 50
    assert all(before.to_ms == after.from_ms for before, after in pairwise(lane.spans))

    def state_at(time_ms):
        return next(span.state for span in lane.spans if span.from_ms <= time_ms < span.to_ms)

    assert {state_at(time_ms) for time_ms in grave_ms} == {GRAVE}
    assert state_at(1_000_000) == CALM
