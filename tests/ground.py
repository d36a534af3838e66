"""The three trackside nodes on a small line, with a test in the part of the train.

          S1 >          S2 >   P1  .--- 4 ---|
|--- 1 ---+--- 2 ---+--- 3 ---+---+                 every block is 500 m long
  ZC 1       ZC 1      ZC 2        '--- 5 ---|      4 is normal, 5 is reverse
"""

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
from cpu_emul.layout import Track, World
from cpu_emul.lc.node import LcNode
from cpu_emul.node import NodeContext, RunOptions
from cpu_emul.signalling import PointPlan, RoutePlan, Signalling, SignalPlan, ZonePlan
from cpu_emul.site import Site
from cpu_emul.zc.node import ZcNode
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import decode, encode
from net.loop_hours import first_hour
from net.messages.ground import LocationReport, MonitoringMode, ReportedEnd, ZcReport
from net.messages.physical import Occupancy
from net.topology import LINKS, NODES
from net.vocabulary import CYCLE_MS, GROUND_TICK_MS, Direction, End
from tests.maps import TRAIN_ID, block, vital_data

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
TRACKS = tuple(
    Track(each.id, each.chainage_mm / 1000, each.length_mm / 1000, (), (), (), ())
    for each in BLOCKS
)
WORLD = World(TRACKS, stock=None, calls=())
SITE = Site("small", "", TRAIN_ID, WORLD, SIGNALLING, write_vital_data(DATA))


def is_set(bits, index):
    return bool(int.from_bytes(bits, "little") >> index & 1)


class Ground:
    """Steps every node each cycle, and so mostly between its ticks."""

    def __init__(self, occupied=(1,), data=DATA, signalling=SIGNALLING, world=WORLD):
        self.now_ms = 0
        self.occupied = occupied
        self.nodes, self.inboxes, self.shown = {}, {}, {}
        self._makers = {
            "zc": lambda context: ZcNode(context, data, signalling),
            "lc": lambda context: LcNode(context, data),
            "cbi": lambda context: CbiNode(context, data, signalling, world),
        }
        for name in self._makers:
            self.restart(name)
        self.run(1500)

    def restart(self, name):
        context = NodeContext(NODES[name], RunOptions(), self.now_ms, lambda event, **fields: None)
        self.nodes[name] = self._makers[name](context)
        self.inboxes[name] = []

    def obey(self, name, command):
        self.nodes[name].obey(self.now_ms, command)

    def run(self, duration_ms):
        for _ in range(duration_ms // CYCLE_MS):
            if self.occupied:
                occupancy = Occupancy(tuple(self.occupied), self.now_ms)
                self.inboxes["cbi"].append(
                    encode(TRAIN_ADDRESS, address(Equipment.CBI, 1), occupancy)
                )
            for name, node in self.nodes.items():
                frames, self.inboxes[name] = self.inboxes[name], []
                for receiver, frame in node.step(self.now_ms, frames):
                    assert (name, receiver) in LINKS
                    self.inboxes.setdefault(receiver, []).append(frame)
                if node.samples:
                    self.shown[name] = node.samples.pop()
            self.now_ms += CYCLE_MS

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
        return LocationReport(
            TRAIN_ID,
            head,
            head._replace(cab=End.END_2),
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
        )._replace(**fields)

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
