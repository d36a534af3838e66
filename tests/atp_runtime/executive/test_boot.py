from itertools import pairwise

import pytest

from atp_runtime.data.plug import write_plug
from cpu_emul.cpu.commands import Misload
from cpu_emul.vpb.commands import FailInitialization, SplitInitialRegisters
from net.addresses import Equipment, address, cpu_address
from net.frames import decode, decode_half, encode
from net.messages.board import VpbInit, VpbPoweredUp
from net.messages.onboard import BootReport, NonVitalRequest, ViomOrder
from net.records import values_of
from net.vocabulary import Cpu, End
from tests.atp_runtime.executive.rig import CCNV, CPU_1, CPU_2, CPUS, VPB, Rig
from tests.maps import plug

RUNNING = ["RUNNING", "RUNNING"]


@pytest.mark.rule("VLECpuId", "InitVPB", "ConsistentVPB")
def test_a_sound_core_boots_within_half_a_second_and_rejects_nothing():
    rig = Rig().run(500)
    assert rig.leds == RUNNING
    assert [rig.shown(cpu).rejected_frames for cpu in CPUS] == [0, 0]


def test_a_frame_rejected_during_the_boot_stays_counted():
    rig = Rig()
    rig.post(
        CPU_1, encode(address(Equipment.CCNV, 1), address(Equipment.ATP, 2), NonVitalRequest())
    )
    assert rig.run(500).leds == RUNNING
    assert rig.shown(CPU_1).rejected_frames == 1


@pytest.mark.rule("VLECpuId")
def test_a_cpu_waits_for_its_twin():
    rig = Rig()
    rig.silent.add(CPU_2)
    assert rig.run(8000).shown(CPU_1).led == "WAITING_CPU"
    rig.restart(CPU_2)
    assert rig.run(1000).leds == RUNNING


@pytest.mark.rule("VLECpuId")
@pytest.mark.parametrize("cpu_id", [0, 2, 3])
def test_a_wrong_cpu_id_stops_the_cpu_before_it_sends_anything(cpu_id):
    rig = Rig()
    rig.storage[CPU_1].plug = write_plug(plug(cpu_id=cpu_id))
    rig.restart(CPU_1)
    assert rig.run(1000).leds == ["ERR_CPU_ID", "WAITING_CPU"]
    assert f"the plug of CPU1 says {cpu_id}" in rig.shown(CPU_1).diagnosis
    assert rig.to_ccnv == []


@pytest.mark.rule("DataPlugContent", "ATPsetting", "TrackMap")
@pytest.mark.parametrize(
    ("image", "led"), [("plug", "ERR_DATA_PLUG"), ("vital_data", "ERR_DATA_VES")]
)
def test_a_damaged_image_stops_the_cpu(image, led):
    rig = Rig()
    setattr(rig.storage[CPU_2], image, getattr(rig.storage[CPU_2], image)[:-1] + b"?")
    rig.restart(CPU_2)
    assert rig.run(1000).leds == ["WAITING_CPU", led]
    assert rig.to_ccnv == []


@pytest.mark.rule("WaitingCCNV", "DLUaddresses")
def test_the_core_waits_for_the_ccnv_and_hands_over_its_part_of_the_plug():
    rig = Rig()
    rig.silent.add(CCNV)
    assert rig.run(8000).leds == ["WAITING_CCNV", "WAITING_CCNV"]
    rig.silent.clear()
    rig.to_ccnv.clear()
    assert rig.run(500).leds == RUNNING
    assert set(rig.sent(BootReport)) == {BootReport(7, 1, 1, "192.0.2.1", "192.0.2.2")}
    assert ("addresses given to the DLU", {"addresses": ("192.0.2.1", "192.0.2.2")}) in rig.logged


