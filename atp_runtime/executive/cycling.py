"""A booted CPU: takes turns between its interrupts and its deferred task, and watches the time."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.executive.board import Board, HaltError, Led, Outbox
from atp_runtime.executive.boot import Booted
from atp_runtime.executive.deferred_task import DeferredTask
from atp_runtime.executive.interrupt_queue import InterruptQueue
from atp_runtime.executive.interrupt_task import InterruptTask
from atp_runtime.odometry.interrupt import OdometerInterrupt
from atp_runtime.outputs.result import Outputs
from net.dpram import Dpram
from net.frames import Receiver
from net.records import Record
from net.vocabulary import INTERRUPT_MS

_TOO_LATE_MS: Final = 2 * INTERRUPT_MS
"""A cycle may start one interrupt late, but not two."""


class FinishedCycle(Record):
    last_interrupt: int
    outputs: Outputs


@dataclass(slots=True, init=False)
class Cycling:
    """Interrupts are held back while the deferred task waits for the twin, but not for long.

    Past the allowance they go on with VitalTime unchanged, and the cycle loses its synchronization
    as it would on the board.
    """

    interrupts: InterruptTask
    odometer: OdometerInterrupt
    deferred: DeferredTask
    _board: Board
    _queue: InterruptQueue
    _last_interrupt: int
    _twin_deadline_ms: int
    _watchdog_ms: int
    _abandoned: bool

    def __init__(
        self,
        board: Board,
        booted: Booted,
        queue: InterruptQueue,
        dpram: Dpram,
        receiver: Receiver,
        now_ms: int,
    ) -> None:
        first = booted.vpb.registers
        self.deferred = DeferredTask(board, booted, dpram, receiver)
        self.interrupts = InterruptTask(board.cpu, first.safe_timer, self.deferred.vital_time)
        self.odometer = OdometerInterrupt(booted.data.settings, first)
        self.deferred.close()  # Initialization was cycle 0.
        queue.discard_through(booted.vpb.interrupt)
        self._board = board
        self._queue = queue
        self._last_interrupt = booted.vpb.interrupt
        self._twin_deadline_ms = 0
        self._abandoned = False
        self.feed_watchdog(now_ms)

    @property
    def deadline_ms(self) -> int:
        """When something must have come."""
        if self.deferred.is_open and not self._abandoned:
            return min(self._twin_deadline_ms, self._watchdog_ms)
        return self._watchdog_ms

    def feed_watchdog(self, now_ms: int) -> None:
        board = self._board
        self._watchdog_ms = now_ms + board.burst_ms + board.allowance_ms + _TOO_LATE_MS

    def check_watchdog(self, now_ms: int) -> None:
        """A backlog of interrupts would pass off the train's past as its present."""
        if now_ms >= self._watchdog_ms:
            raise HaltError(Led.ERR_WATCHDOG, "interrupts stopped: the VPB or this CPU stalled")

    def step(self, now_ms: int, outbox: Outbox) -> FinishedCycle | None:
        """Runs until it must wait, or has finished a cycle: then it should be called again."""
        deferred = self.deferred
        if not deferred.is_open:
            if not self._handle_interrupts():
                return None
            deferred.open(self.odometer.lock(self._queue.radar), outbox)
            self._twin_deadline_ms = now_ms + self._board.allowance_ms + _TOO_LATE_MS
        if not self._abandoned:
            if outputs := deferred.advance(self.interrupts, outbox):
                return FinishedCycle(self._last_interrupt, outputs)
            self._abandoned = now_ms >= self._twin_deadline_ms
        if self._abandoned:
            self._handle_interrupts()
        return None

    def _handle_interrupts(self) -> bool:
        """Handles what is queued, up to the end of a cycle. Says whether it got there."""
        queue, interrupts, vital_time = self._queue, self.interrupts, self.deferred.vital_time
        while queue.pending:
            count = interrupts.on_interrupts(queue.pending[0].registers.safe_timers(), vital_time)
            handled = queue.take(count)
            self.odometer.on_interrupts(handled)
            self._last_interrupt = handled.first + count - 1
            if not interrupts.cycle_synchronized:
                raise HaltError(Led.ERR_SYNCH, f"the twin CPU did not finish cycle {vital_time}")
            if interrupts.immediate_nb == 0 and interrupts.cycle_is_complete:
                return True
        return False
