import pytest

from atp_runtime.executive.interrupt_queue import InterruptQueue
from net.frames import Rejection
from net.messages.board import REGISTERS_LAYOUT, InterruptBurst


def burst(first, count):
    return InterruptBurst(0, first, bytes(REGISTERS_LAYOUT.size * count), (), None)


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
    assert len(queue.pending) == 5 + (0 if rejection else count)


def test_interrupts_from_before_the_boot_are_discarded():
    queue = InterruptQueue()
    queue.add(burst(1, 5))
    queue.discard_through(3)
    assert [number for number, _, _ in queue.pending] == [4, 5]


@pytest.mark.parametrize(("first", "rejection"), [(0, None), (-1, Rejection.SEQUENCE)])
def test_interrupts_are_numbered_from_0(first, rejection):
    assert InterruptQueue().add(burst(first, 1)) is rejection
