"""Tells a stall of the host from the hold-ups that the nodes report."""

from typing import Final

from atp_bench.run.stage import HostStall

_STALL_MS: Final = 100
"""Half of what it takes to halt a core or lapse an order."""
_LONGEST_GAP_MS: Final = 50
_KEPT_STRETCHES: Final = 100
"""A bench that has fallen behind gets the nodes' reports out of order."""


class StallFinder:
    """A cycle passes from node to node, so hold-ups that follow each other add up to one stall."""

    def __init__(self) -> None:
        self._stretches_ms: list[range] = []

    def add(self, node: str, from_ms: int, length_ms: int) -> HostStall | None:
        """The stall so far, if this hold-up makes one or lengthens it."""
        hold_up = range(from_ms, from_ms + length_ms)
        near = [each for each in self._stretches_ms if _gap_ms(each, hold_up) <= _LONGEST_GAP_MS]
        parts = [hold_up, *near]
        whole = range(min(each.start for each in parts), max(each.stop for each in parts))
        others = [each for each in self._stretches_ms if each not in near]
        self._stretches_ms = [*others, whole][-_KEPT_STRETCHES:]
        if whole in near or len(whole) < _STALL_MS:
            return None
        return HostStall(node, whole.start, len(whole))


def _gap_ms(one: range, other: range) -> int:
    return max(one.start - other.stop, other.start - one.stop)
