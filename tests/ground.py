"""The three trackside nodes and the world, on a small line. A test plays the equipped train.

          S1 >          S2 >   P1  .--- 4 ---|
|--- 1 ---+--- 2 ---+--- 3 ---+---+                 every block is 500 m long
  ZC 1       ZC 1      ZC 2        '--- 5 ---|      4 is normal, 5 is reverse
"""

from copy import copy

from atp_runtime.data.settings.supervision import System
from atp_runtime.data.track_objects import (
    Beacon,
    BeaconVariant,
    BlockModeData,
    Connection,
    Signal,
    Variant,
    Zone,
    ZoneKind,
)
from atp_runtime.data.vital_data import write_vital_data
from cpu_emul.cbi.node import CbiNode
from cpu_emul.fleet import Fleet
from cpu_emul.layout import Place, Track, Way, World
from cpu_emul.lc.node import LcNode
from cpu_emul.node import NodeContext, RunOptions
from cpu_emul.signalling import PointPlan, RoutePlan, Signalling, SignalPlan, ZonePlan
from cpu_emul.site import Site
from cpu_emul.world.describer import Equipped
from cpu_emul.world.line import Line
from cpu_emul.world.sample import Occupied
from cpu_emul.zc.node import ZcNode
from net.addresses import Equipment, address
from net.frames import decode, encode
from net.loop_hours import first_hour
from net.messages.ground import LocationReport, MonitoringMode, ReportedEnd, ZcReport
from net.records import replace, values_of
from net.topology import MAX_TRAINS, NODES, links_of
from net.vocabulary import CYCLE_MS, GROUND_TICK_MS, Direction, End
from tests.maps import TRAIN_ID, block, vital_data
from tests.train_rig import STOCK

UP, DOWN = Direction.UP, Direction.DOWN
S1, PSD, PROTECTION, BSR = (Variant(1, index, 1, index) for index in range(4))
S2, OVERLAP, NORMAL, REVERSE, S3 = (Variant(2, index, 1, 8 + index) for index in range(5))

BLOCKS = [
    block(
        1,
        500_000,
        up=[2],
        signals=(Signal(1, 500_000, UP, S1),),
        zones=(Zone(ZoneKind.PSD, 1, 100_000, 220_000, variant=PSD),),
    ),
    block(2, 500_000, up=[3], down=[1], chainage_mm=500_000),
    block(
        3,
        500_000,
        up=[Connection(4, variant=NORMAL), Connection(5, variant=REVERSE)],
        down=[2],
        chainage_mm=1_000_000,
        zc=2,
        signals=(Signal(2, 480_000, UP, S2, OVERLAP, 60_000),),
    ),
    block(
        4,
        500_000,
        down=[Connection(3, variant=NORMAL, other_branch=REVERSE)],
        chainage_mm=1_500_000,
        zc=2,
    ),
    block(
        5,
        500_200,
        down=[Connection(3, variant=REVERSE, other_branch=NORMAL)],
        chainage_mm=1_500_000,
        zc=2,
        signals=(Signal(3, 20_000, DOWN, S3),),
    ),
]
TELEGRAM = BlockModeData(UP, (BeaconVariant(S2, 100), BeaconVariant(S1, 100)))
DATA = vital_data(BLOCKS, [Beacon(9, 1, 400_000, 100, (), block_mode=TELEGRAM)])
SIGNALLING = Signalling(
    points=(PointPlan(1, "P1", 3, NORMAL, REVERSE),),
    signals=(
        SignalPlan(1, "S1", S1, None),
        SignalPlan(2, "S2", S2, OVERLAP),
        SignalPlan(3, "S3", S3, None),
    ),
    routes=(
        RoutePlan("plain", 1, (2, 3), (), (), automatic=True),
        RoutePlan("main", 2, (4,), (1,), (), automatic=False),
        RoutePlan("branch", 2, (5,), (), (1,), automatic=False),
        RoutePlan("back", 3, (3, 2), (), (1,), automatic=False),
    ),
    psds=(ZonePlan(1, "Alpha", PSD),),
    protection_zones=(ZonePlan(1, "works", PROTECTION),),
    speed_restrictions=(ZonePlan(1, "counter", BSR),),
)


def _ways(heading):
    return tuple(
        Way(way.block, point=way.variant and 1, reverse=way.variant == REVERSE)
        for way in heading.connections
    )


TRACKS = tuple(
    Track(
        each.id,
        each.chainage_mm / 1000,
        each.length_mm / 1000,
        _ways(each.up),
        _ways(each.down),
        (),
        (),
        name="branch" if each.id == 5 else "main",
    )
    for each in BLOCKS
)
WORLD = World(TRACKS, replace(STOCK, length_m=DATA.settings.train.length_mm / 1000), calls=())
SITE = Site("small", "", TRAIN_ID, WORLD, SIGNALLING, write_vital_data(DATA))


def under_etcs():
    data = copy(DATA)
    supervision = replace(data.settings.supervision, system=System.ETCS)
    data.settings = replace(data.settings, supervision=supervision)
    return data


