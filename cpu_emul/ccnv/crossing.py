"""Shares the ground's frames with the other CCNV, so that one open radio serves both cores.

Otherwise a master core whose radio has failed would run on its old list of TSRs for minutes, while
its twin knew better and could do nothing.
"""

from typing import Final

from net.addresses import Equipment, address
from net.frames import FrameError, decode, encode
from net.messages.driving import Forwarded
from net.vocabulary import End

FROM_GROUND: Final = (Equipment.ZC, Equipment.LC, Equipment.CBI)
_REMEMBERED_FRAMES: Final = 256


class Crossing:
    """Of a frame that comes both ways, the core gets the first copy."""

    def __init__(self, end: End) -> None:
        self._addresses = address(Equipment.CCNV, end), address(Equipment.CCNV, end.other)
        self._came_by_radio: dict[bytes, bool] = {}

    def is_due_by_radio(self, frame: bytes) -> bool:
        """A frame that the radio itself repeats is passed on, for the core to count."""
        is_due = self._came_by_radio.get(frame, True)
        self._remember(frame, by_radio=True)
        return is_due

    def is_due_from_twin(self, frame: bytes) -> bool:
        is_due = frame not in self._came_by_radio
        if is_due:
            self._remember(frame, by_radio=False)
        return is_due

    def for_twin(self, frame: bytes, train_id: int) -> bytes | None:
        """Only a sound frame for this train is worth sharing."""
        try:
            is_ours = decode(frame).destination == address(Equipment.CC, train_id)
        except FrameError:
            return None
        return encode(*self._addresses, Forwarded(frame)) if is_ours else None

    def _remember(self, frame: bytes, *, by_radio: bool) -> None:
        self._came_by_radio[frame] = by_radio
        if len(self._came_by_radio) > _REMEMBERED_FRAMES:
            del self._came_by_radio[next(iter(self._came_by_radio))]
