"""What a ZC does beyond its authorities when it plays the RBC of an ETCS train."""

from cpu_emul.node import Log
from net.messages.desk import Orders
from net.messages.rbc import EtcsReport, Overlap, RbcMessage, RbcOrder, RbcReply
from net.vocabulary import CYCLE_MS


class Rbc:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._book = Orders()
        self._orders: dict[int, RbcOrder] = {}
        self._replies: dict[tuple[int, int, int], RbcReply] = {}

    def follow(self, book: Orders) -> None:
        for order in book.rbc_orders:
            if self._orders.get(order.id) != order:
                self._give(order)
        self._book = book

    def message(self, now_ms: int, echo: int, hour: int, overlap: Overlap | None) -> RbcMessage:
        """Orders go with every answer, revocations too, so a core that restarts learns them."""
        book, lapses_at_ms = self._book, self._book.lapses_at_ms
        timer_cycles = None if lapses_at_ms is None else max(lapses_at_ms - now_ms, 0) // CYCLE_MS
        return RbcMessage(echo, hour, book.rbc_orders, book.on_sight, overlap, timer_cycles)

    def hear(self, core: int, report: EtcsReport) -> None:
        for reply in report.replies:
            key = report.train_id, core, reply.id
            if reply.id in self._orders and self._replies.get(key) != reply:
                self._replies[key] = reply
                kind = reply.kind.name.lower()
                self._log("rbc reply", core=core, kind=kind, id=reply.id, obeyed=reply.obeyed)

    def _give(self, order: RbcOrder) -> None:
        self._orders[order.id] = order
        self._replies = {key: each for key, each in self._replies.items() if each.id != order.id}
        self._log("rbc order", kind=order.kind.name.lower(), id=order.id)
