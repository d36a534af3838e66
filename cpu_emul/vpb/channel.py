"""One of the VPB's two FPGAs: the registers as one CPU sees them."""

from collections.abc import Sequence

from cpu_emul.vpb.antenna import Detection
from cpu_emul.vpb.odometer import Readings
from net.messages.board import (
    REGISTERS_LAYOUT,
    SAFE_TIMER_MODULUS,
    SAFE_TIMER_PULSES_PER_INTERRUPT,
    Telegram,
)
from net.records import replace, values_of


class Channel:
    def __init__(self) -> None:
        self.top_loc_delay_interrupts = 0
        self.timer_drift = 0.0
        self._drifted_pulses = 0.0
        self._detections: list[Detection] = []

    def latch(
        self, first_interrupt: int, readings: Readings, detections: Sequence[Detection]
    ) -> tuple[bytes, tuple[Telegram, ...]]:
        """The packed registers of consecutive interrupts, and the telegrams that came with them."""
        count = len(readings.drives)
        top_locs, top_loc_counters = [False] * count, [0] * count
        due = self._due(first_interrupt, first_interrupt + count, detections)
        for detection in due:
            top_locs[detection.interrupt - first_interrupt] = True
            top_loc_counters[detection.interrupt - first_interrupt] = detection.cog_counter
        registers = map(
            REGISTERS_LAYOUT.pack,
            self._safe_timers(first_interrupt, count),
            *values_of(readings),
            top_locs,
            top_loc_counters,
        )
        return b"".join(registers), tuple([Telegram(each.interrupt, each.telegram) for each in due])

    def _safe_timers(self, first_interrupt: int, count: int) -> Sequence[int]:
        step = SAFE_TIMER_PULSES_PER_INTERRUPT
        first = first_interrupt * step % SAFE_TIMER_MODULUS
        beyond = first + count * step
        if beyond <= SAFE_TIMER_MODULUS and not (self.timer_drift or self._drifted_pulses):
            return range(first, beyond, step)
        gain = step * self.timer_drift
        start = (first_interrupt - 1) * step + self._drifted_pulses
        self._drifted_pulses += gain * count
        pulses = step + gain
        return [int(start + pulses * number) % SAFE_TIMER_MODULUS for number in range(1, count + 1)]

    def _due(self, first: int, beyond: int, detections: Sequence[Detection]) -> list[Detection]:
        if not (detections or self._detections):
            return []
        delay = self.top_loc_delay_interrupts
        waiting = self._detections + [
            replace(each, interrupt=each.interrupt + delay) for each in detections
        ]
        self._detections = [each for each in waiting if each.interrupt >= beyond]
        return [each for each in waiting if first <= each.interrupt < beyond]
