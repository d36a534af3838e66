"""The world as a node: the train, which feeds its VPBs, VIOMs and CCNVs, and the line."""

from collections.abc import Sequence
from typing import ClassVar, Final

from cpu_emul.layout import World
from cpu_emul.node import Node, NodeContext, Outgoing, next_tick_ms
from cpu_emul.train import commands
from cpu_emul.train.commands import Mode, SetAdhesion, SetAxle, SetDefect, WeakenBrakes
from cpu_emul.train.driver import Driver
from cpu_emul.train.lookout import Lookout
from cpu_emul.train.motion import DRY_ADHESION
from cpu_emul.train.sample import TrainSample
from cpu_emul.train.timetable import Timetable
from cpu_emul.train.vehicle import Vehicle
from cpu_emul.train.wiring import VitalOutputs
from cpu_emul.world import commands as line_commands
from cpu_emul.world.course import RouteBlocks
from cpu_emul.world.describer import Equipped
from cpu_emul.world.line import Line
from cpu_emul.world.rails import Rails
from net.addresses import TRAIN_ADDRESS, Equipment, address, number_of
from net.frames import Envelope, Receiver, Rejection, encode
from net.messages.driving import CabReport, DriveOrder, Stage
from net.messages.physical import (
    BeaconPass,
    InputWires,
    Occupancy,
    OutputWires,
    WheelMotion,
)
from net.records import Record
from net.topology import Role, node_name
from net.vocabulary import CBI_CYCLE_MS, CYCLE_MS, ENDS, INTERRUPT_MS, End

_END_OF_NUMBER: Final = {end.value: end for end in End}
_STAGE_NAMES: Final = {stage: stage.name.lower() for stage in Stage}
_NAME_AND_ADDRESS: Final = {
    (role, end): (node_name(role, end), address(Equipment[role.name], end))
    for role in (Role.VPB, Role.VIOM, Role.CCNV)
    for end in End
}


