import pytest

from tests.atp_bench.monitor.line import other_train
from tests.atp_bench.monitor.rig import Rig


def rig_with(*others):
    rig = Rig()
    rig.others, rig.authority_m = others, None
    return rig


@pytest.mark.parametrize(
    ("front_m", "expected"), [(1299.9, []), (1300.1, [("separation", "driver")])]
)
def test_the_train_does_not_touch_another_whoever_is_down(front_m, expected):
    rig = rig_with(other_train(1300)).fault(down=["zc", "lc", "cbi"])
    assert rig.settle().run(100, front_m, 5, restricted_manual=True).blamed() == expected


def test_a_scenario_may_expect_a_collision_as_a_breach_of_the_limits():
    (violation,) = rig_with(other_train(1300)).run(100, 1310).violations()
    assert (violation.party, violation.also) == ("world", ("limits",))


@pytest.mark.parametrize(("tail_m", "expected"), [(1420, []), (1419, [("separation", "world")])])
def test_scripted_trains_do_not_touch_each_other(tail_m, expected):
    assert rig_with(other_train(1300), other_train(tail_m, 3)).run(100, 200).blamed() == expected
