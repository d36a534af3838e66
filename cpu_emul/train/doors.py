"""The passenger doors of one side."""

from typing import Final

TRAVEL_MS: Final = 2500


class Doors:
    def __init__(self) -> None:
        self._opening_ms = 0
        """How far open they are, as the time that they need to close."""
        self.commanded = False

    @property
    def open(self) -> bool:
        return self._opening_ms > 0

    def step(self, span_ms: int, wanted: bool, enabled: bool, forced: bool, jammed: bool) -> None:
        """They need the enable to start opening, but do not close on passengers if it drops."""
        self.commanded = wanted and (enabled or self.commanded)
        if self.commanded or forced:
            self._opening_ms = min(self._opening_ms + span_ms, TRAVEL_MS)
        elif self.open:
            self._opening_ms = max(self._opening_ms - span_ms, 1 if jammed else 0)
