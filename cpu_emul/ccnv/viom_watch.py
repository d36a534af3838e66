"""Notices that a VIOM and this core have lost each other, before the core brakes for it."""

from typing import Final

from net.addresses import VIOM_UNITS, number_of
from net.frames import decode
from net.messages.onboard import ViomInputs
from net.vocabulary import End

_STALLED_CYCLES: Final = 4
_END_OF_UNIT: Final = {unit: end for end, units in VIOM_UNITS.items() for unit in units}


class ViomWatch:
    def __init__(self) -> None:
        self._echoes: dict[End, int] = {}
        self._stalled_cycles = dict.fromkeys(End, 0)

    def overhear(self, source: int, frame: bytes) -> None:
        """Opens a frame only if that VIOM is overdue. Raises FrameError."""
        end = _END_OF_UNIT.get(number_of(source))
        if end is None or self._stalled_cycles[end] == 0:
            return
        inputs = decode(frame).message
        if isinstance(inputs, ViomInputs) and inputs.echoed_loop_hour != self._echoes.get(end):
            self._echoes[end], self._stalled_cycles[end] = inputs.echoed_loop_hour, 0

    def step(self) -> bool:
        """Once a cycle. Returns whether both VIOMs still echo new orders."""
        for end in self._stalled_cycles:
            self._stalled_cycles[end] += 1
        return max(self._stalled_cycles.values()) < _STALLED_CYCLES
