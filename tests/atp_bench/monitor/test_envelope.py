import pytest

from tests.atp_bench.monitor.line import DOWN, UP, location
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], ["envelope"]


def envelope(front=(995, 1005), rear=(885, 875), heading=UP):
    return {
        "front_end": 1 if heading is UP else 2,
        "front_min": location(front[0], heading),
        "front_max": location(front[1], heading),
        "rear_min": location(rear[0], heading.opposite),
        "rear_max": location(rear[1], heading.opposite),
    }


def core_says(**fields):
    rig = Rig()
    rig.cpus["end2.cpu1"] = rig.cpus["end2.cpu2"] = fields
    return rig


@pytest.mark.parametrize(
    ("front_m", "expected"), [(994.99, BROKEN), (995, KEPT), (1005, KEPT), (1005.01, BROKEN)]
)
def test_the_front_lies_in_its_bounds_across_a_block_joint(front_m, expected):
    assert core_says(**envelope(rear=(900, 850))).run(100, front_m).broken() == expected


@pytest.mark.parametrize(
    ("front_m", "expected"), [(994.99, BROKEN), (995, KEPT), (1005, KEPT), (1005.01, BROKEN)]
)
def test_the_rear_lies_in_its_bounds(front_m, expected):
    assert core_says(**envelope(front=(950, 1050))).run(100, front_m).broken() == expected


def test_end_2_may_lead():
    rig = core_says(**envelope((885, 875), (995, 1005), DOWN))
    assert rig.run(100, 880, heading=DOWN).broken() == KEPT


def test_an_envelope_that_faces_the_wrong_way_fails():
    wrong = {"front_min": location(995, DOWN), "front_max": location(1005, DOWN)}
    assert core_says(**envelope() | wrong).run(100, 1000).broken() == BROKEN


def test_one_corrupted_cpu_is_not_a_core():
    rig = core_says(**envelope(), speed_max_kmh=51)
    rig.cpus["end2.cpu2"] = envelope(front=(100, 110)) | {"speed_max_kmh": 0}
    assert rig.run(100, 1000, 50).broken() == KEPT


@pytest.mark.parametrize(("maximum_kmh", "expected"), [(49.11, KEPT), (49.09, BROKEN)])
def test_the_maximum_speed_is_at_most_a_cog_a_cycle_short(maximum_kmh, expected):
    assert core_says(speed_max_kmh=maximum_kmh).run(100, 1000, 50).broken() == expected


@pytest.mark.parametrize(("front_max_m", "expected"), [(1001, KEPT), (1000.99, BROKEN)])
def test_a_cycle_between_two_samples_meets_the_train_where_it_then_was(front_max_m, expected):
    rig = core_says(**envelope(front=(990, front_max_m)), sampled_ms=150)
    assert rig.run(100, 1000, 72).broken() == expected


def test_a_late_report_is_compared_with_the_train_of_its_own_time():
    rig = Rig().run(2000, 1000, 72)
    rig.cpus["end2.cpu1"] = rig.cpus["end2.cpu2"] = envelope() | {"sampled_ms": 100}
    assert rig.run(100, 1040, 72).broken() == KEPT
