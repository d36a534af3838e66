"""One CPU of a VLE-2 board."""

from collections.abc import Container, Sequence

from atp_runtime.executive.board import Board, HaltError, Led, Outbox, Port
from atp_runtime.executive.executive import Executive
from cpu_emul.cpu import probe
from cpu_emul.cpu.commands import FlipData, FlipVariable, Misload
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.cpu.sampling import cycle_sample
from cpu_emul.cpu.tampering import flip_data, misloaded
from cpu_emul.node import Node, NodeContext, Outgoing, next_tick_ms
from cpu_emul.storage import Storage
from net.records import Record
from net.topology import ANY_NODE, Role, cpu_name, node_name
from net.vocabulary import CYCLE_MS, INTERRUPT_MS


class CpuNode(Node):
    COMMANDS = (Misload, FlipVariable, FlipData)

    def __init__(
        self, context: NodeContext, storage: Storage, probed: Container[str] = ANY_NODE
    ) -> None:
        """It shows its variables for as long as its name is among the `probed`."""
        super().__init__(context)
        if context.spec.cpu is None:
            raise ValueError(f"{context.spec.name} is not a CPU")
        self._end, self._cpu = context.end, context.spec.cpu
        self._options = context.options
        self._storage = storage
        self._name, self._probed = context.spec.name, probed
        self._receivers = {
            Port.TWIN: cpu_name(self._end, self._cpu.other),
            Port.VPB: node_name(Role.VPB, self._end),
            Port.CCNV: node_name(Role.CCNV, self._end),
        }
        self._misload = Misload()
        self._boot_id = -1
        self._shown_led: Led | None = None
        self._shown_diagnosis = ""
        self._idle_sample_ms = context.boot_ms
        self._reset(context.boot_ms)

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        self._executive.receive(now_ms, frames)
        if self._executive.reset_wanted:
            self.log("reset by the board")
            self._reset(now_ms)
        outbox: Outbox = []
        try:
            self._run(now_ms, outbox)
        except Exception as error:
            # A flipped bit can break any assumption. Without one, this is a defect of ours.
            if not self._corrupted:
                raise
            self._executive.halt(HaltError(Led.ERR_TRAP, f"a flipped bit led to {error!r}"))
        self._show_state(now_ms)
        cycling = self._executive.cycling
        self.wake_ms = cycling.deadline_ms if cycling else self._idle_sample_ms
        return [Outgoing(self._receivers[port], frame) for port, frame in outbox]

    def obey(self, now_ms: int, command: Record) -> None:
        executive = self._executive
        if isinstance(command, Misload):
            self._misload = command
            self._reset(now_ms)
            self.wake_ms = now_ms
        elif executive.cycling and executive.data:
            self._corrupted = True
            if isinstance(command, FlipVariable):
                probe.flip(executive.cycling, command.name, command.bit)
            elif isinstance(command, FlipData):
                flip_data(executive.data, command)

    def _reset(self, now_ms: int) -> None:
        self._memory = self._storage.read_memory()
        board = Board(
            self._end,
            self._cpu,
            self._storage.read_plug(),
            self._storage.read_vital_data(),
            self._memory,
            rtc_time_s=now_ms // 1000,
            burst_ms=self._options.burst_interrupts * INTERRUPT_MS,
            allowance_ms=self._options.allowance_ms,
        )
        self._boot_id = max(now_ms, self._boot_id + 1)
        self._executive = Executive(misloaded(board, self._misload), self._boot_id)
        self._corrupted = False

    def _run(self, now_ms: int, outbox: Outbox) -> None:
        executive = self._executive
        while (cycle := executive.run(now_ms, outbox)) and executive.cycling and executive.data:
            # Stored before the cycle's frames leave: a train must not move on a location that is
            # still remembered.
            memory = executive.cycling.deferred.application.localization.memory
            if memory != self._memory:
                self._storage.write_memory(memory)
                self._memory = memory
            idle, probed = self._idle_sample(now_ms), self._name in self._probed
            self.samples.append(
                cycle_sample(idle, executive.cycling, cycle, executive.data.track_map, probed)
            )

    def _show_state(self, now_ms: int) -> None:
        executive = self._executive
        if executive.led is not self._shown_led or executive.diagnosis != self._shown_diagnosis:
            self._shown_led, self._shown_diagnosis = executive.led, executive.diagnosis
            self.log("led", led=executive.led.value, diagnosis=executive.diagnosis)
            if executive.led is Led.RUNNING and executive.boot:
                self.log("addresses given to the DLU", addresses=executive.boot.dlu_addresses)
        if executive.cycling is None and now_ms >= self._idle_sample_ms:
            self._idle_sample_ms = next_tick_ms(now_ms, CYCLE_MS)
            self.samples.append(self._idle_sample(now_ms))

    def _idle_sample(self, now_ms: int) -> CpuSample:
        executive = self._executive
        return CpuSample(now_ms, str(executive.led), executive.diagnosis, executive.rejected_frames)
