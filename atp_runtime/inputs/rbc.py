"""What an RBC says: orders, which stand until its next message, and terms, which expire."""

from typing import Final

from atp_runtime.data.track_map import TrackMap
from atp_runtime.inputs.answers import Answers
from atp_runtime.inputs.result import RbcTerms
from net.frames import FrameError, Rejection
from net.messages.rbc import ORDER_IDS, RbcMessage, RbcOrder
from net.records import replace

_NEVER: Final = -1
_OVERLAPS_MM: Final = range(32_767_001)
"""As far as the standard's D_OL counts in metres."""


class RbcInput:
    def __init__(self, track_map: TrackMap, answers: Answers, validity_cycles: int) -> None:
        self.orders: tuple[RbcOrder, ...] = ()
        self._map = track_map
        self._answers = answers
        self._validity_cycles = validity_cycles
        self._asked_at = _NEVER
        self._terms: RbcTerms | None = None

    def receive(self, zc: int, message: RbcMessage) -> None:
        if zc not in self._map.areas:
            raise FrameError(Rejection.SOURCE)
        if not self._is_sound(message):
            raise FrameError(Rejection.CONTENT)
        answer = self._answers.date(zc, message.echoed_loop_hour, message.zc_loop_hour)
        if answer is not None and answer.supersedes(self._asked_at):
            self.orders, self._asked_at = message.orders, answer.asked_at
            self._terms = RbcTerms(message.on_sight, message.overlap, message.timer_cycles)

    def terms(self, cycle: int) -> RbcTerms | None:
        """None once the latest message is too old. Like a timer, it ages from the question."""
        terms, age_cycles = self._terms, cycle - self._asked_at
        if terms is None or age_cycles >= self._validity_cycles:
            return None
        if terms.timer_cycles is None:
            return terms
        return replace(terms, timer_cycles=max(terms.timer_cycles - age_cycles, 0))

    def _is_sound(self, message: RbcMessage) -> bool:
        ids, blocks = [order.id for order in message.orders], self._map.blocks
        return (
            len(set(ids).intersection(ORDER_IDS)) == len(ids)
            and (message.overlap is None or message.overlap.length_mm in _OVERLAPS_MM)
            and all(
                part.block in blocks
                and 0 <= part.low_mm < part.high_mm <= blocks[part.block].length_mm
                for part in message.on_sight
            )
        )
