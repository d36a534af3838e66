import pytest

from atp_runtime.executive.rtc import RealTimeClock
from cpu_emul.cpu.commands import FlipVariable, Misload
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
