"""One of the VPB's two FPGAs: the registers as one CPU sees them."""

from collections.abc import Sequence

from cpu_emul.vpb.antenna import Detection
from net.messages.board import (
    SAFE_TIMER_MODULUS,
    SAFE_TIMER_PULSES_PER_INTERRUPT,
    Telegram,
)
from net.records import replace
from net.register_series import RegisterSeries, completed


class Channel:
    def __init__(self) -> None:
        self.top_loc_delay_interrupts = 0
        self.timer_drift = 0.0
        self._drifted_pulses = 0.0
        self._detections: list[Detection] = []

    def latch(
        self, first_interrupt: int, odometer: RegisterSeries, detections: Sequence[Detection]
    ) -> tuple[bytes, tuple[Telegram, ...]]:
        """The packed registers of consecutive interrupts, and the telegrams that came with them."""
        due = self._due(first_interrupt, first_interrupt + odometer.count, detections)
        top_locs = [(each.interrupt - first_interrupt, each.cog_counter) for each in due]
        series = completed(odometer, self._safe_timers(first_interrupt, odometer.count), top_locs)
        return series.packed, tuple([Telegram(each.interrupt, each.telegram) for each in due])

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
