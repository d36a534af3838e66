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
        self._sampled_ms = -1

    def next_ms(self, now_ms: int, *, stepped: bool, sampled: bool) -> int:
        """Takes what the node has just done."""
        cycle_ms = now_ms - now_ms % CYCLE_MS
        if sampled:
            self._sampled_ms = now_ms
        is_needed = self._is_on_board and (stepped or self._sampled_ms < cycle_ms)
        return LOOK_MS + (now_ms if is_needed or self._never_rests else cycle_ms + CYCLE_MS)
