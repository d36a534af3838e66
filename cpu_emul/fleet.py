"""The equipped trains of a run: their numbers, and the ids by which the radio knows them."""

from typing import Final

from net.records import Record

_IDS: Final = 255


class Fleet(Record):
    """The ids count on from the first train's, and 1 follows 255."""

    first_id: int
    size: int = 1

    def id_of(self, train: int) -> int:
        return (self.first_id + train - 2) % _IDS + 1

    def train_of(self, train_id: int) -> int | None:
        """A train that is alone is the one that speaks, whatever id its plugs give it."""
        train = 1 if self.size == 1 else (train_id - self.first_id) % _IDS + 1
        return train if train <= self.size else None
