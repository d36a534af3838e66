import pytest

from cpu_emul.node import NEVER_MS
from cpu_emul.runner.clock import DriftClock, NodeClock


def drifting_from_1_s(drift_ppm):
    clock = NodeClock()
    clock.obey(1000, DriftClock(drift_ppm))
    return clock


@pytest.mark.parametrize(("drift_ppm", "reading_ms"), [(100_000, 3200), (-100_000, 2800)])
def test_the_clock_keeps_what_it_gained_or_lost_when_the_drift_ends(drift_ppm, reading_ms):
    clock = drifting_from_1_s(drift_ppm)
    assert clock.own_ms(3000) == reading_ms
    clock.obey(3000, DriftClock(0))
    assert clock.own_ms(4000) == reading_ms + 1000


@pytest.mark.parametrize("drift_ppm", [0, 333_333, -499_999])
def test_a_node_is_woken_as_soon_as_its_own_clock_says_so_and_no_sooner(drift_ppm):
    clock = drifting_from_1_s(drift_ppm)
    for own_ms in range(1001, 1100):
        run_ms = clock.run_ms(own_ms)
        assert clock.own_ms(run_ms - 1) < own_ms <= clock.own_ms(run_ms)
    assert clock.run_ms(NEVER_MS) == NEVER_MS