def is_set(bits, index):
    return bool(int.from_bytes(bits, "little") >> index & 1)


class Memory:
    def __init__(self):
        self.content, self.writes = b"", 0

    def read_memory(self):
        return self.content

    def write_memory(self, content):
        self.content = content
        self.writes += 1


class Ground:
    """Steps every node each cycle, and so mostly between its ticks."""

    def __init__(self, occupied=(1,), data=DATA, signalling=SIGNALLING, world=WORLD):
        self.now_ms = 0
        self.occupied, self.leg, self.front = occupied, 0, Place(occupied[-1], 0.0, UP)
        self.others = {}
        """Each further equipped train that is on the line, as an `Equipped`."""
        self.cut = set()
        """Links, each as its sender and its receiver."""
        self.nodes, self.inboxes, self.shown = {}, {}, {}
        fleet = Fleet(TRAIN_ID, world.trains)
        self._makers = {
            "zc": lambda *kit: ZcNode(*kit, data, fleet),
            "lc": lambda *kit: LcNode(*kit, data, fleet),
            "cbi": lambda *kit: CbiNode(*kit, data, signalling, world, fleet),
        }
        self.memories = {name: Memory() for name in self._makers}
        routes = {route.name: route.blocks for route in signalling.routes}
        self.line = Line(self._context("train"), world, routes)
        self.refused_by_line = []
        for name in self._makers:
            self.restart(name)
        self.run(1500)

    @property
    def lineside(self):
        return self.line.field.lineside

    def restart(self, name):
        self.nodes[name] = self._makers[name](self._context(name), self.memories[name])
        self.inboxes[name] = []

    def obey(self, name, command):
        (self.line if name == "train" else self.nodes[name]).obey(self.now_ms, command)

    def order(self, *commands):
        for command in commands:
            self.obey("train", command)

    def run(self, duration_ms):
        for _ in range(duration_ms // CYCLE_MS):
            self._step_line()
            for name, node in self.nodes.items():
                frames, self.inboxes[name] = self.inboxes[name], []
                self._post(name, node.step(self.now_ms, frames))
                if node.samples:
                    self.shown[name] = node.samples.pop()
            self.now_ms += CYCLE_MS

    def trains_on_the_line(self):
        parts = tuple(Occupied(each, 0.0, 1.0, UP) for each in self.occupied)
        return [Equipped(parts, self.leg, self.front), *self.others.values()]

    def _context(self, name):
        return NodeContext(NODES[name], RunOptions(), self.now_ms, lambda event, **fields: None)

    def _step_line(self):
        for frame in self.inboxes.pop("train", []):
            if rejection := self.line.hear(self.now_ms, decode(frame)):
                self.refused_by_line.append(rejection)
        self.line.step(self.now_ms, self.trains_on_the_line())
        self._post("train", self.line.tell())

    def _post(self, sender, outgoing):
        for receiver, frame in map(values_of, outgoing):
            assert (sender, receiver) in links_of(MAX_TRAINS)
            if (sender, receiver) not in self.cut:
                self.inboxes.setdefault(receiver, []).append(frame)

    def move(self, *steps):
        """Occupies each set of blocks in turn, for a second."""
        for self.occupied in steps:
            self.run(1000)

    def hour(self, end=End.END_1):
        return first_hour(end) + self.now_ms // CYCLE_MS

    def send(self, name, message, end=End.END_1, number=1):
        destination = address(Equipment[name.upper()], number)
        self.inboxes[name].append(encode(address(Equipment.ATP, end), destination, message))

    def take(self, kind, receiver="end1.ccnv"):
        messages = [decode(frame).message for frame in self.inboxes.pop(receiver, [])]
        return [message for message in messages if isinstance(message, kind)]

    def ask(self, name, message, kind, **addressing):
        """The answer, or None."""
        self.take(kind)
        self.send(name, message, **addressing)
        self.run(600)
        return next(iter(self.take(kind)), None)

    def report(self, block_id, abscissa_m, facing=UP, end=End.END_1, **fields):
        head = ReportedEnd(End.END_1, facing, block_id, int(abscissa_m * 2), free=True)
        return replace(
            LocationReport(
                TRAIN_ID,
                head,
                replace(head, cab=End.END_2),
                error_half_m=10,
                localized=True,
                location_confirmed=True,
                immobilized=False,
                route_set_not_needed=False,
                correct_docking=False,
                speed_kmh=0,
                monitoring_mode=MonitoringMode.OTHERS,
                signal_override=False,
                atc_controlled=True,
                authorized_zcs=(1, 2),
                loop_hour=self.hour(end),
                ground_time=self.now_ms // GROUND_TICK_MS,
            ),
            **fields,
        )

    def authority(self, *place, **fields):
        """The block and the abscissa in metres of the classic EOA."""
        eoa = self.ask("zc", self.report(*place, **fields), ZcReport).classic
        return eoa.block, eoa.abscissa_half_m / 2

    def rejections(self):
        return {
            reason.value: count
            for node in self.nodes.values()
            for reason, count in node.receiver.rejections.items()
        }
