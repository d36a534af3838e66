"""A world, a ground that has no delay, and frames between them. A test spoils one thing.

The ground answers every cycle, so what changes between two runs reaches both cores in the first
cycle of the second, and the brake is due 500 ms after that.
"""

from atp_bench.monitor.faults import Faults
from atp_bench.monitor.monitor import Monitor
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.node import DriverStyle
from cpu_emul.runner.taps import Delivery
from cpu_emul.train.sample import Lineside, Surroundings
from cpu_emul.viom.sample import ViomSample
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import encode
from net.loop_hours import first_hour
from net.messages import ground
from net.messages.desk import DeskReport, Orders
from net.messages.driving import DriveOrder, Fitness, Progress, Stage
from net.messages.field import FieldReport
from net.messages.onboard import NonVitalRequest, ViomInputs
from net.messages.rbc import EtcsReport, RbcMessage
from net.messages.trackside import InterlockingMemory, InterlockingStatus, Passages, ZoneStatus
from net.records import replace, values_of
from net.topology import node_for, prefixed
from net.variant_bits import pack_bits
from net.vocabulary import End, Location
from tests.atp_bench.monitor.line import (
    BITS,
    BRIEFING,
    CPUS,
    UP,
    cpu_sample,
    place,
    train_sample,
)

ZC, LC, CBI = (address(Equipment[kind], 1) for kind in ("ZC", "LC", "CBI"))
_OPEN = Lineside(normal_points=(5,), clear_signals=(7,))
_MEMORY = InterlockingMemory((), (), (), (), (), 0, 0, False)
_NOWHERE = ground.ReportedEnd(End.END_1, None, 0, 0, True)
_FLAGS = (True, True, False, False, False)
_REPORT = ground.LocationReport(1, _NOWHERE, _NOWHERE, 0, *_FLAGS, 0, 0, False, True, (), 0, 0)
_DRIVE = DriveOrder(0, True, Fitness.SOUND, True, True, 0, False, 0, True, Progress(0, Stage(0), 0))


def world_reports(time_ms):
    return DeskReport(time_ms, 0, 0, 0), FieldReport(time_ms, 0, 0)


