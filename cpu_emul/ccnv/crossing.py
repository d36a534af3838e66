"""Shares the ground's frames with the other CCNV, so that one open radio serves both cores.

Otherwise a master core whose radio has failed would run on its old list of TSRs for minutes, while
its twin knew better and could do nothing.
"""

from typing import Final

from net.addresses import Equipment, address
from net.frames import FrameError, decode, encode
from net.messages.driving import Forwarded
from net.vocabulary import CYCLE_MS, End

FROM_GROUND: Final = (Equipment.ZC, Equipment.LC, Equipment.CBI)
_REMEMBERED_FRAMES: Final = 256


class Crossing:
    def __init__(self, end: End) -> None:
        self._addresses = address(Equipment.CCNV, end), address(Equipment.CCNV, end.other)
        self._awaited_until_ms: dict[bytes, int] = {}
        """Each frame that the core has had, with the time until which its radio copy is on time."""

    def is_due_by_radio(self, now_ms: int, frame: bytes) -> bool:
        """A frame that the radio repeats, or brings late, is passed on for the core to count."""
        is_due = now_ms >= self._awaited_until_ms.get(frame, now_ms)
        self._remember(frame, now_ms)
        return is_due

    def is_due_from_twin(self, now_ms: int, frame: bytes) -> bool:
        is_due = frame not in self._awaited_until_ms
        if is_due:
            self._remember(frame, now_ms + CYCLE_MS)
        return is_due

    def for_twin(self, frame: bytes, train_id: int) -> bytes | None:
        """Only a sound frame for this train is worth sharing."""
        try:
            is_ours = decode(frame).destination == address(Equipment.CC, train_id)
        except FrameError:
            return None
        return encode(*self._addresses, Forwarded(frame)) if is_ours else None

    def _remember(self, frame: bytes, until_ms: int) -> None:
        self._awaited_until_ms[frame] = until_ms
        if len(self._awaited_until_ms) > _REMEMBERED_FRAMES:
            del self._awaited_until_ms[next(iter(self._awaited_until_ms))]
