"""When a node in real time next looks at the clock. If it is late for that, it was held up."""

from typing import Final

from net.topology import NodeSpec, Role
from net.vocabulary import CYCLE_MS

LOOK_MS: Final = 20
"""A hold-up that can delay a cycle is measured short by this much at most."""


class Looks:
    """Each look wakes the process, so a node looks often only while a cycle may need it.

    The train always does, and so gives the length of a stall of the whole host.
    """

    def __init__(self, spec: NodeSpec) -> None:
        self._never_rests = spec.role is Role.TRAIN
        self._is_on_board = spec.end is not None
        self._sampled_ms = self._stepped_ms = -LOOK_MS

    def note_step(self, now_ms: int, *, sampled: bool) -> None:
        self._stepped_ms = now_ms
        if sampled:
            self._sampled_ms = now_ms

    def next_ms(self, now_ms: int) -> int:
        cycle_ms = now_ms - now_ms % CYCLE_MS
        is_busy = self._sampled_ms < cycle_ms or now_ms < self._stepped_ms + LOOK_MS
        is_needed = self._never_rests or (self._is_on_board and is_busy)
        return LOOK_MS + (now_ms if is_needed else cycle_ms + CYCLE_MS)