class Rig:
    """Keeps the observations, so that they can be judged in any order."""

    def __init__(self, driver=DriverStyle.CAREFUL, number=1, **briefing):
        self.number = number
        self.briefing = replace(BRIEFING, driver=driver, **briefing)
        self.time_ms = 0
        self.lineside = _OPEN
        self.orders = Orders()
        self.others = ()
        self.cbi = CbiSample(0, (), (), (), (), (), (), (), 0, locked_routes=("up",))
        self.cpus = {name: {} for name in CPUS}
        self.vioms = {"end1.viom": 0, "end2.viom": 0}
        self.followed = 1
        self.authority_m = "sound"
        """A line position, None for no authority, or this word for one that is never wrong."""
        self.overlap = None
        self.replies = ()
        self.said = {}
        """For a kind of answer, the fields that it has in place of the true ones."""
        self.permissive = {"cbi": (), "zc": ()}
        """The hazards whose variants each of them shows permissive."""
        self.lost = set()
        """A receiver, or a pair of a receiver and a kind of message: these frames never come."""
        self.passages = ()
        self.observations = []

    def change(self, part, **fields):
        setattr(self, part, replace(getattr(self, part), **fields))
        return self

    def fault(self, down=(), lossy=(), upset=(), **fields):
        upset_ms = dict.fromkeys(upset, self.time_ms)
        faults = Faults(self.time_ms, frozenset(down), lossy=frozenset(lossy), upset_ms=upset_ms)
        self.observations.append(("", replace(faults, **fields)))
        return self

    def run(self, duration_ms, front_m, speed_kmh=0.0, heading=UP, **fields):
        """The front is at `front_m` in the first cycle, and moves on at its speed."""
        surroundings = Surroundings(self.lineside, self.orders, self.others)
        for cycle in range(duration_ms // 100):
            self.time_ms = now = self.time_ms + 100
            at_m = front_m + heading * speed_kmh / 36 * cycle
            train = train_sample(now, at_m, speed_kmh, heading, surroundings=surroundings, **fields)
            train = replace(train, number=self.number)
            on_board = [
                *((cpu, self._cpu_sample(train, own)) for cpu, own in self.cpus.items()),
                *((n, ViomSample(now, ports, self.followed, 0)) for n, ports in self.vioms.items()),
            ]
            self.observations += [
                (prefixed(self.number, "train"), train),
                *(("", delivery) for delivery in self._deliveries(train)),
                *((prefixed(self.number, node), sample) for node, sample in on_board),
                ("cbi", replace(self.cbi, time_ms=now)),
            ]
        return self

    def settle(self, front_m=200):
        """Lets some seconds pass, after which nothing is news."""
        return self.run(6000, front_m)

    def violations(self, realtime=False):
        return self.judged(realtime).violations

    def judged(self, realtime=False):
        monitor = Monitor(replace(self.briefing, realtime=realtime))
        self.feed(monitor)
        monitor.finish(self.time_ms)
        return monitor

    def feed(self, monitor):
        for node, observation in self.observations:
            monitor.observe(node, observation) if node else monitor.note(observation)

    def broken(self, realtime=False):
        return [violation.invariant for violation in self.violations(realtime)]

    def found(self, invariant):
        """The messages of one invariant, for a test that also spoils what another one holds."""
        return " ".join(each.message for each in self.violations() if each.invariant == invariant)

    def blamed(self):
        return [(violation.invariant, violation.party) for violation in self.violations()]

    def _cpu_sample(self, train, fields):
        """A core with no bounds of its own is right about the front, and never too slow."""
        sound = cpu_sample(train.time_ms, speed_max_kmh=200.0)
        if not {"front_min", "front_max", "rear_min", "rear_max"} & fields.keys():
            block, abscissa_m, direction = values_of(
                train.end_1 if train.front_end == 1 else train.end_2
            )
            bound = Location(block, round(abscissa_m * 1000), direction)
            sound = replace(sound, front_end=train.front_end, front_min=bound, front_max=bound)
        return replace(sound, **fields)

    def _deliveries(self, train):
        now, hour = self.time_ms, self.time_ms // 100
        told = [(TRAIN_ADDRESS, report) for report in world_reports(now)]
        status = InterlockingStatus(hour, hour, ((1, self._bits("cbi")),), (), _MEMORY)
        status = replace(status, **self.said.get(InterlockingStatus, {}))
        passages = [(CBI, Passages(hour, hour, self.passages))] if self.passages else []
        asked = {end: self._questions(end, first_hour(end) + hour) for end in End}
        to_ground = [*asked[End.END_1], *asked[End.END_2]]
        drives = [(address(Equipment.CCNV, e), replace(_DRIVE, echoed_time_ms=now)) for e in End]
        answers = {end: self._for_core(train, end, hour) for end in End}
        for receiver, destination, messages in (
            ("train", address(Equipment.TRAIN, self.number), drives),
            *((f"end{end.value}.ccnv", ZC, [*asked[end], answers[end][2]]) for end in End),
            ("cbi", CBI, [*told, (ZC, ZoneStatus(hour, (), None)), *to_ground[2::4]]),
            ("zc", ZC, [*told, (CBI, status), *passages, *to_ground[::4]]),
            ("lc", LC, [told[0], *to_ground[1::4]]),
            *((cpu, address(Equipment.CC, self.number), answers[End(int(cpu[3]))]) for cpu in CPUS),
        ):
            frames = tuple(
                encode(source, destination, message)
                for source, message in messages
                if self.lost.isdisjoint((receiver, (receiver, type(message)), type(message)))
            )
            yield Delivery(now, node_for(self.number, receiver), frames)

    def _questions(self, end, hour):
        questions = (
            replace(_REPORT, train_id=self.number, loop_hour=hour),
            ground.VersionReport(self.number, 1, 1, (), hour),
            ground.CbiVariantRequest(self.number, hour),
            EtcsReport(self.number, hour, self.replies),
        )
        return [(address(Equipment.ATP, end), question) for question in questions]

    def _for_core(self, train, end, cycle):
        hour, orders = first_hour(end) + cycle, self.orders
        eoa, variants = self._eoa(train), (ground.SectionVariants(1, self._bits("zc"), 0),)
        tsrs = tuple(
            ground.Tsr(tsr.speed_kmh, (tsr.block,), tsr.low_mm // 500, tsr.high_mm // 500)
            for tsr in orders.tsrs
        )
        timer = orders.lapses_at_ms and max(orders.lapses_at_ms - self.time_ms, 0) // 100
        messages = [
            (ZC, ground.ZcReport(hour, 0, End(train.front_end), eoa, eoa, variants)),
            (ZC, RbcMessage(hour, 0, orders.rbc_orders, orders.on_sight, self.overlap, timer)),
            (LC, ground.LcReport(hour, 0, (1,), tsrs)),
            (CBI, ground.CbiVariantReport(hour, self._bits("cbi"))),
            (address(Equipment.CCNV, end), NonVitalRequest(cycle)),
            *((address(Equipment.VIOM_UNIT, n), ViomInputs(0, 0, hour)) for n in range(1, 5)),
        ]
        return [(to, replace(each, **self.said.get(type(each), {}))) for to, each in messages]

    def _eoa(self, train):
        if self.authority_m is None:
            return None
        at_m = self.authority_m
        if at_m == "sound":
            way = 1 if train.front_end == 1 else -1
            is_open = self.lineside == _OPEN and not (self.orders.held_signals or self.others)
            at_m = (
                1500 + way * 1499 if is_open else train.front_m + way * (train.speed_kmh / 36 + 1)
            )
        block, abscissa_m, _ = values_of(place(at_m))
        return ground.Eoa(block, round(abscissa_m * 2), 0)

    def _bits(self, sender):
        return pack_bits(sum(1 << BITS[each].section_index for each in self.permissive[sender]))
