"""A straight line of three 1 km blocks, and sound samples of a train on it."""

from atp_bench.monitor.briefing import Area, Bit, Briefing, Route
from atp_bench.monitor.hazards import Hazard, Kind
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.layout import (
    Call,
    Guarded,
    Place,
    PlacedSignal,
    PlatformEdge,
    RollingStock,
    Stretch,
    Track,
    Way,
    World,
)
from cpu_emul.train.sample import Body, Occupied, TrainSample
from net.ports import Out
from net.records import replace, values_of
from net.vocabulary import Direction, Location, TrackSide

UP, DOWN = Direction.UP, Direction.DOWN
LENGTH_M = 120
CPUS = ("end1.cpu1", "end1.cpu2", "end2.cpu1", "end2.cpu2")


def place(position_m, direction=UP):
    index = min(int(position_m // 1000), 2)
    return Place(index + 1, position_m - 1000 * index, direction)


def location(position_m, direction=UP):
    block, abscissa_m, _ = values_of(place(position_m))
    return Location(block, round(abscissa_m * 1000), direction)


def track(block, limits=((0, 1000, 80),), **objects):
    """Point 5 lies at 2000 m."""
    up = (Way(block + 1, point=5 if block == 2 else None),) if block < 3 else ()
    down = (Way(block - 1, point=5 if block == 3 else None),) if block > 1 else ()
    stretches = tuple(Stretch(*limit) for limit in limits)
    return Track(block, 1000.0 * (block - 1), 1000.0, up, down, (), stretches, **objects)


# A cog is 25 mm, so one cog a cycle is 0.9 km/h. The brake is full 2 s after its wire opens.
STOCK = RollingStock(LENGTH_M, 2e5, 0.1, 100, 3e5, 3e6, (0, 0, 0), 1, 1.2, 1, 1, 2.5, (0, 0), 25, 5)
WORLD = World(
    tracks=(
        track(
            1,
            limits=((0, 500, 80), (500, 700, 40), (700, 1000, 80)),
            platforms=(PlatformEdge(1, 940, 1000, TrackSide.LEFT, 1),),
        ),
        track(
            2,
            platforms=(PlatformEdge(1, 0, 70, TrackSide.LEFT, 1),),
            signals=(PlacedSignal(7, 500, UP, 30),),
        ),
        track(
            3,
            signals=(PlacedSignal(8, 900, DOWN, 0),),
            protection_zones=(Guarded(3, 200, 300, 0),),
            speed_restrictions=(Guarded(4, 500, 600, 30),),
        ),
    ),
    stock=STOCK,
    calls=(Call("A", place(200), None, 20), Call("B", place(1065), 1, 20)),
)


BITS = {
    Hazard(kind, number): Bit(1, index, 1, index)
    for index, (kind, number) in enumerate(
        [
            (Kind.HELD_SIGNAL, 7),
            (Kind.HELD_SIGNAL, 8),
            (Kind.NOT_NORMAL, 5),
            (Kind.RAISED_ZONE, 3),
            (Kind.RAISED_BSR, 4),
            (Kind.OPEN_PSD, 1),
        ]
    )
}
BRIEFING = Briefing(
    WORLD,
    train_id=1,
    routes=(
        Route("up", 7, (3,), {5: False}, automatic=True),
        Route("branch", 7, (), {5: True}, automatic=False),
        Route("down", 8, (2, 1), {5: False}, automatic=False),
    ),
    bits=BITS,
    names={Hazard(Kind.RAISED_ZONE, 3): "protection zone 3"},
    zc_of_block=dict.fromkeys((1, 2, 3), 1),
    lc_of_zc={1: 1},
    no_evacuation=(Area(2, 200, 300, TrackSide.LEFT),),
    turnbacks=(Area(3, 700, 800),),
)


def under(low_m):
    high_m = low_m + LENGTH_M
    return tuple(
        Occupied(index + 1, max(low_m - 1000 * index, 0), min(high_m - 1000 * index, 1000), UP)
        for index in range(3)
        if low_m < 1000 * (index + 1) and high_m > 1000 * index
    )


def other_train(tail_m, number=2, speed_kmh=0.0, silent=False):
    return Body(number, under(tail_m), speed_kmh, silent)


def train_sample(time_ms, front_m, speed_kmh, heading=UP, **fields):
    """END_1 is always the upper end; the train runs toward `heading`."""
    high_m = front_m if heading is UP else front_m + LENGTH_M
    low_m = high_m - LENGTH_M
    flags = {name: False for name, kind in TrainSample.__annotations__.items() if kind is bool}
    sound = {
        "time_ms": time_ms,
        "front_m": front_m,
        "rear_m": front_m - heading * LENGTH_M,
        "speed_kmh": speed_kmh,
        "velocity_m_s": heading * speed_kmh / 3.6,
        "travelled_m": high_m,
        "front_end": 1 if heading is UP else 2,
        "end_1": place(high_m),
        "end_2": place(low_m, DOWN),
        "occupied": under(low_m),
        "wires_1": 0,
        "wires_2": 0,
        "stops_served": 0,
        "rejected_frames": 0,
        "key_on": True,
    }
    return TrainSample(**flags | sound | fields)


def cpu_sample(time_ms, **fields):
    sound = CpuSample(time_ms, "green", "", 0, time_ms, Out.ALL, Out.ALL)
    return replace(sound, **fields)
