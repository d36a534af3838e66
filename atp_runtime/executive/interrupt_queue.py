"""The interrupts that the VPB has shipped and the CPU has yet to handle."""

from typing import Final

from net.frames import Rejection
from net.messages.board import REGISTERS_LAYOUT, InterruptBurst, RadarReading
from net.register_series import Interrupts, RegisterSeries
from net.vocabulary import INTERRUPTS_PER_CYCLE

_CAPACITY: Final = 64 * INTERRUPTS_PER_CYCLE
"""Beyond it the oldest are lost, as a lost burst is, and the safe timer shows the gap."""


class InterruptQueue:
    def __init__(self) -> None:
        self.pending: list[Interrupts] = []
        self.radar: RadarReading | None = None
        self._count = 0
        self._last_interrupt = -1

    def add(self, burst: InterruptBurst) -> Rejection | None:
        count, remainder = divmod(len(burst.registers), REGISTERS_LAYOUT.size)
        if remainder or not 0 < count <= INTERRUPTS_PER_CYCLE:
            return Rejection.CONTENT
        if burst.first_interrupt <= self._last_interrupt:
            return Rejection.SEQUENCE
        series = RegisterSeries(burst.registers)
        self.pending.append(Interrupts(burst.first_interrupt, series, burst.telegrams))
        self.radar = burst.radar
        self._count += count
        self._last_interrupt = burst.first_interrupt + count - 1
        while self._count > _CAPACITY:
            self.take(self._count - _CAPACITY)
        return None

    def take(self, most: int) -> Interrupts:
        """Takes out the oldest, as far as one burst has them."""
        oldest = self.pending.pop(0)
        registers = oldest.registers
        self._count -= min(most, registers.count)
        if most >= registers.count:
            return oldest
        rest = registers.part(most, registers.count)
        self.pending.insert(0, Interrupts(oldest.first + most, rest, oldest.telegrams))
        return Interrupts(oldest.first, registers.part(0, most), oldest.telegrams)

    def discard_through(self, interrupt: int) -> None:
        while self.pending and self.pending[0].first <= interrupt:
            self.take(interrupt + 1 - self.pending[0].first)
