"""Tells how long a condition has held."""


class Stopwatch:
    def __init__(self) -> None:
        self._since_ms: int | None = None

    def lasted(self, now_ms: int, holds: bool, duration_ms: int) -> bool:
        if not holds:
            self._since_ms = None
            return False
        if self._since_ms is None:
            self._since_ms = now_ms
        return now_ms - self._since_ms >= duration_ms
