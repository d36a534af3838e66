import pytest

from atp_runtime.executive.rtc import RealTimeClock
from cpu_emul.cpu.commands import FlipVariable, Misload
from net.addresses import cpu_address
from net.frames import encode
from net.messages.board import LockedOdometer, TopLoc
from net.messages.dpram import CycleInputs
from net.vocabulary import Cpu, End
from tests.atp_runtime.executive.rig import CPU_1, CPUS, Rig


@pytest.fixture
def rig_that_raises(monkeypatch):
    rig = Rig().run(500)
    monkeypatch.setattr(RealTimeClock, "step", None)
    return rig


def test_any_error_after_a_flipped_bit_is_a_trap(rig_that_raises):
    for cpu in CPUS:
        rig_that_raises.nodes[cpu].obey(500, FlipVariable("rtc_time_s", 3))
    assert rig_that_raises.run(300).leds == ["ERR_TRAP", "ERR_TRAP"]


@pytest.mark.rule("VLECpuId")
@pytest.mark.parametrize("cpu", CPUS)
def test_a_cpu_whose_id_flips_halts_and_its_twin_follows(cpu):
    rig = Rig().run(500)
    rig.nodes[cpu].obey(500, FlipVariable("vle_cpu_id", 2))
    assert rig.run(300).leds == ["ERR_CPU_ID" if each == cpu else "ERR_SYNCH" for each in CPUS]


def test_an_error_with_no_flipped_bit_is_not_hidden(rig_that_raises):
    with pytest.raises(TypeError):
        rig_that_raises.run(300)


@pytest.mark.parametrize(
    ("fault", "led"),
    [(Misload(cpu_id=3), "ERR_CPU_ID"), (Misload(flipped_byte=10**6), "ERR_DATA_VES")],
)
def test_a_misloaded_cpu_stops_until_it_gets_its_own_images_back(fault, led):
    rig = Rig().run(500)
    rig.nodes[CPU_1].obey(500, fault)
    assert rig.run(500).shown(CPU_1).led == led
    rig.nodes[CPU_1].obey(1000, Misload())
    assert rig.run(1000).leds == ["RUNNING", "RUNNING"]


def test_an_image_that_is_damaged_already_is_not_misloaded():
    rig = Rig()
    rig.storage[CPU_1].plug = b"?"
    rig.nodes[CPU_1].obey(0, Misload(cpu_id=2))
    assert rig.run(200).shown(CPU_1).led == "ERR_DATA_PLUG"


@pytest.mark.parametrize(
    "odometer",
    [
        LockedOdometer(cog_counters=b"short"),
        LockedOdometer(cog_codes=b""),
        LockedOdometer(top_loc=TopLoc(50, 0, b"")),
    ],
)
def test_a_twins_odometer_that_is_not_of_one_cycle_is_rejected(odometer):
    rig = Rig().run(500)
    own, twin = (cpu_address(End.END_1, cpu) for cpu in Cpu)
    rig.post(CPU_1, encode(twin, own, CycleInputs(10**6, b"", odometer)))
    assert rig.run(300).leds == ["RUNNING", "RUNNING"]
    assert rig.shown(CPU_1).rejected_frames == 1
