"""Where every train is, and has been. An equipped train goes by its number, and a scripted one by
the negative of its own.
"""

from collections import deque
from collections.abc import Iterable, Mapping
from typing import Final

from cpu_emul.layout import World
from cpu_emul.train.sample import Body, Occupied, TrainSample
from net.topology import train_name
from net.vocabulary import Direction, End

Occupancy = dict[int, list[tuple[int, Occupied]]]
"""Each block that is not vacant, with the trains in it and what each covers."""
_HISTORY_CYCLES: Final = 150
"""Longer than any news of a train is good for."""


class Traffic:
    def __init__(self, world: World) -> None:
        self.trains: dict[int, TrainSample] = {}
        """The equipped ones that are on the line."""
        self.bodies: dict[int, tuple[Occupied, ...]] = {}
        self.occupancy: Occupancy = {}
        self.entered_ms: dict[int, int] = {}
        self.occupied_ms: dict[int, int] = {}
        """When each block last had a train in it."""
        self.rollback_m: dict[int, float] = {}
        """How much further each equipped train may roll back."""
        self.foulings: dict[int, dict[int, str]] = {}
        """For a block, those that lie too close to it, each with the name of the place."""
        for fouling in world.foulings:
            for side, other in (fouling.sides, fouling.sides[::-1]):
                for block in side:
                    self.foulings.setdefault(block, {}).update(dict.fromkeys(other, fouling.name))
        self._bound_m = world.bounds.rollback_m
        self._history: deque[tuple[int, Occupancy]] = deque(maxlen=_HISTORY_CYCLES)

    def see(self, time_ms: int, samples: list[TrainSample], scripted: Iterable[Body]) -> None:
        before, self.trains = self.trains, {t.number: t for t in samples if not t.has_left}
        bodies = {number: train.occupied for number, train in self.trains.items()}
        for body in scripted:
            bodies[-body.number] = body.occupied
        if bodies.keys() != self.bodies.keys():
            self.entered_ms = {each: self.entered_ms.get(each, time_ms) for each in bodies}
        self.bodies, self.occupancy = bodies, {}
        for number, parts in bodies.items():
            for part in parts:
                self.occupancy.setdefault(part.block, []).append((number, part))
                self.occupied_ms[part.block] = time_ms
        self._history.appendleft((time_ms, self.occupancy))
        if len(self.trains) > 1:
            for number, train in self.trains.items():
                run_m = train.travelled_m - before.get(number, train).travelled_m
                left_m = self.rollback_m.get(number, self._bound_m)
                left_m += run_m * End(train.front_end).sign
                self.rollback_m[number] = min(max(left_m, 0.0), self._bound_m)

    def occupancy_at(self, time_ms: int) -> Occupancy:
        for at_ms, occupancy in self._history:
            if at_ms <= time_ms:
                return occupancy
        return {}

    def in_blocks(self, blocks: Iterable[int]) -> set[int]:
        return {number for block in blocks for number, _ in self.occupancy.get(block, ())}

    def facing(self, ways: Mapping[int, Direction]) -> set[int]:
        """The equipped trains that are in one of these blocks, with their fronts that way."""
        return {
            number
            for block, way in ways.items()
            for number, part in self.occupancy.get(block, ())
            if number > 0 and part.toward_end_1 * End(self.trains[number].front_end).sign == way
        }

    def stayed_in(self, block: int, since_ms: int) -> set[int]:
        """The trains that are in it, and were at that time."""
        if block not in self.occupancy:
            return set()
        then = self.occupancy_at(since_ms).get(block, ())
        return self.in_blocks((block,)) & {number for number, _ in then}

    def fouled_by(self, blocks: Iterable[int]) -> set[int]:
        """The other blocks in which no train may be while one runs through these."""
        own = set(blocks)
        return {other for block in own for other in self.foulings.get(block, ())} - own

    def has_company(self, train: int, since_ms: int) -> bool:
        """Whether another equipped train has been on the line since that time."""
        return any(each != train and self.entered_ms[each] <= since_ms for each in self.trains)


def name_of(train: int) -> str:
    return f"train {train_name(train) if train > 0 else -train}"
