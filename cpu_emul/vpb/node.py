"""The VPB as a node. It has no timer: the train's wheel motions drive it."""

from collections.abc import Sequence
from typing import Final

from atp_runtime.data.settings.atp_setting import AtpSetting
from cpu_emul.node import NEVER_MS, Node, NodeContext, Outgoing
from cpu_emul.vpb import commands
from cpu_emul.vpb.antenna import Antenna
from cpu_emul.vpb.channel import Channel
from cpu_emul.vpb.odometer import Odometer
from cpu_emul.vpb.sample import VpbSample
from net.addresses import Equipment, address, cpu_address
from net.beacon_telegram import ATC_KEY_MODULUS, fits_a_telegram
from net.frames import Receiver, Rejection, encode
from net.messages.board import (
    ALL_SENSORS,
    REGISTERS_LAYOUT,
    UNDER_TEST,
    InterruptBurst,
    RadarReading,
    Registers,
    VpbCommand,
    VpbInit,
    VpbPoweredUp,
    VpbReady,
)
from net.messages.physical import WheelMotion
from net.records import Record, replace
from net.topology import cpu_name
from net.vocabulary import CYCLE_MS, INTERRUPT_MS, INTERRUPTS_PER_CYCLE, Cpu

_FULL_POWER: Final = bytes([ALL_SENSORS]) * INTERRUPTS_PER_CYCLE
_AS_TEST_DRIVE: Final = bytes(value & ALL_SENSORS | UNDER_TEST for value in range(256))


