import pytest

from atp_runtime.executive.interrupt_queue import InterruptQueue
from net.frames import Rejection
from net.messages.board import REGISTERS_LAYOUT, InterruptBurst


def burst(first, count):
    return InterruptBurst(0, first, bytes(REGISTERS_LAYOUT.size * count), (), None)


def numbers(queue):
    return [each.first + at for each in queue.pending for at in range(each.registers.count)]


@pytest.mark.parametrize(
    ("first", "count", "rejection"),
    [
        (6, 1, None),
        (6, 50, None),
        (5, 1, Rejection.SEQUENCE),
        (6, 0, Rejection.CONTENT),
        (6, 51, Rejection.CONTENT),
    ],
)
def test_a_burst_follows_the_last_and_holds_at_most_a_cycle(first, count, rejection):
    queue = InterruptQueue()
    queue.add(burst(1, 5))
    assert queue.add(burst(first, count)) is rejection
    assert len(numbers(queue)) == 5 + (0 if rejection else count)


def test_interrupts_from_before_the_boot_are_discarded():
    queue = InterruptQueue()
    queue.add(burst(1, 5))
    queue.discard_through(3)
    assert numbers(queue) == [4, 5]


@pytest.mark.parametrize(("first", "rejection"), [(0, None), (-1, Rejection.SEQUENCE)])
def test_interrupts_are_numbered_from_0(first, rejection):
    assert InterruptQueue().add(burst(first, 1)) is rejection


def test_a_part_of_a_burst_is_taken_with_its_own_registers():
    queue = InterruptQueue()
    registers = b"".join(REGISTERS_LAYOUT.pack(timer, 0, 0, 0, 0, False, 0) for timer in (7, 8, 9))
    queue.add(InterruptBurst(0, 11, registers, (), None))
    taken = [queue.take(2), queue.take(2)]
    assert [(each.first, each.registers.safe_timers()) for each in taken] == [
        (11, (7, 8)),
        (13, (9,)),
    ]
    assert queue.pending == []


@pytest.mark.parametrize(("more", "oldest"), [(0, 1), (1, 2), (50, 51)])
def test_beyond_64_cycles_the_oldest_interrupts_are_lost(more, oldest):
    queue = InterruptQueue()
    for cycle in range(64):
        queue.add(burst(1 + 50 * cycle, 50))
    queue.add(burst(3201, more))
    assert numbers(queue) == list(range(oldest, oldest + 3200))
