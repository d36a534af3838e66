"""A VIOM. Units A and B do the same work side by side, so either one is enough."""

from collections.abc import Sequence
from typing import Final

from cpu_emul.node import Node, NodeContext, Outgoing, next_tick_ms
from cpu_emul.viom.commands import SetUnitFailed, Unit
from cpu_emul.viom.orders import CoreChannel, core_to_follow, loop_hour
from cpu_emul.viom.sample import ViomSample
from net.addresses import TRAIN_ADDRESS, VIOM_UNITS, Equipment, address
from net.frames import Envelope, FrameError, Receiver, Rejection, encode
from net.messages.onboard import ViomInputs, ViomOrder
from net.messages.physical import InputWires, OutputWires
from net.records import Record
from net.topology import Role, node_name
from net.vocabulary import CYCLE_MS, End

WIRES_LIFE_MS: Final = 300
"""The input wires of a train that has been silent this long are dead."""
_CORE_AT: Final = {address(Equipment.ATP, core): core for core in End}
_CCNV_OF: Final = {core: node_name(Role.CCNV, core) for core in End}


class ViomNode(Node):
    COMMANDS = (SetUnitFailed,)

    def __init__(self, context: NodeContext) -> None:
        super().__init__(context)
        self._address = address(Equipment.VIOM, context.end)
        self._train = address(Equipment.TRAIN, context.spec.train)
        self._unit_addresses = [address(Equipment.VIOM_UNIT, n) for n in VIOM_UNITS[context.end]]
        self._working_units = list(Unit)
        self._receiver = Receiver([self._address])
        self._channels = {core: CoreChannel(core) for core in End}
        self._next_cycle_ms = context.boot_ms
        self._wires = InputWires(time_ms=-1, wires=0)
        self._wires_lapse_ms = context.boot_ms
        self._followed: End | None = None
        self._ports = 0
        # Far fewer than one frame goes out each millisecond, so this rises across restarts too.
        self._sequence = context.boot_ms

    def obey(self, now_ms: int, command: Record) -> None:
        if not isinstance(command, SetUnitFailed):
            return super().obey(now_ms, command)
        others = [unit for unit in self._working_units if unit != command.unit]
        self._working_units = others if command.failed else sorted([*others, command.unit])
        self.log("unit failed" if command.failed else "unit repaired", unit=command.unit.name)
        return None

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        for envelope in self._receiver.open_all(frames):
            try:
                self._receive(now_ms, envelope)
            except FrameError as error:
                self._receiver.reject(error.rejection)
        cycle_due = now_ms >= self._next_cycle_ms
        outgoing = []
        if cycle_due:
            self._next_cycle_ms = next_tick_ms(now_ms, CYCLE_MS)
            outgoing = self._report_inputs(now_ms)
        if self._drive_ports(now_ms) or cycle_due:
            outgoing.append(self._output_wires())
            followed = None if self._followed is None else int(self._followed)
            self.samples.append(
                ViomSample(now_ms, self._ports, followed, self._receiver.rejected_frames)
            )
        return outgoing

    def _receive(self, now_ms: int, envelope: Envelope) -> None:
        message = envelope.message
        if isinstance(message, ViomOrder):
            if envelope.source not in _CORE_AT:
                raise FrameError(Rejection.SOURCE)
            self._channels[_CORE_AT[envelope.source]].receive(now_ms, envelope, message)
        elif isinstance(message, InputWires):
            if envelope.source != TRAIN_ADDRESS:
                raise FrameError(Rejection.SOURCE)
            if message.time_ms <= self._wires.time_ms:
                raise FrameError(Rejection.SEQUENCE)
            self._wires, self._wires_lapse_ms = message, now_ms + WIRES_LIFE_MS
        else:
            raise FrameError(Rejection.KIND)

    def _report_inputs(self, now_ms: int) -> list[Outgoing]:
        wires = self._wires.wires if now_ms < self._wires_lapse_ms else 0
        outgoing = []
        for atp, core in _CORE_AT.items():
            message = ViomInputs(wires, loop_hour(now_ms), self._channels[core].echo)
            outgoing += [
                Outgoing(_CCNV_OF[core], encode(self._unit_addresses[unit], atp, message))
                for unit in self._working_units
            ]
        return outgoing

    def _drive_ports(self, now_ms: int) -> bool:
        """Returns whether they changed, and arranges to be woken when their grant lapses."""
        grants = {
            core: grant
            for core, channel in self._channels.items()
            if self._working_units and (grant := channel.grant(now_ms)) is not None
        }
        followed = core_to_follow(grants, self._followed)
        if followed is not self._followed:
            self._followed = followed
            self.log("following", core=None if followed is None else followed.value)
        was = self._ports
        self._ports, self.wake_ms = 0, self._next_cycle_ms
        if followed is not None:
            self._ports = grants[followed].ports
            self.wake_ms = min(self.wake_ms, grants[followed].lapses_ms)
        return self._ports != was

    def _output_wires(self) -> Outgoing:
        self._sequence += 1
        message = OutputWires(self._sequence, self._wires.time_ms, self._ports)
        return Outgoing(str(Role.TRAIN), encode(self._address, self._train, message))