class VpbNode(Node):
    COMMANDS = (
        commands.FailSensor,
        commands.Miscount,
        commands.IgnoreSensorTest,
        commands.FailBeacons,
        commands.FailNextBeacon,
        commands.MisplaceNextBeacon,
        commands.LoseRadar,
        commands.SkewTopLoc,
        commands.DriftSafeTimer,
        commands.FailInitialization,
        commands.SplitInitialRegisters,
    )

    def __init__(self, context: NodeContext, settings: AtpSetting) -> None:
        super().__init__(context)
        self.wake_ms = NEVER_MS
        self._end = context.end
        self._boot_id = context.boot_ms
        self._address = address(Equipment.VPB, self._end)
        self._receiver = Receiver([self._address])
        self._odometer = Odometer(settings.train.odo_cog_increasing[self._end - 1])
        self._antenna = Antenna()
        self._channels = {cpu: Channel() for cpu in Cpu}
        self._cpus = {cpu: (cpu_name(self._end, cpu), cpu_address(self._end, cpu)) for cpu in Cpu}
        self._radar_fitted = settings.odometry.radar_applied
        self._drives = _FULL_POWER
        self._time_ms = -1
        self._attempt: int | None = None
        """Of a VpbInit that is still to be answered."""
        self._running = False
        self._switches: dict[type[Record], bool] = {}
        """The faults that are simply on or off."""

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        """CPU1's writes come first: it made them before the motion that arrives with them."""
        motions = []
        for envelope in self._receiver.open_all(frames):
            message = envelope.message
            if isinstance(message, WheelMotion):
                motions.append(message)
            elif envelope.source != cpu_address(self._end, Cpu.CPU_1):
                self._receiver.reject(Rejection.SOURCE)
            elif isinstance(message, VpbCommand):
                self._take_command(message)
            elif isinstance(message, VpbInit):
                self._attempt, self._running, self._drives = message.attempt, False, _FULL_POWER
            else:
                self._receiver.reject(Rejection.KIND)
        return [frame for motion in motions if self._accept(motion) for frame in self._play(motion)]

    def obey(self, now_ms: int, command: Record) -> None:
        match command:
            case commands.FailSensor():
                self._odometer.fail_sensor(command)
            case commands.Miscount(cogs):
                self._odometer.miscount(cogs)
            case commands.FailBeacons(fault):
                self._antenna.lasting_fault = fault
            case commands.FailNextBeacon(next_fault):
                self._antenna.next_fault = next_fault
            case commands.MisplaceNextBeacon(further_m):
                self._antenna.next_further_m = further_m
            case commands.SkewTopLoc(cpu, late_interrupts):
                self._channels[cpu].top_loc_delay_interrupts = late_interrupts
            case commands.DriftSafeTimer(cpu, share):
                self._channels[cpu].timer_drift = share
            case (
                commands.IgnoreSensorTest(active)
                | commands.LoseRadar(active)
                | commands.FailInitialization(active)
                | commands.SplitInitialRegisters(active)
            ):
                self._switches[type(command)] = active
            case _:
                super().obey(now_ms, command)

    def _take_command(self, command: VpbCommand) -> None:
        pattern = command.test_pattern
        if len(pattern) in (0, INTERRUPTS_PER_CYCLE) and 0 <= command.atc_key < ATC_KEY_MODULUS:
            self._antenna.take_key(command.atc_key)
            self._drives = pattern.translate(_AS_TEST_DRIVE) or _FULL_POWER
        else:
            self._receiver.reject(Rejection.CONTENT)

    def _accept(self, motion: WheelMotion) -> bool:
        start_ms = motion.time_ms - motion.span_ms
        if not (
            0 < motion.span_ms <= CYCLE_MS - start_ms % CYCLE_MS
            and start_ms % INTERRUPT_MS == motion.span_ms % INTERRUPT_MS == 0
            and all(fits_a_telegram(each.beacon_id, each.variants or 0) for each in motion.beacons)
        ):
            self._receiver.reject(Rejection.CONTENT)
            return False
        if motion.time_ms <= self._time_ms:
            self._receiver.reject(Rejection.SEQUENCE)
            return False
        self._time_ms = motion.time_ms
        return True

    def _play(self, motion: WheelMotion) -> list[Outgoing]:
        first = (motion.time_ms - motion.span_ms) // INTERRUPT_MS + 1
        place = (first - 1) % INTERRUPTS_PER_CYCLE
        drives = _FULL_POWER if self._switches.get(commands.IgnoreSensorTest) else self._drives
        readings = self._odometer.turn(motion, drives[place:][: motion.span_ms // INTERRUPT_MS])
        detections = self._antenna.sweep(motion, self._odometer)
        ends_cycle = motion.time_ms % CYCLE_MS == 0
        radar = self._radar(motion)
        outgoing = []
        for cpu, channel in self._channels.items():
            registers, telegrams = channel.latch(first, readings, detections)
            if self._running:
                burst = InterruptBurst(self._boot_id, first, registers, telegrams, radar)
                outgoing.append(self._to_cpu(cpu, burst))
            elif ends_cycle and self._attempt is not None:
                outgoing.append(self._to_cpu(cpu, self._ready(cpu, self._attempt, registers)))
            elif ends_cycle:
                outgoing.append(self._to_cpu(cpu, VpbPoweredUp(self._boot_id)))
        if ends_cycle:
            self._end_cycle(_last_of(readings.packed).cog_counter)
        return outgoing

    def _end_cycle(self, cog_counter: int) -> None:
        if self._attempt is not None:
            self._running = not self._switches.get(commands.FailInitialization)
            self.log("initialization", attempt=self._attempt, succeeded=self._running)
            self._attempt = None
        self.samples.append(VpbSample(self._time_ms, cog_counter, self._receiver.rejected_frames))

    def _ready(self, cpu: Cpu, attempt: int, registers: bytes) -> VpbReady:
        last = _last_of(registers)
        if cpu is Cpu.CPU_2 and self._switches.get(commands.SplitInitialRegisters):
            last = replace(last, cog_counter=last.cog_counter ^ 0x100)
        succeeded = not self._switches.get(commands.FailInitialization)
        return VpbReady(self._boot_id, attempt, succeeded, self._time_ms // INTERRUPT_MS, last)

    def _radar(self, motion: WheelMotion) -> RadarReading | None:
        if not self._radar_fitted or self._switches.get(commands.LoseRadar):
            return None
        speed_m_s = motion.ground_speed_m_s * self._end.sign
        return RadarReading(round(abs(speed_m_s) * 1000), forward=speed_m_s >= 0)

    def _to_cpu(self, cpu: Cpu, message: Record) -> Outgoing:
        name, destination = self._cpus[cpu]
        return Outgoing(name, encode(self._address, destination, message))


def _last_of(registers: bytes) -> Registers:
    return Registers(*REGISTERS_LAYOUT.unpack(registers[-REGISTERS_LAYOUT.size :]))
