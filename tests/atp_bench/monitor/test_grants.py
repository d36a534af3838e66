import pytest

from cpu_emul.runner.taps import Delivery
from net.addresses import Equipment, address
from net.dpram import Dpram
from net.frames import encode_half
from net.messages.dpram import CycleOutputs
from net.messages.onboard import ViomOut
from net.ports import Out
from net.vocabulary import Cpu, End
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


def post(vital_time, ports, signer=Cpu.CPU_2):
    """What CPU2 hands to CPU1."""
    order = ViomOut(ports, 0, 0, vital_time, 0, 0, False, True)
    source = address(Equipment.ATP, End.END_1)
    halves = tuple(encode_half(signer, source, address(Equipment.VIOM, e), order) for e in End)
    return Dpram(End.END_1, Cpu.CPU_2).frame(CycleOutputs(vital_time, halves, ()))


@pytest.mark.parametrize("realtime", [False, True])
@pytest.mark.parametrize(
    ("posts", "posted_ms", "cycles", "expected"),
    [
        pytest.param([post(4, Out.FWD)], 400, 6, KEPT, id="signed"),
        pytest.param([post(4, Out.FWD)], 400, 7, BROKEN, id="gone stale"),
        pytest.param([], 400, 1, BROKEN, id="no post"),
        pytest.param([post(4, Out.EBRD)], 400, 1, BROKEN, id="another port"),
        pytest.param([post(4, Out.FWD, Cpu.CPU_1)], 400, 1, BROKEN, id="not the twin's word"),
        pytest.param([post(3, Out.FWD)], 300, 1, BROKEN, id="the cycle before"),
        pytest.param([post(4, 0), post(3, Out.FWD)], 400, 1, BROKEN, id="an old post again"),
    ],
)
def test_a_cpu_that_shows_no_sample_has_granted_only_what_it_signed(
    realtime, posts, posted_ms, cycles, expected
):
    rig = Rig()
    rig.cpus = {"end1.cpu1": {"ports_1": 0}, "end1.cpu2": {"ports_1": 0}}
    rig.run(300, 200)
    rig.observations.append(("", Delivery(posted_ms, "end1.cpu1", tuple(posts))))
    rig.cpus = {"end1.cpu1": {}}
    rig.vioms["end1.viom"] = Out.FWD
    assert rig.run(100 * cycles, 200).broken(realtime) == expected


def test_a_post_grants_nothing_that_its_receiver_withholds():
    rig = Rig()
    rig.observations.append(("", Delivery(100, "end1.cpu1", (post(1, Out.FWD),))))
    rig.cpus = {"end1.cpu1": {"ports_1": 0}}
    rig.vioms["end1.viom"] = Out.FWD
    assert rig.run(100, 200).broken() == BROKEN


def test_an_order_may_act_before_the_surviving_cpu_has_stamped_its_post():
    rig = Rig()
    rig.cpus = {"end1.cpu1": {"time_ms": 130}}
    rig.vioms["end1.viom"] = Out.FWD
    rig.run(100, 200)
    rig.observations.append(("", Delivery(130, "end1.cpu1", (post(1, Out.FWD),))))
    assert rig.broken(realtime=True) == KEPT
