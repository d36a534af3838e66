import pytest

from atp_bench.soak.cores import CPUS_OF, Cores
from atp_bench.soak.operator import Operator
from cpu_emul.cpu.sample import CpuSample
from net.ports import Out
from net.records import replace
from net.vocabulary import End


def reboots(ailment, down=lambda _: ()):
    """In 150 s, during which end2.cpu1 shows the ailment after the first 10."""
    operator, found = Operator(cores := Cores()), []
    for time_s in range(1, 151):
        sound = CpuSample(1000 * time_s, "RUNNING", "", 0, 1000 * time_s, Out.EBRD)
        for cpu in (*CPUS_OF[End.END_1], *CPUS_OF[End.END_2]):
            ailing = cpu == "end2.cpu1" and time_s > 10
            cores.observe(cpu, replace(sound, **ailment) if ailing else sound)
        actions = operator.actions(1000 * time_s, down(time_s))
        found += [(time_s, action) for action in actions]
    assert operator.reboots == len(found)
    return found


def test_sound_cores_are_left_alone():
    assert reboots({}) == []


@pytest.mark.parametrize("ailment", [{"sampled_ms": None}, {"diagnosis": "the train is not known"}])
def test_a_halted_core_is_rebooted_every_ten_seconds(ailment):
    assert reboots(ailment)[:2] == [(20, "reboot end2"), (30, "reboot end2")]


def test_a_core_that_only_brakes_is_given_two_minutes():
    assert reboots({"ports_1": 0}) == [(130, "reboot end2")]


def test_a_later_train_has_its_time_to_boot_and_only_its_own_kills_spare_it():
    operator, down = Operator(Cores(), 2, entered_ms=50_000), ["end1.cpu1", "t2.end2.vpb"]
    assert operator.actions(59_900, down) == []
    assert operator.actions(60_000, down) == ["t2.reboot end1"]


def test_a_kill_is_not_cut_short():
    found = reboots({"sampled_ms": None}, down=lambda time_s: ["end2.cpu1"] * (time_s <= 35))
    assert found[0] == (45, "reboot end2")
