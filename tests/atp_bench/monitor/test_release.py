import pytest

from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], ["release"]
BRAKING = {"ports_1": 0, "ports_2": 0, "emergency_causes": ("eb_for_over_energy",)}


@pytest.mark.parametrize(("speed_kmh", "expected"), [(0, KEPT), (0.02, BROKEN)])
def test_the_train_releases_only_at_standstill(speed_kmh, expected):
    rig = Rig().run(200, 200, 5, emergency_brake=True).run(100, 201, speed_kmh)
    assert rig.broken() == expected


@pytest.mark.parametrize(
    ("braked", "speed_kmh", "expected"),
    [(True, 0.89, KEPT), (True, 0.91, BROKEN), (False, 9, KEPT)],
)
def test_a_core_that_braked_the_train_holds_its_demand(braked, speed_kmh, expected):
    rig = Rig()
    rig.cpus = {"end1.cpu1": BRAKING, "end1.cpu2": BRAKING}
    rig.run(200, 200, 10, emergency_brake=braked)
    rig.cpus = {"end1.cpu1": {}, "end1.cpu2": {}}
    assert rig.run(100, 201, speed_kmh, emergency_brake=braked).broken() == expected
