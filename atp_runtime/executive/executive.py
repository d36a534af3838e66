"""One CPU from power-up: sorts its frames, boots, cycles, and halts when it must."""

from collections.abc import Sequence
from typing import Final

from atp_runtime.brake_causes import EmergencyCause
from atp_runtime.data.identity import core_end
from atp_runtime.data.vital_data import VitalData
from atp_runtime.executive.board import Board, HaltError, Led, Outbox
from atp_runtime.executive.boot import Boot, Booted
from atp_runtime.executive.cycling import Cycling, FinishedCycle
from atp_runtime.executive.interrupt_queue import InterruptQueue
from net.addresses import Equipment, address
from net.dpram import Dpram, Post
from net.frames import Envelope, FrameError, Receiver, Rejection, read_header
from net.messages.board import InterruptBurst, VpbPoweredUp, VpbReady
from net.messages.dpram import CpuHello, CycleInputs, CycleOutputs, VpbSeen

_ON_THE_BOARD: Final = frozenset((Equipment.CPU, Equipment.VPB))
_NEEDS_REBOOT: Final = {
    EmergencyCause.SAFE_TIMER_FAILED: "the safe timer failed: it drifts, or interrupts were lost",
    EmergencyCause.MAX_RESET_TIME: "the core has run for longer than it may without a reboot",
}
"""A CPU cycles on with these, but grants nothing more, so the operator must be told."""


class Executive:
    """It lasts for one boot. When `reset_wanted`, the board makes a new one.

    The two CPUs and the VPB share a reset line: if one of them starts afresh, so do the others.
    """

    def __init__(self, board: Board, boot_id: int) -> None:
        self.led = Led.WAITING_CPU
        self.diagnosis = ""
        self.reset_wanted = False
        self.boot: Boot | None = None
        self.data: VitalData | None = None
        self.cycling: Cycling | None = None
        self._board = board
        self._halted = False
        self._vpb_boot_id: int | None = None
        self._dpram = Dpram(board.end, board.cpu)
        self._queue = InterruptQueue()
        self._backplane = Receiver([self._dpram.own_address])
        self._network = Receiver([address(Equipment.ATP, board.end)])
        try:
            self.boot = Boot(board, self._dpram, boot_id)
        except HaltError as error:
            self.halt(error)

    @property
    def rejected_frames(self) -> int:
        return self._backplane.rejected_frames + self._network.rejected_frames

    def receive(self, now_ms: int, frames: Sequence[bytes]) -> None:
        try:
            if self.cycling:
                self.cycling.check_watchdog(now_ms)
        except HaltError as error:
            self.halt(error)
        for frame in frames:
            self._dispatch(now_ms, frame)

    def run(self, now_ms: int, outbox: Outbox) -> FinishedCycle | None:
        """Goes on until it must wait or has finished a cycle: then it should be called again."""
        try:
            if self.boot and not self.cycling and not self._halted:
                booted = self.boot.step(now_ms, outbox)
                self.led = self.boot.led
                if booted:
                    self._start_cycling(now_ms, booted)
            cycle = self.cycling.step(now_ms, outbox) if self.cycling else None
        except HaltError as error:
            self.halt(error)
            return None
        if cycle and not self.diagnosis:
            causes = cycle.outputs.emergency_causes
            self.diagnosis = next((_NEEDS_REBOOT[c] for c in causes if c in _NEEDS_REBOOT), "")
        return cycle

    def halt(self, error: HaltError) -> None:
        self.led, self.diagnosis = error.led, str(error)
        self._halted = True
        self.cycling = None

    def _start_cycling(self, now_ms: int, booted: Booted) -> None:
        identity = booted.identity
        self._network.readdress(
            [
                address(Equipment.ATP, core_end(identity)),
                address(Equipment.CC, identity.sub_system_id),
            ]
        )
        self.data = booted.data
        self.cycling = Cycling(self._board, booted, self._queue, self._dpram, self._network, now_ms)
        self.led = Led.RUNNING
        if doubts := self.cycling.deferred.doubts:
            self.diagnosis = f"the train is not known: {'; '.join(doubts)}"

    def _dispatch(self, now_ms: int, frame: bytes) -> None:
        """The board's frames are taken at once; the others wait for the twin's agreement."""
        try:
            sender = read_header(frame).kind.sender
        except FrameError as error:
            self._backplane.reject(error.rejection)
            return
        if sender in _ON_THE_BOARD:
            envelope = self._backplane.open(frame)
            if envelope and (rejection := self._take(now_ms, envelope)):
                self._backplane.reject(rejection)
        elif self.cycling:
            self.cycling.deferred.agreement.add(frame)
        elif self.boot and sender is Equipment.CCNV and self._network.open(frame):
            self.boot.ccnv_heard = True

    def _take(self, now_ms: int, envelope: Envelope) -> Rejection | None:
        message = envelope.message
        is_from_twin = envelope.source == self._dpram.twin_address
        if is_from_twin and isinstance(message, (CycleInputs, CycleOutputs, CpuHello, VpbSeen)):
            return self._take_post(message)
        if envelope.source != address(Equipment.VPB, self._board.end):
            return Rejection.SOURCE
        if isinstance(message, InterruptBurst):
            return None if self._halted else self._take_burst(now_ms, message)
        if isinstance(message, VpbReady) and self.boot:
            self.boot.vpb_ready = message
            self._vpb_boot_id = message.boot_id
        elif isinstance(message, VpbPoweredUp):
            known = self._vpb_boot_id
            was_waited_for = known is None and self.led is Led.ERR_INIT_VPB
            self.reset_wanted |= was_waited_for or (known is not None and message.boot_id > known)
        return None

    def _take_post(self, post: Post) -> Rejection | None:
        if isinstance(post, CycleInputs) and not post.odometer.covers_one_cycle:
            return Rejection.CONTENT
        twin = self.boot.twin if self.boot else None
        if twin and isinstance(post, CpuHello) and post.boot_id > twin.boot_id:
            self.reset_wanted = True
        return None if self._dpram.store(post) else Rejection.SEQUENCE

    def _take_burst(self, now_ms: int, burst: InterruptBurst) -> Rejection | None:
        rejection = self._queue.add(burst)
        if self.cycling and rejection is None:
            self.cycling.feed_watchdog(now_ms)
        return rejection
