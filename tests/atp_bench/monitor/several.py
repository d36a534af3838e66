"""The rig with several equipped trains, and a second track that crosses the line."""

from atp_bench.monitor.briefing import Bit, Route
from atp_bench.monitor.hazards import Hazard, Kind
from cpu_emul.layout import Duty, Fouling, Place, PlacedSignal, Stretch, Track, Way
from cpu_emul.train.sample import Occupied
from net.records import replace
from tests.atp_bench.monitor.line import BRIEFING, DOWN, LENGTH_M, UP, WORLD
from tests.atp_bench.monitor.rig import Rig

_SHARED = ("time_ms", "lineside", "orders", "others", "cbi", "permissive")
_LIMITS = (Stretch(0, 1000, 80),)
CROSSED = {
    "world": replace(
        WORLD,
        tracks=(
            *WORLD.tracks,
            Track(4, 0, 1000, (Way(5),), (), (), _LIMITS, signals=(PlacedSignal(9, 990, UP, 0),)),
            Track(5, 1000, 1000, (), (Way(4),), (), _LIMITS),
        ),
        foulings=(Fouling("crossing X", ((3,), (5,))),),
    ),
    "bits": BRIEFING.bits | {Hazard(Kind.HELD_SIGNAL, 9): Bit(2, 0, 1, 99)},
    "routes": (*BRIEFING.routes, Route("across", 9, (5,), {}, automatic=False)),
}
"""Blocks 4 and 5 are another track. Block 5 fouls block 3."""


def at(front_m, speed_kmh=0.0, heading=UP, **fields):
    return {"front_m": front_m, "speed_kmh": speed_kmh, "heading": heading} | fields


def across(front_m, speed_kmh=0.0, **fields):
    """On the other track. The train stays there, whatever speed it shows."""
    tail_m = front_m - LENGTH_M
    parts = (
        Occupied(4, tail_m, min(front_m, 1000), UP),
        Occupied(5, max(tail_m - 1000, 0), front_m - 1000, UP),
    )
    body = tuple(part for part in parts if part.low_m < part.high_m)
    end_1 = Place(body[-1].block, body[-1].high_m, UP)
    end_2 = Place(body[0].block, body[0].low_m, DOWN)
    return at(front_m, speed_kmh, occupied=body, end_1=end_1, end_2=end_2, **fields)


class Several(Rig):
    """It is the first train's rig, and `t[2]` is the second's. None has an authority at first."""

    def __init__(self, count=2, world=WORLD, duty=None, **briefing):
        followers = (duty or Duty(world.calls),) * (count - 1)
        super().__init__(world=replace(world, followers=followers), **briefing)
        self.t = {1: self} | {number: Rig(number=number) for number in range(2, count + 1)}
        for rig in self.t.values():
            rig.authority_m, rig.observations = None, self.observations

    def run(self, duration_ms, *trains):
        """Takes each train as `at` or `across` gives it, or None if it is not on the line."""
        shared = {name: getattr(self, name) for name in _SHARED}
        for rig, train in zip(self.t.values(), trains, strict=True):
            vars(rig).update(shared)
            if train is not None:
                Rig.run(rig, duration_ms, **train)
        self.time_ms = shared["time_ms"] + duration_ms
        self.observations.sort(key=lambda entry: entry[1].time_ms)
        return self

    def give(self, *authorities_m):
        for rig, authority_m in zip(self.t.values(), authorities_m, strict=True):
            rig.authority_m = authority_m
        return self

    def named(self, invariant=None):
        return [
            (each.invariant, each.party, each.train)
            for each in self.violations()
            if invariant in (None, each.invariant)
        ]
