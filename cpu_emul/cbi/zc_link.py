"""The CBI's exchange with the ZC: it gives variants, and gets other trains and its memory."""

from typing import Final

from cpu_emul.cbi import telegrams
from cpu_emul.cbi.interlocking import Interlocking
from cpu_emul.node import Outgoing
from net.frames import Rejection, encode
from net.loop_hours import INVALID_LOOP_HOUR, is_more_recent
from net.messages.trackside import InterlockingMemory, InterlockingStatus, ZoneStatus
from net.topology import Role

_SILENCE_MS: Final = 2000


class ZcLink:
    def __init__(self, own_address: int, zc: int, interlocking: Interlocking) -> None:
        self.memory: InterlockingMemory | None = None
        """The interlocking's state, as the ZC last handed it back."""
        self.other_train_ends: tuple[tuple[int, int], ...] = ()
        self._own_address = own_address
        self._zc = zc
        self._interlocking = interlocking
        self._hour = INVALID_LOOP_HOUR
        self._heard_ms = 0

    @property
    def was_heard(self) -> bool:
        return self._hour != INVALID_LOOP_HOUR

    def hear(self, now_ms: int, status: ZoneStatus) -> Rejection | None:
        # A ZC that restarts within one of its ticks speaks twice in the same loop hour.
        restarted = status.zc_loop_hour == self._hour and status.memory is None
        newer = is_more_recent(status.zc_loop_hour, self._hour)
        if self._is_alive(now_ms) and not (newer or (restarted and self.memory is not None)):
            return Rejection.SEQUENCE
        self._hour, self._heard_ms, self.memory = status.zc_loop_hour, now_ms, status.memory
        others = status.other_trains
        self._interlocking.detection.others = tuple(frozenset(train.blocks) for train in others)
        self.other_train_ends = tuple(end for train in others for end in train.ends)
        if self.memory is None or self._interlocking.can_restore(self.memory):
            return None
        # The rest of the status stands: the ZC repeats a bad copy until we answer with a good one.
        self.memory = None
        return Rejection.CONTENT

    def tell(self, now_ms: int, loop_hour: int) -> list[Outgoing]:
        if not self._is_alive(now_ms):
            return []
        interlocking, aspects = self._interlocking, self._interlocking.aspects
        sections = telegrams.section_bits(interlocking.permissive_variants(aspects.clear))
        status = InterlockingStatus(
            loop_hour, self._hour, sections, aspects.passed, interlocking.remember()
        )
        return [Outgoing(Role.ZC.value, encode(self._own_address, self._zc, status))]

    def _is_alive(self, now_ms: int) -> bool:
        return self.was_heard and now_ms - self._heard_ms <= _SILENCE_MS
