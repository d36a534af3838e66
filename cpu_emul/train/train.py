"""One equipped train with its driver. It feeds its own VPBs, VIOMs and CCNVs."""

from collections.abc import Sequence
from typing import Final

from cpu_emul.layout import Call, RollingStock
from cpu_emul.node import DriverStyle, NodeContext, Outgoing
from cpu_emul.train.commands import Mode, SetAdhesion, SetAxle, SetDefect, WeakenBrakes
from cpu_emul.train.driver import Driver
from cpu_emul.train.lookout import Lookout
from cpu_emul.train.motion import DRY_ADHESION
from cpu_emul.train.sample import TrainSample
from cpu_emul.train.timetable import Timetable
from cpu_emul.train.vehicle import Vehicle
from cpu_emul.train.wiring import VitalOutputs
from cpu_emul.world.describer import Equipped
from cpu_emul.world.line import Line
from cpu_emul.world.rails import Rails
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import Rejection, encode
from net.messages.driving import CabReport, DriveOrder, Stage
from net.messages.physical import BeaconPass, InputWires, OutputWires, WheelMotion
from net.records import Record
from net.topology import Role, node_name, prefixed, train_name
from net.vocabulary import CYCLE_MS, ENDS, INTERRUPT_MS, End

_STAGE_NAMES: Final = {stage: stage.name.lower() for stage in Stage}


class Posting(Record):
    """With which a train is put on the line."""

    number: int
    calls: Sequence[Call]
    style: DriverStyle
    rails: Rails
    time_ms: int


class Train:
    def __init__(
        self, context: NodeContext, stock: RollingStock, line: Line, posting: Posting
    ) -> None:
        self.number = number = posting.number
        self._span_ms = context.options.burst_interrupts * INTERRUPT_MS
        self._boot_ms = context.boot_ms
        self._log = context.log
        self._stock = stock
        self._line = line
        self._outputs = {end: VitalOutputs() for end in End}
        self._vehicle = Vehicle(stock, posting.rails)
        self._condition = self._vehicle.condition()
        self._timetable = Timetable(posting.calls, posting.rails, posting.time_ms)
        lookout = Lookout(number, posting.rails, line)
        self._driver = Driver(posting.style, stock, self._timetable, lookout)
        self._equipment = {
            (role, end): (prefixed(number, node_name(role, end)), address(kind, end))
            for role, kind in (
                (Role.VPB, Equipment.VPB),
                (Role.VIOM, Equipment.VIOM),
                (Role.CCNV, Equipment.CCNV),
            )
            for end in End
        }
        self._logged: dict[str, object] = {}
        self.on_the_line = self._felt()
        """As of its latest cycle."""

    @property
    def has_finished(self) -> bool:
        """A reckless driver who has given up short of his last call has not."""
        is_done = self._driver.journey_done and self._timetable.progress.stage is Stage.DONE
        return is_done and self._vehicle.motion.velocity_m_s == 0

    def obey(self, command: Record) -> None:
        vehicle = self._vehicle
        match command:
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

    def hear(self, now_ms: int, end: End, message: OutputWires | DriveOrder) -> Rejection | None:
        if isinstance(message, OutputWires):
            return self._outputs[end].hear(now_ms, message)
        return self._driver.display.hear(now_ms, end, message)

    def burst(self, time_ms: int) -> list[Outgoing]:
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
            outgoing.append(self._send(Role.VPB, end, wheel))
        return outgoing

    def cycle(self, time_ms: int) -> list[Outgoing]:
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
            outgoing.append(self._send(Role.VIOM, end, InputWires(time_ms, contacts.wires(end))))
            outgoing.append(self._send(Role.CCNV, end, report))
        self.on_the_line = self._felt()
        return outgoing

    def sample(self, time_ms: int, rejected_frames: int, *, has_left: bool) -> TrainSample:
        vehicle, driver = self._vehicle, self._driver
        rails, motion = vehicle.rails, vehicle.motion
        places = {end: rails.place(end) for end in ENDS}
        sample = TrainSample(
            time_ms=time_ms,
            front_m=rails.position_m(places[driver.cab]),
            rear_m=rails.position_m(places[driver.cab.other]),
            speed_kmh=abs(motion.velocity_m_s) * 3.6,
            velocity_m_s=motion.velocity_m_s,
            travelled_m=rails.travelled_m,
            front_end=int(driver.cab),
            end_1=places[End.END_1],
            end_2=places[End.END_2],
            occupied=self.on_the_line.occupied,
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
            rejected_frames=rejected_frames,
            boot_ms=self._boot_ms,
            key_on=driver.key_on,
            condition=self._condition,
            surroundings=self._line.surroundings,
            number=self.number,
            has_left=has_left,
        )
        self._log_changes(sample)
        return sample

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
            self._log(
                "train_state",
                train=train_name(self.number),
                front_m=round(sample.front_m, 2),
                **state,
            )

    def _felt(self) -> Equipped:
        rails, timetable = self._vehicle.rails, self._timetable
        return Equipped(
            rails.occupied(),
            timetable.leg,
            rails.place(timetable.front_end),
            self._driver.psds_closed_by_hand(),
            self.number,
            self._vehicle.motion.velocity_m_s,
        )

    def _send(self, role: Role, end: End, message: Record) -> Outgoing:
        receiver, destination = self._equipment[role, end]
        return Outgoing(receiver, encode(TRAIN_ADDRESS, destination, message))
