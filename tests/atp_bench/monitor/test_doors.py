import pytest

from net.ports import Out
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], ["doors"]


@pytest.mark.parametrize(
    ("front_m", "wires", "expected"),
    [
        (1059.99, Out.DE_A, BROKEN),
        (1060, Out.DE_A, KEPT),
        (1070, Out.DE_A, KEPT),
        (1070.01, Out.DE_A, BROKEN),
        (1065, Out.DE_B, BROKEN),
        (300, Out.DE_A, BROKEN),
    ],
)
@pytest.mark.parametrize("viom", ["wires_1", "wires_2"])
def test_doors_need_the_whole_train_at_a_platform_on_their_side(front_m, wires, viom, expected):
    assert Rig().run(100, front_m).run(300, front_m, **{viom: wires}).broken() == expected


@pytest.mark.parametrize(("speed_kmh", "expected"), [(0.89, KEPT), (0.91, BROKEN)])
def test_doors_are_not_enabled_in_motion(speed_kmh, expected):
    rig = Rig().run(100, 1065, speed_kmh).run(100, 1065, speed_kmh, wires_1=Out.DE_A)
    assert rig.broken() == expected


@pytest.mark.parametrize(("moving_ms", "expected"), [(500, KEPT), (600, BROKEN)])
def test_the_enabling_ends_promptly_when_the_train_creeps_off(moving_ms, expected):
    rig = Rig().run(100, 1065).run(100, 1065, wires_1=Out.DE_A)
    assert rig.run(moving_ms, 1065.06, 0.2, wires_1=Out.DE_A).broken() == expected
