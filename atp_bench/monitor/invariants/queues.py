"""For `progress`: which equipped trains wait for which.

A train is excused by another only while the chain of those that wait ends in one that waits for no
train. That one runs, dwells, or answers for its own standing.
"""

from collections.abc import Iterator
from typing import Final

from atp_bench.monitor.evidence.scene import Scene, end_of
from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.invariants import obstacles
from cpu_emul.layout import call_at, has_call
from cpu_emul.train.sample import TrainSample

_SILENCE_MS: Final = 3000
_BRAKING_M: Final = 1000.0
"""A train that is lost to the ZC within this may cut an authority too short for a service brake."""
LEGS_AWAITED: Final = 4
"""A train that has waited on one spot for more legs of another than these is being passed over."""


class Queues:
    def __init__(self) -> None:
        self._awaited: dict[int, set[int]] = {}
        self._legs: dict[int, dict[int, set[int]]] = {}
        """For a train, since it last moved on: the legs on which it has waited for each other."""

    def release(self, train: int) -> None:
        """It waits for no train."""
        self._awaited.pop(train, None)

    def move_on(self, train: int) -> None:
        self._legs.pop(train, None)

    def wait(self, scene: Scene, train: TrainSample) -> bool:
        """Files whom a train waits for, and tells whether that excuses it."""
        trains, legs = scene.line.traffic.trains, self._legs.setdefault(train.number, {})
        awaited = holders(scene, train)
        for other in awaited:
            if len(legs.setdefault(other, set())) <= LEGS_AWAITED:
                legs[other].add(trains[other].stops_served)
        self._awaited[train.number] = {each for each in awaited if len(legs[each]) <= LEGS_AWAITED}
        return any(not self._awaited.get(each) for each in self._chain(train.number))

    def deadlocked_with(self, train: int) -> list[int]:
        chain = list(self._chain(train))
        return sorted(chain) if all(self._awaited.get(each) for each in chain) else []

    def _chain(self, train: int) -> Iterator[int]:
        """The others that it waits for, directly or not."""
        seen, waiting = {train}, [train]
        while waiting:
            for other in self._awaited.get(waiting.pop(), set()) - seen:
                yield other
                seen.add(other)
                waiting.append(other)


def holders(scene: Scene, train: TrainSample) -> set[int]:
    """The other equipped trains that are a reason for this one to wait."""
    traffic = scene.line.traffic
    if len(traffic.trains) < 2:
        return set()
    found = _ahead(scene, train, obstacles.SIGHT_M)
    near = traffic.in_blocks([part.block for part in train.occupied])
    doubted = set(traffic.trains) if obstacles.is_miscounted(scene) else near
    found |= {other for other in doubted if _is_silent(scene, other, train.time_ms)}
    for signal in obstacles.red_signals(scene, train):
        found |= _holding_signal(scene, signal)
    return (found & traffic.trains.keys()) - {train.number}


def is_behind_silent_train(scene: Scene, train: TrainSample) -> bool:
    near = scene.line.traffic.in_blocks([part.block for part in train.occupied])
    others = (near | _ahead(scene, train, _BRAKING_M)) - {train.number}
    return any(_is_silent(scene, other, train.time_ms) for other in others)


def _holding_signal(scene: Scene, signal: int) -> set[int]:
    """The trains that are in its routes or foul them, and those for which a rival is locked."""
    locks, traffic = scene.locks, scene.line.traffic
    courses = [locks.courses[route.name] for route in obstacles.routes_from(scene, signal)]
    found = traffic.in_blocks([block for each in courses for block in each.blocks[1:]])
    found |= traffic.in_blocks([block for each in courses for block in each.fouled])
    for route in obstacles.rivals(scene, signal):
        if route.name in locks.locked:
            found |= traffic.in_blocks(locks.held_blocks(route.name))
        is_set = route.name in locks.locked or route.signal in scene.line.cbi.established_overlaps
        if is_set and route.signal != signal:
            found |= traffic.facing(locks.courses[route.name].approach)
            found |= {n for n, each in traffic.trains.items() if _is_due(scene, each, route.name)}
    return found


def _ahead(scene: Scene, train: TrainSample, reach_m: float) -> set[int]:
    """A silent train is as long as its blocks, and so is one that fouls the way."""
    traffic, found = scene.line.traffic, set()
    for leg in scene.graph.walk(end_of(train, train.front_end), reach_m, scene.line.is_set):
        found |= traffic.in_blocks(traffic.foulings.get(leg.entry.block, ()))
        for other, part in traffic.occupancy.get(leg.entry.block, ()):
            is_met = obstacles.is_met(leg, reach_m, part.low_m, part.high_m)
            if is_met or _is_silent(scene, other, train.time_ms):
                found.add(other)
    return found


def _is_silent(scene: Scene, train: int, now_ms: int) -> bool:
    return train > 0 and now_ms - scene.ground.located_ms.get(train, LONG_AGO_MS) > _SILENCE_MS


def _is_due(scene: Scene, train: TrainSample, route: str) -> bool:
    """Whether its service needs that route on the leg that it is on, or the next."""
    calls = scene.briefing.world.of_train(train.number).calls
    legs = [each for each in (train.stops_served, train.stops_served + 1) if has_call(calls, each)]
    return any(route in call_at(calls, leg).routes for leg in legs)
