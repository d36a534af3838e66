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
        self.trains: dict[int, frozenset[int]] = {}
        """The same for each of them, by its number."""
        self._descriptions: Sequence[Description] = ()
        self._strangers: frozenset[int] = frozenset()

    def hear(
        self, readings: Readings, described: Sequence[Description], zc_blocks: Iterable[int]
    ) -> None:
        """`zc_blocks` are those in which the ZC knows of a train."""
        axles = dict(readings.axles)
        self.is_sound = readings.adds_up
        self._descriptions = described
        self.trains = {train.train: frozenset(train.blocks) for train in described}
        self.described = frozenset(block for train in described for block in train.blocks)
        unexplained = frozenset((*readings.disturbed_blocks, *zc_blocks))
        self.occupied = unexplained.union(axles)
        shared = sum(axles.get(block, 0) for block in self.described) > AXLES * len(described)
        self._strangers = (
            self.occupied if shared else unexplained | (self.occupied - self.described)
        )

    def blocks_of(self, trains: Iterable[int]) -> frozenset[int]:
        """A train that has left the line is in none."""
        return frozenset(block for train in trains for block in self.trains.get(train, ()))

    def first_in(self, way_back: Iterable[int]) -> int | None:
        """The described train that is nearest to a signal, along the blocks that lead to it."""
        for block in way_back:
            if block in self.described:
                there = {each.train: each for each in self._descriptions if block in each.blocks}
                leading = [n for n, each in there.items() if there.keys().isdisjoint(each.follows)]
                return leading[0] if len(leading) == 1 else None
        return None

    def is_vacant(self, blocks: Iterable[int]) -> bool:
        return self.is_sound and self.occupied.isdisjoint(blocks)

    def has_other_train(self, blocks: Collection[int]) -> bool:
        """Whether these blocks may hold anything but the described trains."""
        return not self._strangers.isdisjoint(blocks)
