import pytest
from hypothesis import given
from hypothesis import strategies as st

from atp_runtime.executive.agreement import MAX_FRAMES_PER_CYCLE, InputAgreement
from net.addresses import Equipment, address
from net.frames import Receiver, Rejection, encode
from net.messages.onboard import NonVitalRequest
from net.vocabulary import Cpu

A, B, C = (
    encode(address(Equipment.CCNV, 1), address(Equipment.ATP, 1), NonVitalRequest(hour))
    for hour in range(3)
)


class Core:
    def __init__(self):
        self.receivers = [Receiver([]) for _ in Cpu]
        self.cpus = [InputAgreement(cpu, self.receivers[cpu - 1]) for cpu in Cpu]

    def cycle(self, *arrivals):
        for cpu, frames in zip(self.cpus, arrivals, strict=True):
            for frame in frames:
                cpu.add(frame)
        first, second = (cpu.offer() for cpu in self.cpus)
        agreed = self.cpus[0].agree(second)
        assert self.cpus[1].agree(first) == agreed
        return agreed


def test_a_frame_that_reaches_one_cpu_late_is_used_by_both_a_cycle_later():
    core = Core()
    assert core.cycle([A, B], [A]) == [A]
    assert core.cycle([C], [B, C]) == [B, C]
    assert [receiver.rejected_frames for receiver in core.receivers] == [0, 0]


def test_a_frame_that_never_reaches_the_twin_is_dropped_and_counted():
    core = Core()
    assert core.cycle([A], [B]) == []
    assert core.cycle([], []) == []
    assert core.cycle([B], [A]) == []
    assert core.receivers[0].rejections == {Rejection.UNSHARED: 1}


def test_the_order_is_that_of_cpu_1():
    assert Core().cycle([B, A, C], [C, A, B]) == [B, A, C]


@pytest.mark.parametrize("excess", [0, 1])
def test_a_flood_loses_its_oldest_frames_and_counts_them(excess):
    core, kept = Core(), [B] * MAX_FRAMES_PER_CYCLE
    flood = [A] * excess + kept
    assert core.cycle(flood, flood) == kept
    assert core.receivers[0].rejections[Rejection.OVERFLOW] == excess


arrivals = st.lists(st.sampled_from([A, B, C]), max_size=5)


@given(st.lists(st.tuples(arrivals, arrivals), max_size=8))
def test_both_cpus_always_agree_and_use_no_frame_more_often_than_it_came(cycles):
    core = Core()
    used = [frame for first, second in cycles for frame in core.cycle(first, second)]
    for frame in (A, B, C):
        for cpu in (0, 1):
            assert used.count(frame) <= sum(cycle[cpu].count(frame) for cycle in cycles)