class TrainNode(Node):
    COMMANDS: ClassVar[tuple[type[Record], ...]] = (*commands.COMMANDS, *line_commands.COMMANDS)

    def __init__(self, context: NodeContext, world: World, routes: RouteBlocks) -> None:
        super().__init__(context)
        self._span_ms = context.options.burst_interrupts * INTERRUPT_MS
        self.wake_ms = self._burst_ms = next_tick_ms(context.boot_ms - 1, self._span_ms)
        self._stock = world.stock
        self._receiver = Receiver([TRAIN_ADDRESS])
        self._outputs = {end: VitalOutputs() for end in End}
        self._boot_ms = context.boot_ms
        self._has_outsider = not {Role.CBI, Role.TRAIN}.isdisjoint(context.options.outside)
        self._line = line = Line(context, world, routes)
        rails = Rails(line.tracks, line.field.blades, world.calls[0].place, world.stock.length_m)
        self._vehicle = Vehicle(world.stock, rails)
        self._condition = self._vehicle.condition()
        self._lookout = Lookout(rails, line)
        self._timetable = Timetable(world.calls, rails, context.boot_ms)
        self._driver = Driver(context.options.driver, world.stock, self._timetable, self._lookout)
        self._has_news = False
        self._logged: dict[str, object] = {}
        line.step(context.boot_ms, [self._on_the_line()])

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        for envelope in self._receiver.open_all(frames):
            if rejection := self._hear(now_ms, envelope):
                self._receiver.reject(rejection)
        outgoing: list[Outgoing] = []
        while self._burst_ms <= now_ms:
            outgoing += self._burst(self._burst_ms)
            if self._burst_ms % CYCLE_MS == 0:
                outgoing += self._cycle(self._burst_ms)
                self._has_news = True
            self._burst_ms += self._span_ms
        self.wake_ms = self._burst_ms
        if self._has_news:
            outgoing += self._line.tell()
            self._has_news = False
        return outgoing

    def obey(self, now_ms: int, command: Record) -> None:
        vehicle = self._vehicle
        match command:
            case _ if isinstance(command, line_commands.COMMANDS):
                self._line.obey(now_ms, command)
                self.wake_ms, self._has_news = min(self.wake_ms, now_ms), True
            case SetAxle():
                vehicle.set_axle(command)
            case WeakenBrakes():
                vehicle.motion.brake_share = 1 - command.lost_share
            case SetAdhesion():
                vehicle.motion.adhesion = command.coefficient or DRY_ADHESION
            case SetDefect(present=True):
                vehicle.defects.add(command.defect)
            case SetDefect():
                vehicle.defects.discard(command.defect)
            case _:
                self._driver.instructions.take(command)
        self._condition = vehicle.condition()

    def _hear(self, now_ms: int, envelope: Envelope) -> Rejection | None:
        message, end = envelope.message, _END_OF_NUMBER.get(number_of(envelope.source))
        if not isinstance(message, (OutputWires, DriveOrder)):
            return self._line.hear(now_ms, envelope)
        if end is None:
            return Rejection.SOURCE
        if isinstance(message, OutputWires):
            return self._outputs[end].hear(now_ms, message)
        return self._driver.display.hear(now_ms, end, message)

    def _burst(self, time_ms: int) -> list[Outgoing]:
        """Runs the interval that ends at that time."""
        vehicle, span_ms = self._vehicle, self._span_ms
        for end, outputs in self._outputs.items():
            vehicle.wires[end] = outputs.wires(time_ms)
        if (time_ms - span_ms) % CYCLE_MS == 0:
            self._driver.step(time_ms, vehicle.gauges())
        from_m = vehicle.rails.end_m(End.END_2)
        start_turns = [axle.turns for axle in vehicle.axles.values()]
        vehicle.step(span_ms, self._driver)
        to_m = vehicle.rails.end_m(End.END_2)

        outgoing, beacon_variants = [], self._line.field.beacon_variants
        for end, turns, antenna_m in zip(ENDS, start_turns, self._stock.antennas_m, strict=True):
            passes = tuple(
                BeaconPass(time_ms - span_ms * (1 - share), each, beacon_variants.get(each))
                for share, each in vehicle.rails.beacons_between(
                    from_m + antenna_m, to_m + antenna_m
                )
            )
            ground_m_s = (to_m - from_m) * 1000 / span_ms
            wheel = WheelMotion(
                time_ms, span_ms, turns, vehicle.axles[end].turns, ground_m_s, passes
            )
            outgoing.append(_send(Role.VPB, end, wheel))
        return outgoing

    def _cycle(self, time_ms: int) -> list[Outgoing]:
        vehicle = self._vehicle
        contacts = vehicle.contacts(self._driver)
        report = CabReport(
            time_ms=time_ms,
            travelled_m=vehicle.rails.travelled_m,
            velocity_m_s=vehicle.motion.velocity_m_s,
            acceleration_m_s2=vehicle.motion.acceleration_m_s2,
            front_end=self._driver.cab,
            doors_commanded=(vehicle.doors[0].commanded, vehicle.doors[1].commanded),
            doors_locked=vehicle.doors_locked,
            progress=self._timetable.progress,
        )
        outgoing = []
        for end in ENDS:
            outgoing.append(_send(Role.VIOM, end, InputWires(time_ms, contacts.wires(end))))
            outgoing.append(_send(Role.CCNV, end, report))
        train = self._on_the_line()
        self._line.step(time_ms, [train])
        sample = self._sample(time_ms, train)
        if time_ms % CBI_CYCLE_MS == 0 and self._cbi_plays_the_lineside():
            blocks = tuple(part.block for part in train.occupied)
            occupancy = Occupancy(blocks, time_ms, train.closing_psds)
            frame = encode(TRAIN_ADDRESS, address(Equipment.CBI, 1), occupancy)
            outgoing.append(Outgoing(Role.CBI.value, frame))
        self.samples.append(sample)
        self._log_changes(sample)
        return outgoing

    def _cbi_plays_the_lineside(self) -> bool:
        """Where another program plays either node, it does so unless it reads back."""
        return self._has_outsider and self._line.links[Role.CBI].readback is None

    def _on_the_line(self) -> Equipped:
        rails, timetable = self._vehicle.rails, self._timetable
        front = rails.place(timetable.front_end)
        return Equipped(rails.occupied(), timetable.leg, front, self._driver.psds_closed_by_hand())

    def _sample(self, time_ms: int, train: Equipped) -> TrainSample:
        vehicle, driver = self._vehicle, self._driver
        rails, motion = vehicle.rails, vehicle.motion
        places = {end: rails.place(end) for end in ENDS}
        return TrainSample(
            time_ms=time_ms,
            front_m=rails.position_m(places[driver.cab]),
            rear_m=rails.position_m(places[driver.cab.other]),
            speed_kmh=abs(motion.velocity_m_s) * 3.6,
            velocity_m_s=motion.velocity_m_s,
            travelled_m=rails.travelled_m,
            front_end=int(driver.cab),
            end_1=places[End.END_1],
            end_2=places[End.END_2],
            occupied=train.occupied,
            off_track=rails.off_track,
            emergency_brake=motion.emergency_brake,
            parking_brake=vehicle.parking_brake,
            restricted_manual=driver.mode in (Mode.RESTRICTED, Mode.REVERSE),
            reverse=driver.mode is Mode.REVERSE,
            block_mode=driver.block_mode,
            automatic=driver.mode is Mode.AUTOMATIC,
            doors_open_a=vehicle.doors[0].open,
            doors_open_b=vehicle.doors[1].open,
            wires_1=vehicle.wires[End.END_1],
            wires_2=vehicle.wires[End.END_2],
            stops_served=self._timetable.stops_served,
            journey_done=driver.journey_done,
            held=driver.held,
            rejected_frames=self._receiver.rejected_frames,
            boot_ms=self._boot_ms,
            key_on=driver.key_on,
            condition=self._condition,
            surroundings=self._line.surroundings,
        )

    def _log_changes(self, sample: TrainSample) -> None:
        state: dict[str, object] = {
            "mode": str(self._driver.mode),
            "cab": sample.front_end,
            "call": self._timetable.call.name,
            "stage": _STAGE_NAMES[self._timetable.progress.stage],
            "emergency_brake": sample.emergency_brake,
            "off_track": sample.off_track,
        }
        if state != self._logged:
            self._logged = state
            self.log("train_state", front_m=round(sample.front_m, 2), **state)


def _send(role: Role, end: End, message: Record) -> Outgoing:
    receiver, destination = _NAME_AND_ADDRESS[role, end]
    return Outgoing(receiver, encode(TRAIN_ADDRESS, destination, message))
