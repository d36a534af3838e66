"""What the two CCNVs tell the cab."""

from typing import Final

from net.frames import Rejection
from net.messages.driving import DriveOrder, Fitness
from net.vocabulary import End

_ORDER_AGE_MS: Final = 400
"""Two cycles in the ordinary course, and two to spare."""


class Display:
    def __init__(self) -> None:
        self._orders: dict[End, DriveOrder] = {}
        self.master: DriveOrder | None = None
        """The order to follow: the master's, or the standby's while the master is out."""
        self.standby: DriveOrder | None = None

    def hear(self, now_ms: int, end: End, order: DriveOrder) -> Rejection | None:
        if order.echoed_time_ms > now_ms:
            return Rejection.AGE
        if end in self._orders and order.echoed_time_ms < self._orders[end].echoed_time_ms:
            return Rejection.SEQUENCE
        self._orders[end] = order
        return None

    def refresh(self, now_ms: int) -> None:
        live = [
            order
            for order in self._orders.values()
            if now_ms - order.echoed_time_ms <= _ORDER_AGE_MS and order.fitness > Fitness.OUT
        ]
        live.sort(key=lambda order: (order.master, order.echoed_time_ms, order.fitness))
        self.master = live.pop() if live else None
        self.standby = live.pop() if live else None
