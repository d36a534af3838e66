"""Train detection: what the axle counters show, and what the describer makes of it."""

from collections.abc import Collection, Iterable, Sequence

from net.messages.desk import Description
from net.messages.field import AXLES, Readings


class Detection:
    """The describer tells whom a route is for. No track is clear on its word alone."""

    def __init__(self) -> None:
        self.is_sound = False
        """While it is not, a train may be anywhere: nothing is set, released or moved."""
        self.occupied: frozenset[int] = frozenset()
        self.described: frozenset[int] = frozenset()
        """The blocks of the trains that run a service."""
        self._strangers: frozenset[int] = frozenset()

    def hear(
        self, readings: Readings, described: Sequence[Description], zc_blocks: Iterable[int]
    ) -> None:
        """`zc_blocks` are those in which the ZC knows of a train."""
        axles = dict(readings.axles)
        self.is_sound = readings.adds_up
        self.described = frozenset(block for train in described for block in train.blocks)
        unexplained = frozenset((*readings.disturbed_blocks, *zc_blocks))
        self.occupied = unexplained.union(axles)
        shared = sum(axles.get(block, 0) for block in self.described) > AXLES * len(described)
        self._strangers = (
            self.occupied if shared else unexplained | (self.occupied - self.described)
        )

    def is_vacant(self, blocks: Iterable[int]) -> bool:
        return self.is_sound and self.occupied.isdisjoint(blocks)

    def has_other_train(self, blocks: Collection[int]) -> bool:
        """Whether these blocks may hold anything but the described trains."""
        return not self._strangers.isdisjoint(blocks)
