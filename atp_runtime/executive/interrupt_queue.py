"""The interrupts that the VPB has shipped and the CPU has yet to handle."""

from collections import deque
from typing import Final

from net.frames import Rejection
from net.messages.board import REGISTERS_LAYOUT, InterruptBurst, RadarReading, RegisterValues
from net.vocabulary import INTERRUPTS_PER_CYCLE

_CAPACITY: Final = 64 * INTERRUPTS_PER_CYCLE
"""Beyond it the oldest are lost, as a lost burst is, and the safe timer shows the gap."""


class InterruptQueue:
    def __init__(self) -> None:
        self.pending: deque[tuple[int, RegisterValues, bytes | None]] = deque(maxlen=_CAPACITY)
        """Each one's number, its registers, and the beacon's telegram if it latched one."""
        self.radar: RadarReading | None = None
        self._last_interrupt = -1

    def add(self, burst: InterruptBurst) -> Rejection | None:
        count, remainder = divmod(len(burst.registers), REGISTERS_LAYOUT.size)
        if remainder or not 0 < count <= INTERRUPTS_PER_CYCLE:
            return Rejection.CONTENT
        if burst.first_interrupt <= self._last_interrupt:
            return Rejection.SEQUENCE
        numbers = range(burst.first_interrupt, burst.first_interrupt + count)
        registers = REGISTERS_LAYOUT.iter_unpack(burst.registers)
        telegrams = {telegram.interrupt: telegram.content for telegram in burst.telegrams}
        self.pending.extend(zip(numbers, registers, map(telegrams.get, numbers), strict=True))
        self.radar = burst.radar
        self._last_interrupt = numbers[-1]
        return None

    def discard_through(self, interrupt: int) -> None:
        while self.pending and self.pending[0][0] <= interrupt:
            self.pending.popleft()
