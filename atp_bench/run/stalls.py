"""Tells a stall of the host from the hold-ups that the nodes report."""

from typing import Final

from atp_bench.run.stage import HostStall

STALL_MS: Final = 100
"""Half of what it takes to halt a core or lapse an order."""
_LONGEST_GAP_MS: Final = 50


class StallFinder:
    """A cycle passes from node to node, so hold-ups that follow each other add up to one stall."""

    def __init__(self) -> None:
        self._from_ms = self._to_ms = -_LONGEST_GAP_MS - 1

    def add(self, node: str, from_ms: int, length_ms: int) -> HostStall | None:
        """The stall so far, if this hold-up makes one or lengthens it."""
        to_ms = from_ms + length_ms
        if self._from_ms <= from_ms and to_ms <= self._to_ms:
            return None
        if from_ms - self._to_ms <= _LONGEST_GAP_MS and self._from_ms - to_ms <= _LONGEST_GAP_MS:
            from_ms, to_ms = min(from_ms, self._from_ms), max(to_ms, self._to_ms)
        self._from_ms, self._to_ms = from_ms, to_ms
        return HostStall(node, from_ms, to_ms - from_ms) if to_ms - from_ms >= STALL_MS else None
