import pytest

from atp_bench.watch.pace import Pacer


class Clock:
    now_s = 100.0

    def sleep(self, seconds):
        assert seconds >= 0
        self.now_s += seconds


def cycle_ends_s(pace, work_s):
    """From the end of a first cycle."""
    clock = Clock()
    pacer = Pacer(lambda: clock.now_s, clock.sleep)
    pacer.pace = pace or pacer.pace
    ends_s = []
    for spent_s in (0, *work_s):
        clock.sleep(spent_s)
        pacer.await_cycle_end()
        ends_s.append(clock.now_s - 100)
    return ends_s[1:]


@pytest.mark.parametrize(
    ("pace", "cycle_s"), [(None, 0.1), ("quarter", 0.4), ("fourfold", 0.025), ("full", 0.01)]
)
def test_a_cycle_lasts_as_the_pace_says_with_its_work_included(pace, cycle_s):
    assert cycle_ends_s(pace, [0.01, 0.01]) == pytest.approx([cycle_s, 2 * cycle_s])


def test_no_rush_follows_a_slow_cycle():
    assert cycle_ends_s("real", [3, 0.01, 0.01]) == pytest.approx([3, 3.1, 3.2])
