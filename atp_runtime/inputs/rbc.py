"""The orders of an RBC, which stand until its next message."""

from typing import Final

from atp_runtime.data.track_map import TrackMap
from atp_runtime.inputs.answers import Answers
from net.frames import FrameError, Rejection
from net.messages.rbc import ORDER_IDS, RbcMessage, RbcOrder

_NEVER: Final = -1


class RbcInput:
    def __init__(self, track_map: TrackMap, answers: Answers) -> None:
        self.orders: tuple[RbcOrder, ...] = ()
        self._map = track_map
        self._answers = answers
        self._asked_at = _NEVER

    def receive(self, zc: int, message: RbcMessage) -> None:
        if zc not in self._map.areas:
            raise FrameError(Rejection.SOURCE)
        ids = [order.id for order in message.orders]
        if len(set(ids).intersection(ORDER_IDS)) != len(ids):
            raise FrameError(Rejection.CONTENT)
        answer = self._answers.date(zc, message.echoed_loop_hour, message.zc_loop_hour)
        if answer is not None and answer.supersedes(self._asked_at):
            self.orders, self._asked_at = message.orders, answer.asked_at
