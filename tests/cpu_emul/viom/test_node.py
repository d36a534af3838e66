from itertools import pairwise

import pytest

from atp_bench.actions.grammar import parse_action
from atp_bench.actions.viom import FORMS
from cpu_emul.node import NodeContext, RunOptions
from cpu_emul.viom.node import ViomNode
from cpu_emul.viom.sample import ViomSample
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import decode, encode, encode_half
from net.loop_hours import INVALID_LOOP_HOUR, first_hour
from net.messages.onboard import ViomInputs, ViomOrder, ViomOut
from net.messages.physical import InputWires, OutputWires
from net.ports import Out
from net.records import replace
from net.signatures import SEEDS, pd_operation
from net.topology import NODES
from net.vocabulary import Cpu, End
from tests.ground import SITE

VIOM = address(Equipment.VIOM, 1)
RUN = Out.EBRD | Out.ZVRD


def half(cpu, core, now_ms, cycle=None, source=None, destination=VIOM, signer=None, **changes):
    cycle = now_ms // 100 if cycle is None else cycle
    dt = SEEDS[cpu].dt_init
    for _ in range(changes.get("vital_time", cycle)):
        dt = pd_operation(dt, 0)
    hour, trace = first_hour(End(core)) + cycle, SEEDS[cpu].trace_0 ^ dt
    out = ViomOut(RUN, hour, now_ms // 100 - 1, cycle, trace, dt, False, core == 1)
    source = source or address(Equipment.ATP, core)
    return encode_half(signer or cpu, source, destination, replace(out, **changes))


def order(core, now_ms, cpu_2=None, **changes):
    first = half(Cpu.CPU_1, core, now_ms, **changes)
    second = half(Cpu.CPU_2, core, now_ms, **changes | (cpu_2 or {}))
    return encode(address(Equipment.ATP, core), VIOM, ViomOrder(first, second))


class Rig:
    def __init__(self):
        context = NodeContext(NODES["end1.viom"], RunOptions(), 1000, lambda *_, **__: None)
        self.node = ViomNode(context)

    def step(self, now_ms, *frames):
        """Wakes the node when it asks, up to now. Returns its ports."""
        while self.node.wake_ms < now_ms:
            self.node.step(self.node.wake_ms, [])
        self.sent = [(each.receiver, decode(each.frame)) for each in self.node.step(now_ms, frames)]
        return self.node.samples[-1].ports

    def changes(self):
        samples = self.node.samples
        pairs = pairwise(samples)
        return [(new.time_ms, new.ports) for old, new in pairs if new.ports != old.ports]

    def inputs(self):
        return [(to, e.source & 0xFF, e.message) for to, e in self.sent if to != "train"]


@pytest.fixture
def rig():
    rig = Rig()
    rig.step(1000)
    return rig


def test_each_unit_reports_the_wires_to_each_core_with_its_echo(rig):
    wires = encode(TRAIN_ADDRESS, VIOM, InputWires(1000, 0b101))
    rig.step(1100, wires, order(1, 1100, cycle=4))
    assert rig.inputs() == [
        (ccnv, unit, ViomInputs(0b101, 11, echo))
        for ccnv, echo in (("end1.ccnv", 4), ("end2.ccnv", INVALID_LOOP_HOUR))
        for unit in (1, 2)
    ]
    assert rig.sent[-1][1].message == OutputWires(1002, 1000, RUN)
    for now_ms, expected in ((1300, 0b101), (1400, 0)):
        rig.step(now_ms, wires)
        assert rig.inputs()[0][2].inputs == expected


def test_a_port_needs_both_cpus_and_lapses_at_exactly_300_ms(rig):
    rig.step(1037, order(1, 1037, ports=RUN | Out.DE_A, cpu_2={"ports": RUN | Out.DE_B}))
    assert [to for to, _ in rig.sent] == ["train"]
    rig.step(2000)
    assert rig.changes() == [(1037, RUN), (1337, 0)]


def test_a_late_order_lapses_500_ms_after_its_echo(rig):
    rig.step(1037, order(1, 1037, echoed_loop_hour=6))
    rig.step(2000)
    assert rig.changes() == [(1037, RUN), (1100, 0)]


@pytest.mark.parametrize(
    "changes",
    [
        {"echoed_loop_hour": 6},
        {"echoed_loop_hour": 12},
        {"loop_hour": 2**29 + 11},
        {"cpu_2": {"signer": Cpu.CPU_1}},
        {"cpu_2": {"cycle": 10}},
        {"cpu_2": {"trace": 1}},
        {"cpu_2": {"dt": 1}},
        {"cpu_2": {"source": address(Equipment.ATP, 2)}},
        {"cpu_2": {"destination": address(Equipment.VIOM, 2)}},
    ],
)
def test_an_unproven_order_is_counted_and_grants_nothing(rig, changes):
    assert rig.step(1100, order(1, 1100, **changes)) == 0
    assert rig.node.samples[-1].rejected_frames == 1


def test_foreign_frames_are_counted(rig):
    stranger = address(Equipment.ATP, 3)
    wrong_half = encode_half(Cpu.CPU_1, TRAIN_ADDRESS, VIOM, InputWires(0, 0))
    rig.step(
        1100,
        encode(stranger, VIOM, ViomOrder(b"", b"")),
        encode(address(Equipment.ATP, 1), VIOM, ViomOrder(b"", b"")),
        encode(address(Equipment.ATP, 1), VIOM, ViomOrder(wrong_half, b"")),
        encode(TRAIN_ADDRESS + 1, VIOM, InputWires(0, 1)),
        encode(VIOM, VIOM, OutputWires(0, 0, 0)),
    )
    assert rig.node.samples[-1] == ViomSample(1100, 0, None, 5)


def test_neither_a_repeat_nor_a_frozen_signature_prolongs_a_grant(rig):
    rig.step(1100, order(1, 1100))
    for now_ms in range(1200, 2500, 100):
        rig.step(now_ms, order(1, 1100), order(1, now_ms, vital_time=11))
    assert rig.changes() == [(1100, RUN), (1400, 0)]


@pytest.mark.parametrize(("vital_time", "ports"), [(1, RUN), (2, 0), (11, 0), (12, RUN)])
def test_vital_time_goes_back_only_by_a_boot_since_the_last_order(rig, vital_time, ports):
    rig.step(1100, order(1, 1100, ports=0))
    assert rig.step(1300, order(1, 1300, vital_time=vital_time)) == ports


def test_a_failed_safe_timer_ends_the_grant_at_once(rig):
    rig.step(1100, order(1, 1100))
    assert rig.step(1200, order(1, 1200, cpu_2={"safe_timer_failed": True})) == 0


def test_the_master_is_obeyed_even_when_it_brakes(rig):
    assert rig.step(1100, order(2, 1100), order(1, 1100, ports=0)) == 0


@pytest.mark.parametrize("master", [False, True])
@pytest.mark.parametrize("braking", [0, Out.EBRD])
def test_without_a_single_master_the_core_that_is_not_braking_is_kept(rig, master, braking):
    rig.step(1100, order(1, 1100, master=master, ports=braking), order(2, 1100, master=master))
    rig.step(1200, order(1, 1200, master=master), order(2, 1200, master=master))
    assert [sample.followed_core for sample in rig.node.samples[1:]] == [2, 2]


def test_the_masters_death_and_reboot_leave_no_gap(rig):
    rig.step(1100, order(1, 1100), order(2, 1100))
    for now_ms in range(1200, 2000, 100):
        rebooted = order(1, now_ms, vital_time=max(0, now_ms // 100 - 15), ports=0, master=False)
        rig.step(now_ms, *([rebooted] if now_ms >= 1600 else []), order(2, now_ms))
    assert rig.changes() == [(1100, RUN)]
    assert rig.node.samples[-1] == ViomSample(1900, RUN, 2, 0)
    assert rig.inputs()[0][2].echoed_loop_hour == 19


def test_one_unit_is_enough_and_none_is_not(rig):
    def obey(orders):
        rig.node.obey(0, orders[0].command)

    unit_a, unit_b = (parse_action(f"fail end1.viom unit {u}", FORMS, SITE).effect for u in "aB")
    obey(unit_a.orders)
    assert rig.step(1100, order(1, 1100)) == RUN
    assert [unit for _, unit, _ in rig.inputs()] == [2, 2]
    obey(unit_b.orders)
    assert (rig.step(1200, order(1, 1200)), rig.inputs()) == (0, [])
    obey(unit_a.undo)
    assert rig.step(1300, order(1, 1300)) == RUN


def test_there_is_no_unit_c():
    with pytest.raises(ValueError, match="Use a or b"):
        parse_action("fail end1.viom unit c", FORMS, SITE)
