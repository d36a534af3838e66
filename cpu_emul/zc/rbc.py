"""What a ZC does beyond its authorities when it plays the RBC of an ETCS train."""

from typing import Final, NamedTuple

from cpu_emul.node import Log
from net.messages.rbc import BlockPart, EtcsReport, Overlap, RbcMessage, RbcOrder, RbcReply
from net.vocabulary import CYCLE_MS


class SetOnSight(NamedTuple):
    parts: tuple[BlockPart, ...]
    in_force: bool


class GiveOverlaps(NamedTuple):
    given: bool


class TimeAuthority(NamedTuple):
    duration_ms: int | None
    """From now on. None takes the timer away."""


RbcCommand = RbcOrder | SetOnSight | GiveOverlaps | TimeAuthority
RBC_COMMANDS: Final = (RbcOrder, SetOnSight, GiveOverlaps, TimeAuthority)


class Rbc:
    def __init__(self, log: Log) -> None:
        self.gives_overlaps = False
        self.lapses_at_ms: int | None = None
        self._log = log
        self._on_sight: list[tuple[BlockPart, ...]] = []
        self._orders: dict[int, RbcOrder] = {}
        self._replies: dict[tuple[int, int], RbcReply] = {}

    @property
    def on_sight(self) -> tuple[BlockPart, ...]:
        return tuple(sorted({part for area in self._on_sight for part in area}))

    def message(self, now_ms: int, echo: int, hour: int, overlap: Overlap | None) -> RbcMessage:
        """Orders go with every answer, revocations too, so a core that restarts learns them."""
        lapses_at_ms = self.lapses_at_ms
        timer_cycles = None if lapses_at_ms is None else max(lapses_at_ms - now_ms, 0) // CYCLE_MS
        orders = tuple(self._orders.values())
        return RbcMessage(echo, hour, orders, self.on_sight, overlap, timer_cycles)

    def obey(self, now_ms: int, command: RbcCommand) -> None:
        if isinstance(command, RbcOrder):
            self._give(command)
        elif isinstance(command, GiveOverlaps):
            self.gives_overlaps = command.given
        elif isinstance(command, TimeAuthority):
            duration_ms = command.duration_ms
            self.lapses_at_ms = None if duration_ms is None else now_ms + duration_ms
        elif command.in_force:
            self._on_sight.append(command.parts)
        elif command.parts in self._on_sight:
            self._on_sight.remove(command.parts)

    def hear(self, core: int, report: EtcsReport) -> None:
        for reply in report.replies:
            if reply.id in self._orders and self._replies.get((core, reply.id)) != reply:
                self._replies[core, reply.id] = reply
                kind = reply.kind.name.lower()
                self._log("rbc reply", core=core, kind=kind, id=reply.id, obeyed=reply.obeyed)

    def _give(self, order: RbcOrder) -> None:
        self._orders[order.id] = order
        self._replies = {key: each for key, each in self._replies.items() if each.id != order.id}
        self._log("rbc order", kind=order.kind.name.lower(), id=order.id)
