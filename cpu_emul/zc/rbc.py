"""What a ZC does beyond its authorities when it plays the RBC of an ETCS train."""

from cpu_emul.node import Log
from net.messages.rbc import EtcsReport, RbcOrder, RbcReply


class Rbc:
    def __init__(self, log: Log) -> None:
        self._log = log
        self._orders: dict[int, RbcOrder] = {}
        self._replies: dict[tuple[int, int], RbcReply] = {}

    @property
    def orders(self) -> tuple[RbcOrder, ...]:
        """They go with every answer, revocations included, so a core that restarts learns them."""
        return tuple(self._orders.values())

    def give(self, order: RbcOrder) -> None:
        self._orders[order.id] = order
        self._replies = {key: each for key, each in self._replies.items() if each.id != order.id}
        self._log("rbc order", kind=order.kind.name.lower(), id=order.id)

    def hear(self, core: int, report: EtcsReport) -> None:
        for reply in report.replies:
            if reply.id in self._orders and self._replies.get((core, reply.id)) != reply:
                self._replies[core, reply.id] = reply
                kind = reply.kind.name.lower()
                self._log("rbc reply", core=core, kind=kind, id=reply.id, obeyed=reply.obeyed)
