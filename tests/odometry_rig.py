"""A real VPB, both CPUs' interrupt tasks and the odometry area, on a train that a test moves."""

from collections import deque

from atp_runtime.data.track_objects import Beacon, Calibration, Neighbour
from atp_runtime.inputs.result import Inputs, TsrTable
from atp_runtime.odometry.area import OdometryArea
from atp_runtime.odometry.interrupt import OdometerInterrupt
from cpu_emul.node import NodeContext, RunOptions
from cpu_emul.vpb.node import VpbNode
from net.addresses import TRAIN_ADDRESS, Equipment, address, cpu_address
from net.frames import decode, encode
from net.messages.board import REGISTERS_LAYOUT, Registers, VpbInit, VpbReady
from net.messages.onboard import NonVitalRequest, ReferenceSpeed
from net.messages.physical import BeaconPass, WheelMotion
from net.records import replace
from net.register_series import Interrupts, RegisterSeries
from net.topology import NODES, Role, node_name
from net.vocabulary import Cpu, Direction, End
from tests.maps import TYPICAL_SETTINGS, identity, vital_data

CYCLE_S = 0.1
NO_TSR = TsrTable({}, frozenset(), 0)


def with_odometry(**changes):
    return replace(TYPICAL_SETTINGS, odometry=replace(TYPICAL_SETTINGS.odometry, **changes))


def beacon_row(*places_m, tolerance_mm=100):
    """Beacons 1, 2, ... in a row. The first three are a calibration couple and its verifier."""
    places_mm = dict(enumerate((round(abs(place) * 1000) for place in places_m), start=1))
    return [
        Beacon(
            number,
            1,
            place_mm,
            tolerance_mm,
            tuple(
                Neighbour(other, Direction.UP if gap_mm > 0 else Direction.DOWN, abs(gap_mm))
                for other in (number - 1, number + 1)
                if (gap_mm := places_mm.get(other, place_mm) - place_mm)
            ),
            (Calibration(2, (3,)),) if number == 1 else (),
        )
        for number, place_mm in places_mm.items()
    ]


def vpb_node(end=End.END_1, settings=TYPICAL_SETTINGS, boot_ms=0):
    spec = NODES[node_name(Role.VPB, end)]
    return VpbNode(NodeContext(spec, RunOptions(), boot_ms, lambda event, **fields: None), settings)


def to_vpb(message, end=End.END_1):
    source = TRAIN_ADDRESS if isinstance(message, WheelMotion) else cpu_address(end, Cpu.CPU_1)
    return encode(source, address(Equipment.VPB, end), message)


def registers_of(burst):
    return [Registers(*fields) for fields in REGISTERS_LAYOUT.iter_unpack(burst.registers)]


class Rig:
    """Positions and speeds are signed, positive toward END_1. The train starts at 0 m."""

    def __init__(
        self,
        settings=TYPICAL_SETTINGS,
        end=End.END_1,
        round_m=2.55,
        places_m=(),
        beacons=None,
        turns=0.003,
        speed_m_s=0.0,
        command_delay_cycles=0,
    ):
        self.end, self.round_m, self.turns = end, round_m, turns
        self.places_m = dict(enumerate(places_m, start=1))
        self.variants = None
        self.has_references = True
        self.position_m, self.speed_m_s, self.time_ms = 0.0, speed_m_s, 0
        self.history = []
        """The true position and the kinematics after each cycle."""
        self.vpb = vpb_node(end, settings)
        beacons = beacon_row(*places_m) if beacons is None else beacons
        self.area = OdometryArea(vital_data(beacons=beacons, settings=settings), identity(end))
        self._commands = deque([[]] * command_delay_cycles + [[to_vpb(VpbInit(1), end)]])
        while not isinstance((answers := self._move(speed_m_s * CYCLE_S, 1.0))[0], VpbReady):
            self._commands.append([])
        self._commands.append([])
        self.position_m = 0.0
        self.tasks = [OdometerInterrupt(settings, ready.registers) for ready in answers]

    @property
    def kinematics(self):
        return self.history[-1][1]

    def cycle(self, acceleration_m_s2=0.0, wheel_share=1.0):
        """`wheel_share` is what the wheel rolls, as a share of what the train runs."""
        before_m_s = self.speed_m_s
        self.speed_m_s += acceleration_m_s2 * CYCLE_S
        bursts = self._move((before_m_s + self.speed_m_s) / 2 * CYCLE_S, wheel_share)
        for task, burst in zip(self.tasks, bursts, strict=True):
            series = RegisterSeries(burst.registers)
            task.on_interrupts(Interrupts(burst.first_interrupt, series, burst.telegrams))
        locked = tuple(task.lock(bursts[0].radar) for task in self.tasks)
        reference = ReferenceSpeed(self.has_references, abs(self.speed_m_s) < 1 / 3.6)
        request = NonVitalRequest(references=(reference, reference))
        kinematics = self.area.step(locked, Inputs(self.time_ms // 100, NO_TSR, request), End.END_1)
        self._commands.append([to_vpb(self.area.vpb_command(), self.end)])
        self.history.append((self.position_m, kinematics))
        return kinematics

    def run(self, cycles, acceleration_m_s2=0.0, wheel_share=1.0):
        return [self.cycle(acceleration_m_s2, wheel_share) for _ in range(cycles)]

    def reach(self, speed_m_s, rate_m_s2=1.0, wheel_share=1.0):
        while abs(gap_m_s := speed_m_s - self.speed_m_s) > 1e-9:
            self.cycle(max(-rate_m_s2, min(rate_m_s2, gap_m_s / CYCLE_S)), wheel_share)
        self.speed_m_s = speed_m_s

    def set_off(self, speed_m_s, rate_m_s2=1.0):
        """From power-up, through a proven stop, to that speed."""
        self.run(8)
        self.reach(speed_m_s, rate_m_s2)
        return self

    def run_past(self, place_m, acceleration_m_s2=0.0):
        while (place_m - self.position_m) * self.speed_m_s >= 0:
            self.cycle(acceleration_m_s2)
        return self.kinematics

    def _move(self, run_m, wheel_share):
        start_m, start_turns = self.position_m, self.turns
        self.position_m += run_m
        self.turns += run_m * wheel_share / self.round_m
        passes = tuple(
            BeaconPass(self.time_ms + 100 * (place_m - start_m) / run_m, number, self.variants)
            for number, place_m in self.places_m.items()
            if (start_m <= place_m) != (self.position_m <= place_m)
        )
        self.time_ms += 100
        motion = WheelMotion(self.time_ms, 100, start_turns, self.turns, self.speed_m_s, passes)
        frames = [*self._commands.popleft(), to_vpb(motion, self.end)]
        return [decode(each.frame).message for each in self.vpb.step(self.time_ms, frames)]
