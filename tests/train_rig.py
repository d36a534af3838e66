"""A small true line, and a train on it whose VIOMs and CCNVs the test plays."""

from cpu_emul.layout import Call, Place, RollingStock, Stretch, Track, Way, World
from cpu_emul.node import NodeContext, RunOptions
from cpu_emul.train.node import TrainNode
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import decode, encode
from net.messages.driving import DriveOrder, Fitness, Progress, Stage
from net.messages.physical import OutputWires
from net.ports import Out
from net.records import replace
from net.topology import NODES
from net.vocabulary import Direction, End

STOCK = RollingStock(
    length_m=100.0,
    mass_kg=200_000.0,
    rotating_mass_share=0.0,
    max_speed_kmh=100.0,
    max_traction_n=200_000.0,
    max_power_w=2_000_000.0,
    resistance=(0.0, 0.0, 0.0),
    service_brake_m_s2=1.0,
    emergency_brake_m_s2=1.25,
    traction_cutoff_s=0.6,
    brake_build_up_s=0.6,
    wheel_circumference_m=2.5,
    antennas_m=(98.0, 2.0),
    restricted_manual_kmh=25.0,
    reverse_kmh=5.0,
)
RUNNING_WIRES = Out.EBRD | Out.ZVRD | Out.FWD


def track(number, up=(), down=(), permil=0.0, **fields):
    """A block of 500 m. `up` and `down` hold Ways, or the ids of plain neighbours."""

    def ways(neighbours):
        return tuple(way if isinstance(way, Way) else Way(way) for way in neighbours)

    gradients, limits = (Stretch(0, 500, permil),), (Stretch(0, 500, 80),)
    plain = Track(number, 500.0 * (number - 1), 500.0, ways(up), ways(down), gradients, limits)
    return replace(plain, **fields)


def call(block, abscissa_m, direction=Direction.UP, **fields):
    plain = Call(f"{block}+{abscissa_m}", Place(block, abscissa_m, direction), None, 2.0)
    return replace(plain, **fields)


def world(tracks=None, calls=None, **fields):
    """By default the train starts at 200 m of a level line of 1500 m, bound for 1300 m."""
    tracks = tracks or (track(1, up=[2]), track(2, up=[3], down=[1]), track(3, down=[2]))
    return World(tuple(tracks), STOCK, tuple(calls or (call(1, 200), call(3, 300))), **fields)


def context(name, **options):
    return NodeContext(NODES[name], RunOptions(**options), 0, lambda event, **fields: None)


class Rig:
    """Both VIOMs grant `wires`, and a sound but delocalized core shows `order`."""

    def __init__(self, line=None, **options):
        self.node = TrainNode(context("train", **options), line or world(), {})
        self.now_ms = 0
        self.wires = dict.fromkeys(End, RUNNING_WIRES)
        start = Progress(0, Stage.RUNNING, 0)
        self.order = DriveOrder(
            0, True, Fitness.DELOCALIZED, False, False, 0.0, False, None, False, start
        )
        self.sent = []
        self.node.step(0, [])

    @property
    def sample(self):
        return self.node.samples[-1]

    def obey(self, *commands):
        for command in commands:
            self.node.obey(self.now_ms, command)

    def tell(self, equipment, message):
        self.node.step(self.now_ms, [encode(address(equipment, 1), TRAIN_ADDRESS, message)])

    def run(self, seconds, until=lambda sample: False):
        for _ in range(round(seconds * 10)):
            for end, wires in self.wires.items():
                message = OutputWires(self.now_ms, self.now_ms, wires)
                self.node.step(
                    self.now_ms, [encode(address(Equipment.VIOM, end), TRAIN_ADDRESS, message)]
                )
            self.tell(Equipment.CCNV, replace(self.order, echoed_time_ms=self.now_ms))
            self.now_ms += 100
            self.sent += self.node.step(self.now_ms, [])
            if until(self.sample):
                break
        return self.sample

    def messages(self, receiver):
        return [decode(each.frame).message for each in self.sent if each.receiver == receiver]
