"""One of the VPB's two FPGAs: the registers as one CPU sees them."""

from collections.abc import Sequence

from cpu_emul.vpb.antenna import Detection
from cpu_emul.vpb.odometer import Reading
from net.messages.board import (
    REGISTERS_LAYOUT,
    SAFE_TIMER_MODULUS,
    SAFE_TIMER_PULSES_PER_INTERRUPT,
    Telegram,
)
from net.records import replace


class Channel:
    def __init__(self) -> None:
        self.top_loc_delay_interrupts = 0
        self.timer_drift = 0.0
        self._drifted_pulses = 0.0
        self._detections: list[Detection] = []

    def latch(
        self, first_interrupt: int, readings: list[Reading], detections: Sequence[Detection]
    ) -> tuple[bytes, tuple[Telegram, ...]]:
        """The packed registers of consecutive interrupts, and the telegrams that came with them."""
        pack = REGISTERS_LAYOUT.pack
        timers = self._safe_timers(first_interrupt, len(readings))
        registers = [
            pack(timer, counter, code, sensors, drive, False, 0)
            for timer, (counter, code, sensors, drive) in zip(timers, readings, strict=True)
        ]
        due = self._due(first_interrupt, first_interrupt + len(readings), detections)
        for detection in due:
            index = detection.interrupt - first_interrupt
            registers[index] = pack(timers[index], *readings[index], True, detection.cog_counter)
        return b"".join(registers), tuple(Telegram(each.interrupt, each.telegram) for each in due)

    def _safe_timers(self, first_interrupt: int, count: int) -> list[int]:
        gain = SAFE_TIMER_PULSES_PER_INTERRUPT * self.timer_drift
        start = (first_interrupt - 1) * SAFE_TIMER_PULSES_PER_INTERRUPT + self._drifted_pulses
        self._drifted_pulses += gain * count
        pulses = SAFE_TIMER_PULSES_PER_INTERRUPT + gain
        return [int(start + pulses * number) % SAFE_TIMER_MODULUS for number in range(1, count + 1)]

    def _due(self, first: int, beyond: int, detections: Sequence[Detection]) -> list[Detection]:
        delay = self.top_loc_delay_interrupts
        waiting = self._detections + [
            replace(each, interrupt=each.interrupt + delay) for each in detections
        ]
        self._detections = [each for each in waiting if each.interrupt >= beyond]
        return [each for each in waiting if first <= each.interrupt < beyond]
