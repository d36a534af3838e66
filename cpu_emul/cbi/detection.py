"""Train detection: the blocks that the axle counters show occupied."""

from collections.abc import Iterable
from typing import Final

_VALIDITY_MS: Final = 2000


class Detection:
    def __init__(self) -> None:
        self.ours: frozenset[int] = frozenset()
        self.others: tuple[frozenset[int], ...] = ()
        """The blocks under each scripted train, as last heard."""
        self._heard_ms: int | None = None

    def hear(self, now_ms: int, blocks: Iterable[int]) -> None:
        self.ours = frozenset(blocks)
        self._heard_ms = now_ms

    def is_sound(self, now_ms: int) -> bool:
        """While it is not, a train may be anywhere: nothing is set, released or moved."""
        return self._heard_ms is not None and now_ms - self._heard_ms <= _VALIDITY_MS

    def has_other_train(self, blocks: Iterable[int]) -> bool:
        return any(not train.isdisjoint(blocks) for train in self.others)
