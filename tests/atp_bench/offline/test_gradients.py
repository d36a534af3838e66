import math

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from atp_runtime.data.track_objects import Descent
from atp_runtime.data.vital_data import read_vital_data
from net.vocabulary import Direction

DOWN_20_PERMIL = 197  # 9810 * 0.020 = 196.2, rounded up
UP_20_PERMIL = -170  # 196.2 / 1.15 = 170.6, rounded toward downhill


def slopes(*steps):
    return [{"from": f"{at} m", "slope": f"{slope} permil"} for at, slope in steps]


def blocks_of(site):
    return read_vital_data(site.vital_data).track_map.blocks


def test_a_descent_counts_from_the_front_entering_to_the_tail_leaving(line, build):
    line["tracks"][0]["gradients"] = slopes((0, 0), (500, -20), (700, 0))
    assert blocks_of(build(line))[1].up.descents == (
        Descent(0, 500_000, 0),
        Descent(500_000, 800_000, DOWN_20_PERMIL),
        Descent(800_000, 2_000_000, 0),
    )


def test_an_ascent_counts_only_while_the_whole_train_is_on_it(line, build):
    line["tracks"][0]["gradients"] = slopes((0, 0), (500, -20), (700, 0))
    assert blocks_of(build(line))[1].down.descents == (
        Descent(600_000, 2_000_000, 0),
        Descent(500_000, 600_000, UP_20_PERMIL),
        Descent(0, 500_000, 0),
    )


def test_the_tail_may_be_on_either_branch(fork, build):
    fork["tracks"][2]["gradients"] = slopes((2000, 0), (2030, 20))
    assert blocks_of(build(fork))[1].down.descents == (
        Descent(1_930_000, 2_000_000, DOWN_20_PERMIL),
        Descent(0, 1_930_000, 0),
    )


def test_a_slope_keeps_its_sense_across_a_pole(fork, build):
    for track in fork["tracks"][1:]:
        del track["up_end"]
    fork["joints"] = [{"ends": ["left.up", "right.up"]}]
    fork["tracks"][1]["gradients"] = slopes((2000, -20))
    descents = blocks_of(build(fork))[3].down.descents
    assert descents[0] == Descent(2_500_000 - 2_000_000 - 100_000, 500_000, DOWN_20_PERMIL)


@pytest.mark.parametrize(
    ("start", "end", "worst"),
    [
        (800, 836, DOWN_20_PERMIL),  # within the train and 65 m of uncertainty behind the entry
        (800, 835, 0),
        (1570, 1600, DOWN_20_PERMIL),  # 105 km/h for 2.36 s is 69 m, before any acceleration
        (1600, 1650, 0),
    ],
)
def test_the_worst_descent_looks_behind_and_ahead_of_the_block(line, build, start, end, worst):
    line["tracks"][0]["blocks"] = [{"from": f"{at} m"} for at in (0, 1000, 1500)]
    line["tracks"][0]["gradients"] = slopes((0, 0), (start, -20), (end, 0))
    assert blocks_of(build(line))[2].up.worst_descent_mm_s2 == worst


def test_grip_is_reduced_while_any_of_the_train_is_on_the_stretch(line, build):
    line["tracks"][0]["blocks"] = [{"from": "0 m"}, {"from": "650 m"}]
    line["tracks"][0]["reduced_grip"] = [{"from": "500 m", "to": "600 m"}]
    blocks = blocks_of(build(line))
    assert blocks[1].up.descents[-1] == Descent(500_000, 650_000, 0, reduced_grip=True)
    assert blocks[2].up.descents[0] == Descent(0, 50_000, 0, reduced_grip=True)
    assert blocks[1].down.descents[1] == Descent(400_000, 600_000, 0, reduced_grip=True)


@pytest.mark.parametrize("sign", [1, -1])
def test_a_slope_that_beats_the_guaranteed_brake_is_refused(line, build, refusal, sign):
    line["settings"]["supervision"] = {"eb_guaranteed_reduced_grip": "0.3 m/s2"}
    line["tracks"][0]["reduced_grip"] = [{"from": "500 m", "to": "600 m"}]
    line["tracks"][0]["gradients"] = slopes((0, sign * 30.4))
    build(line)
    line["tracks"][0]["gradients"] = slopes((0, sign * 30.5))
    assert "emergency brake of 0.3 m/s2 cannot overcome" in refusal(line)


@settings(max_examples=15, deadline=None, suppress_health_check=list(HealthCheck))
@given(
    changes=st.dictionaries(st.integers(1, 199), st.integers(-40, 40), max_size=25),
    joints=st.sets(st.integers(1, 199), max_size=25),
)
def test_every_descent_is_the_worst_slope_under_the_train(line, build, changes, joints):
    steps = sorted({0: 0, **{at * 10: slope for at, slope in changes.items()}}.items())
    line["tracks"][0]["gradients"] = slopes(*steps)
    line["tracks"][0]["blocks"] = [{"from": f"{at * 10} m"} for at in sorted({0, *joints})]
    slope_at = {at: [slope for low, slope in steps if low < at][-1] for at in range(5, 2000, 10)}
    for block in blocks_of(build(line)).values():
        for direction in Direction:
            for descent in block.heading(direction).descents:
                low, high = (
                    (block.chainage_mm + at) // 1000 for at in (descent.low_mm, descent.high_mm)
                )
                for front in range(low + 5, high, 10):
                    under = [front - direction * back for back in range(0, 101, 10)]
                    rise = min(slope_at[at] * direction for at in under if at in slope_at)
                    pull = -9.81 * rise / (1.15 if rise > 0 else 1)
                    assert descent.acceleration_mm_s2 == math.ceil(round(pull, 6))
