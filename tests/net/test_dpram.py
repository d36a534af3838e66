import pytest

from net.dpram import Dpram
from net.messages.dpram import CpuHello
from net.vocabulary import Cpu, End
from tests.maps import identity


@pytest.mark.parametrize(("boot_id", "stored"), [(4, False), (5, True), (6, True)])
def test_a_greeting_from_the_twins_earlier_life_is_refused(boot_id, stored):
    dpram = Dpram(End.END_1, Cpu.CPU_1)
    dpram.store(CpuHello(5, None, identity(1), b""))
    assert dpram.store(CpuHello(boot_id, 9, identity(1), b"")) is stored
    assert dpram.hello.heard_boot_id == (9 if stored else None)
