"""The platform screen doors."""

from collections.abc import Iterable
from typing import Final

TRAVEL_MS: Final = 2500


class PlatformDoors:
    def __init__(self) -> None:
        self.ordered_open: set[int] = set()
        self.forced: set[int] = set()
        self.jammed: set[int] = set()
        self._opening_ms: dict[int, int] = {}
        """How far each open door stands open, as the time that it needs to close."""

    def order(self, orders: Iterable[tuple[int, bool]]) -> None:
        for psd, to_open in orders:
            (self.ordered_open.add if to_open else self.ordered_open.discard)(psd)

    def move(self, elapsed_ms: int) -> None:
        opening = self.ordered_open | self.forced
        for psd in (opening | self._opening_ms.keys()) - self.jammed:
            opening_ms = self._opening_ms.pop(psd, 0)
            if psd in opening:
                self._opening_ms[psd] = min(opening_ms + elapsed_ms, TRAVEL_MS)
            elif opening_ms > elapsed_ms:
                self._opening_ms[psd] = opening_ms - elapsed_ms

    def open_ids(self) -> tuple[int, ...]:
        """Those that are not closed and locked."""
        return tuple(sorted(self._opening_ms))
