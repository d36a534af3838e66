"""Headway and delay, from the trains' arrivals. It keeps a few numbers for each call and leg."""

from collections import defaultdict
from dataclasses import dataclass
from math import inf

from atp_bench.soak.figures import Delay, Headway
from atp_bench.soak.histogram import Histogram
from cpu_emul.layout import Place, World
from cpu_emul.train.sample import TrainSample
from net.vocabulary import End


@dataclass(slots=True)
class _Leg:
    count: int = 0
    total_s: float = 0.0
    best_s: float = inf
    worst_s: float = 0.0

    def add(self, time_s: float) -> None:
        self.count += 1
        self.total_s += time_s
        self.best_s, self.worst_s = min(self.best_s, time_s), max(self.worst_s, time_s)


class Punctuality:
    """A call is known by its place, so services that stop at the same one share it."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._tracks = {track.id: track for track in world.tracks}
        self._stops_served: dict[int, int] = {}
        self._arrival_of: dict[int, tuple[Place, float]] = {}
        """Each train's latest."""
        self._arrived_s: dict[Place, float] = {}
        self._headways_s = Histogram()
        self._legs: dict[tuple[Place, Place], _Leg] = defaultdict(_Leg)

    @property
    def headway_s(self) -> Headway | None:
        if (found := self._headways_s.percentiles()) is None:
            return None
        return Headway(found.count, self._headways_s.least, found.p50, found.max)

    @property
    def delay_s(self) -> Delay | None:
        if not (legs := self._legs.values()):
            return None
        count = sum(leg.count for leg in legs)
        total_s = sum(max(0.0, leg.total_s - leg.count * leg.best_s) for leg in legs)
        worst_s = max(leg.worst_s - leg.best_s for leg in legs)
        return Delay(count, round(total_s / count, 1), round(worst_s, 1))

    def observe(self, train: TrainSample) -> None:
        served = self._stops_served.get(train.number, 0)
        self._stops_served[train.number] = train.stops_served
        if train.stops_served <= served:
            return
        call, now_s = self._call_reached(train), train.time_ms / 1000
        if call in self._arrived_s:
            self._headways_s.add(now_s - self._arrived_s[call])
        if train.number in self._arrival_of:
            origin, since_s = self._arrival_of[train.number]
            self._legs[origin, call].add(now_s - since_s)
        self._arrived_s[call], self._arrival_of[train.number] = now_s, (call, now_s)

    def _call_reached(self, train: TrainSample) -> Place:
        """By the place of its front, since a train may have missed the calls before."""
        front = train.end_1 if train.front_end == End.END_1 else train.end_2

        def remoteness(call: Place) -> tuple[bool, bool, float]:
            track = self._tracks[call.block]
            return (
                track.name != self._tracks[front.block].name,
                call.direction != front.direction,
                abs(track.start_m + call.abscissa_m - train.front_m),
            )

        calls = self._world.of_train(train.number).calls[1:]
        return min((call.place for call in calls), key=remoteness)
