import pytest

from tests.atp_bench.monitor.rig import DOWN, Rig

KEPT, BROKEN = [], ["limits"]


def rolling_back(duration_ms, **fields):
    """At 0.1 m a cycle, it is past 2 m and ten cogs in the 24th cycle."""
    return Rig().run(duration_ms, 200, 3.6, DOWN, front_end=1, **fields).broken()


@pytest.mark.parametrize(("duration_ms", "expected"), [(2800, KEPT), (2900, BROKEN)])
def test_a_rollback_is_braked_within_the_reaction_time(duration_ms, expected):
    assert rolling_back(duration_ms) == expected


@pytest.mark.parametrize("excuse", ["emergency_brake", "reverse"])
def test_a_train_that_is_braked_or_in_reverse_may_run_back(excuse):
    assert rolling_back(5000, **{excuse: True}) == KEPT
