"""A straight line of three 1 km blocks, and sound samples that a test spoils in one respect."""

from atp_bench.monitor.monitor import Monitor
from cpu_emul.cbi.sample import CbiSample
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
from cpu_emul.lc.sample import LcSample
from cpu_emul.node import DriverStyle
from cpu_emul.train.sample import Occupied, TrainSample
from cpu_emul.viom.sample import ViomSample
from cpu_emul.zc.sample import ZcSample
from net.ports import Out
from net.vocabulary import Direction, Location, TrackSide

UP, DOWN = Direction.UP, Direction.DOWN
LENGTH_M = 120
CPUS = ("end1.cpu1", "end1.cpu2", "end2.cpu1", "end2.cpu2")


def place(position_m, direction=UP):
    block = min(int(position_m // 1000), 2)
    return Place(block, position_m - 1000 * block, direction)


def location(position_m, direction=UP):
    block, abscissa_m, _ = place(position_m)
    return Location(block, round(abscissa_m * 1000), direction)


def track(block, limits=((0, 1000, 80),), **objects):
    up = (Way(block + 1),) if block < 2 else ()
    down = (Way(block - 1),) if block > 0 else ()
    stretches = tuple(Stretch(*limit) for limit in limits)
    return Track(block, 1000.0 * block, 1000.0, up, down, (), stretches, **objects)


# A cog is 25 mm, so one cog a cycle is 0.9 km/h. The brake is full 2 s after its wire opens.
STOCK = RollingStock(LENGTH_M, 2e5, 0.1, 100, 3e5, 3e6, (0, 0, 0), 1, 1.2, 1, 1, 2.5, (0, 0), 25, 5)
WORLD = World(
    tracks=(
        track(
            0,
            limits=((0, 500, 80), (500, 700, 40), (700, 1000, 80)),
            platforms=(PlatformEdge(1, 940, 1000, TrackSide.LEFT, None),),
        ),
        track(
            1,
            platforms=(PlatformEdge(1, 0, 70, TrackSide.LEFT, None),),
            signals=(PlacedSignal(7, 500, UP, 30),),
        ),
        track(
            2,
            protection_zones=(Guarded(3, 200, 300, 0),),
            speed_restrictions=(Guarded(4, 500, 600, 30),),
        ),
    ),
    stock=STOCK,
    calls=(Call("A", place(200), None, 20), Call("B", place(1065), 1, 20)),
)


def train_sample(time_ms, front_m, speed_kmh, heading=UP, **fields):
    """END_1 is always the upper end; the train runs toward `heading`."""
    high_m = front_m if heading is UP else front_m + LENGTH_M
    low_m = high_m - LENGTH_M
    occupied = tuple(
        Occupied(block, max(low_m - 1000 * block, 0), min(high_m - 1000 * block, 1000), UP)
        for block in range(3)
        if low_m < 1000 * (block + 1) and high_m > 1000 * block
    )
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
        "occupied": occupied,
        "wires_1": 0,
        "wires_2": 0,
        "stops_served": 0,
        "rejected_frames": 0,
    }
    return TrainSample(**flags | sound | fields)


def cpu_sample(time_ms, **fields):
    sound = CpuSample(time_ms, "green", "", 0, time_ms, Out.ALL, Out.ALL)
    return sound._replace(**fields)


class Rig:
    """Keeps the samples, so that they can be judged in any order."""

    def __init__(self, driver=DriverStyle.CAREFUL):
        self.driver = driver
        self.world = WORLD
        self.time_ms = 0
        self.zc = ZcSample(0, place(2990), 2990, (), 0)
        self.lc = LcSample(0, (), 0)
        self.cbi = CbiSample(0, (), (), (), (), (), (), (), 0)
        self.cpus = {name: {} for name in CPUS}
        self.vioms = {"end1.viom": 0, "end2.viom": 0}
        self.samples = []
        self.faults = []

    def change(self, node, **fields):
        setattr(self, node, getattr(self, node)._replace(**fields))

    def fault(self, *actions, down=()):
        self.faults.append((self.time_ms, actions, frozenset(down)))

    def run(self, duration_ms, front_m, speed_kmh=0.0, heading=UP, **fields):
        """The front is at `front_m` in the first cycle, and moves on at its speed."""
        for cycle in range(duration_ms // 100):
            self.time_ms = now = self.time_ms + 100
            at_m = front_m + heading * speed_kmh / 36 * cycle
            self.samples += [
                ("train", train_sample(now, at_m, speed_kmh, heading, **fields)),
                *((name, cpu_sample(now, **own)) for name, own in self.cpus.items()),
                *((name, ViomSample(now, ports, 1, 0)) for name, ports in self.vioms.items()),
                *(
                    (name, getattr(self, name)._replace(time_ms=now))
                    for name in ("zc", "lc", "cbi")
                ),
            ]
        return self

    def settle(self):
        """Lets ten seconds pass, after which nothing is news."""
        return self.run(10_000, 200)

    def violations(self, realtime=False):
        monitor = Monitor(self.world, realtime, self.driver)
        for fault in self.faults:
            monitor.set_faults(*fault)
        for node, sample in self.samples:
            monitor.observe(node, sample)
        monitor.finish(self.time_ms)
        return monitor.violations

    def broken(self, realtime=False):
        return [violation.invariant for violation in self.violations(realtime)]
