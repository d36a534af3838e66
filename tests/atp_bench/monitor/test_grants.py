import pytest

from net.ports import Out
from tests.atp_bench.monitor.line import CPUS
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], ["grants"]


@pytest.mark.parametrize(
    ("granting", "expected"),
    [
        (("end1.cpu1", "end1.cpu2"), KEPT),
        (("end2.cpu1", "end2.cpu2"), KEPT),
        (("end1.cpu1",), BROKEN),
        (("end1.cpu1", "end2.cpu2"), BROKEN),
    ],
)
def test_a_port_needs_both_cpus_of_one_core(granting, expected):
    rig = Rig()
    rig.cpus = {cpu: {"ports_2": Out.FWD if cpu in granting else 0} for cpu in CPUS}
    rig.vioms["end2.viom"] = Out.FWD
    assert rig.run(300, 200).broken() == expected


@pytest.mark.parametrize(("stale_ms", "expected"), [(500, KEPT), (600, BROKEN)])
def test_a_grant_goes_stale_on_the_wires(stale_ms, expected):
    rig = Rig().run(300, 200)
    rig.cpus = {}
    assert rig.run(stale_ms, 200, wires_1=Out.EBRD).broken() == expected


@pytest.mark.parametrize(("silent_ms", "expected"), [(600, KEPT), (700, BROKEN)])
def test_the_wires_of_a_silent_viom_die(silent_ms, expected):
    rig = Rig().run(300, 200)
    del rig.vioms["end1.viom"]
    assert rig.run(silent_ms, 200, wires_1=Out.EBRD).broken() == expected


@pytest.mark.parametrize(
    ("down", "unbraked_ms", "expected"),
    [
        (["end2.viom"], 400, KEPT),
        (["end2.viom"], 500, BROKEN),
        (["end1.vpb", "end2.ccnv"], 400, KEPT),
        (["end1.vpb", "end2.ccnv"], 500, BROKEN),
        (["end1.cpu1", "end1.cpu2"], 5000, KEPT),
    ],
)
def test_losing_both_cores_or_a_viom_brakes_within_500_ms(down, unbraked_ms, expected):
    rig = Rig().run(300, 200)
    rig.fault(down=down)
    assert rig.run(unbraked_ms, 200).run(500, 200, emergency_brake=True).broken() == expected


@pytest.mark.parametrize(
    ("realtime", "cycles", "expected"), [(True, 1, KEPT), (True, 10, BROKEN), (False, 1, BROKEN)]
)
def test_only_the_last_sample_of_a_killed_cpu_may_be_lost(realtime, cycles, expected):
    rig = Rig()
    rig.cpus = {"end1.cpu1": {"ports_1": 0}, "end1.cpu2": {"ports_1": 0}}
    rig.run(300, 200)
    rig.cpus = {"end1.cpu1": {}}
    rig.vioms["end1.viom"] = Out.FWD
    assert rig.run(100 * cycles, 200).broken(realtime) == expected
