import pytest

from cpu_emul.layout import Bounds
from net.records import replace
from tests.atp_bench.monitor.line import DOWN, WORLD
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], ["limits"]
REVERSE = {"reverse": True, "restricted_manual": True}


def running_back(duration_ms, from_m=400, rig=None, **fields):
    """At 0.1 m a cycle, it is past 2 m and ten cogs in the 24th cycle."""
    return (rig or Rig()).run(duration_ms, from_m, 3.6, DOWN, front_end=1, **fields).broken()


@pytest.mark.parametrize(("duration_ms", "expected"), [(2800, KEPT), (2900, BROKEN)])
def test_a_rollback_is_braked_within_the_reaction_time(duration_ms, expected):
    assert running_back(duration_ms) == expected


def test_a_train_that_is_braked_may_run_back():
    assert running_back(5000, emergency_brake=True) == KEPT


@pytest.mark.parametrize(
    ("duration_ms", "from_m", "expected"),
    [(5800, 400, KEPT), (5900, 400, BROKEN), (9000, 2700, KEPT)],
)
def test_a_train_reverses_5_m_unless_the_map_allows_more(duration_ms, from_m, expected):
    assert running_back(duration_ms, from_m, **REVERSE) == expected


def test_a_stop_does_not_renew_the_distance_in_reverse():
    rig = Rig().run(4000, 400, 3.6, DOWN, front_end=1, **REVERSE)
    rig.run(1000, 396.1, 0, DOWN, front_end=1, **REVERSE)
    assert running_back(2000, 396, rig, **REVERSE) == BROKEN


def test_the_line_may_be_designed_for_more():
    rig = Rig(world=replace(WORLD, bounds=Bounds(reverse_m=20)))
    assert running_back(9000, rig=rig, **REVERSE) == KEPT


@pytest.mark.parametrize(
    ("duration_ms", "front_m", "expected"),
    [(700, 200, KEPT), (800, 200, BROKEN), (3000, 2750, KEPT)],
)
def test_a_train_with_no_key_is_braked_unless_it_may_turn_back(duration_ms, front_m, expected):
    rig = Rig().run(1000, front_m - 10, 36)
    assert rig.run(duration_ms, front_m, 36, key_on=False).broken() == expected


@pytest.mark.parametrize(("speed_kmh", "expected"), [(30, KEPT), (0, BROKEN)])
def test_etcs_lets_only_a_train_that_it_has_stopped_set_back_far(speed_kmh, expected):
    rig = Rig(etcs=True).run(100, 398).run(300, 398.5, speed_kmh, emergency_brake=True)
    rig.run(100, 400, emergency_brake=True)
    assert running_back(9000, rig=rig, **REVERSE) == expected
