"""The CBI's exchange with the ZC: it gives variants, and hears of the trains that the ZC knows."""

from typing import Final

from cpu_emul.cbi import telegrams
from cpu_emul.cbi.interlocking import Interlocking
from cpu_emul.node import Outgoing
from net.frames import Rejection, encode
from net.loop_hours import is_more_recent
from net.messages.trackside import (
    InterlockingMemory,
    InterlockingStatus,
    Passages,
    ScriptedTrain,
    ZoneStatus,
)
from net.records import Record
from net.topology import Role

_SILENCE_MS: Final = 2000
_NO_MEMORY: Final = InterlockingMemory((), (), (), (), (), 0, 0, False)
"""The message has room for one, but this CBI has a store of its own."""


class ZcLink:
    def __init__(
        self, own_address: int, zc: int, interlocking: Interlocking, *, outside: bool
    ) -> None:
        """An `outside` ZC may play trains of its own, which no axle counter sees."""
        self._own_address = own_address
        self._zc = zc
        self._interlocking = interlocking
        self._outside = outside
        self._status: ZoneStatus | None = None
        self._heard_ms = 0

    def hear(self, now_ms: int, status: ZoneStatus) -> Rejection | None:
        if last := self._fresh_status(now_ms):
            # A ZC that restarts within one of its ticks speaks twice in the same loop hour.
            forgot = status.memory is None and last.memory is not None
            restarted = forgot and status.zc_loop_hour == last.zc_loop_hour
            if not (restarted or is_more_recent(status.zc_loop_hour, last.zc_loop_hour)):
                return Rejection.SEQUENCE
        self._status, self._heard_ms = status, now_ms
        return None

    def other_trains(self, now_ms: int) -> tuple[ScriptedTrain, ...]:
        status = self._status if self._outside else self._fresh_status(now_ms)
        return () if status is None else status.other_trains

    def unseen_train_ends(self, now_ms: int) -> tuple[tuple[int, int], ...]:
        trains = self.other_trains(now_ms) if self._outside else ()
        return tuple(end for train in trains for end in train.ends)

    def tell(self, now_ms: int, loop_hour: int) -> list[Outgoing]:
        if (heard := self._fresh_status(now_ms)) is None:
            return []
        interlocking, aspects = self._interlocking, self._interlocking.aspects
        sections = telegrams.section_bits(interlocking.permissive_variants(aspects.clear))
        passed, echo = tuple(sorted({signal for signal, _ in aspects.passed})), heard.zc_loop_hour
        messages: list[Record] = [InterlockingStatus(loop_hour, echo, sections, passed, _NO_MEMORY)]
        if interlocking.routes.shared:
            messages.append(Passages(loop_hour, echo, aspects.passed))
        return [
            Outgoing(Role.ZC.value, encode(self._own_address, self._zc, each)) for each in messages
        ]

    def _fresh_status(self, now_ms: int) -> ZoneStatus | None:
        return self._status if now_ms - self._heard_ms <= _SILENCE_MS else None