@pytest.mark.rule("InitVPB")
def test_a_vpb_that_fails_to_initialize_stops_the_core():
    rig = Rig()
    rig.nodes[VPB].obey(0, FailInitialization(True))
    assert rig.run(500).shown(CPU_1).led == "ERR_INIT_VPB"
    assert rig.run(6000).leds == ["ERR_INIT_VPB", "ERR_INIT_VPB"]
    assert rig.sent(ViomOrder) == []


@pytest.mark.rule("InitVPB")
def test_a_silent_vpb_is_given_five_seconds_and_its_restart_resets_the_core():
    rig = Rig()
    rig.silent.add(VPB)
    assert rig.run(5000).leds == ["WAITING_VPB", "WAITING_VPB"]
    assert rig.run(100).leds == ["ERR_INIT_VPB", "ERR_INIT_VPB"]
    rig._mail.clear()
    rig.restart(VPB)
    assert rig.run(1000).leds == RUNNING


@pytest.mark.rule("ConsistentVPB")
def test_different_first_registers_stop_both_cpus():
    rig = Rig()
    rig.nodes[VPB].obey(0, SplitInitialRegisters(True))
    assert rig.run(1000).leds == ["UNCONST_VPB", "UNCONST_VPB"]
    assert rig.sent(ViomOrder) == []


@pytest.mark.rule("IdenticalVersionOfDualCPU", "TrainKnown")
def test_cpus_with_different_versions_cycle_with_every_port_restrictive():
    rig = Rig()
    rig.nodes[CPU_2].obey(0, Misload(settings_version=2))
    assert rig.run(3000).leds == RUNNING
    assert "ATPsetting version: 1 here, 2 on the twin" in rig.shown(CPU_1).diagnosis
    assert not rig.nodes[CPU_1]._executive.cycling.deferred.identical_version_of_dual_cpu
    orders = rig.sent(ViomOrder)
    assert {
        decode_half(cpu, values_of(order)[cpu - 1]).message.ports for order in orders for cpu in Cpu
    } == {0}


@pytest.mark.parametrize("node", [*CPUS, VPB])
@pytest.mark.parametrize("dead_ms", [0, 1000])
def test_the_restart_of_any_part_of_the_board_boots_the_whole_core_again(node, dead_ms):
    rig = Rig().run(2000)
    rig.silent.add(node)
    rig.run(dead_ms)._mail.clear()
    rig.restart(node)
    rig.to_ccnv.clear()
    assert rig.run(1500).leds == RUNNING
    assert decode_half(Cpu.CPU_1, rig.sent(ViomOrder)[-1].cpu_1).message.vital_time < 15


@pytest.mark.parametrize(("boot_id", "resets"), [(0, False), (1000, False), (1001, True)])
def test_only_a_later_power_up_of_the_vpb_resets_the_core(boot_id, resets):
    rig = Rig().run(1000)
    rig.restart(VPB)
    assert rig.run(2000).leds == RUNNING
    for name, cpu in zip(CPUS, Cpu, strict=True):
        ends = address(Equipment.VPB, 1), cpu_address(End.END_1, cpu)
        rig.post(name, encode(*ends, VpbPoweredUp(boot_id)))
    boots = len(rig.sent(BootReport))
    assert (len(rig.run(1000).sent(BootReport)) > boots) is resets


@pytest.mark.rule("InitVPB")
def test_cpu_1_asks_a_silent_vpb_every_half_second():
    rig = Rig()
    rig.silent.add(VPB)
    messages = [decode(frame).message for _, to, frame in rig.run(2000)._mail if to == VPB]
    attempts_ms = [each.attempt for each in messages if isinstance(each, VpbInit)]
    assert [later - earlier for earlier, later in pairwise(attempts_ms)] == [500] * 3


@pytest.mark.rule("InitVPB", "ConsistentVPB")
def test_the_cpus_boot_on_the_same_answer_of_a_vpb_that_answers_every_attempt():
    rig = Rig()
    rig.silent.add(VPB)
    rig.run(1250).silent.clear()
    assert rig.run(1000).leds == RUNNING
