"""The main task: one cycle of the application, between two exchanges with the twin."""

from dataclasses import dataclass
from itertools import repeat

from atp_runtime.cycle import Application
from atp_runtime.data.identity import core_end, doubts_about_train, version_differences
from atp_runtime.data.watch import DataWatch
from atp_runtime.executive import merging
from atp_runtime.executive.agreement import InputAgreement
from atp_runtime.executive.board import Board, HaltError, Led, Outbox, Port
from atp_runtime.executive.boot import Booted
from atp_runtime.executive.interrupt_task import InterruptTask
from atp_runtime.executive.rtc import RealTimeClock
from atp_runtime.outputs.result import Outputs, Vitality
from net.addresses import Equipment, address
from net.dpram import Dpram
from net.frames import Receiver, encode
from net.messages.board import LockedOdometer
from net.messages.dpram import CycleInputs, CycleOutputs, Identity
from net.records import Record
from net.vocabulary import INTERRUPTS_PER_CYCLE, Cpu, End


@dataclass(slots=True, init=False)
class DeferredTask:
    vital_time: int
    toc_vital_time: int | None
    identity: Identity
    vle_cpu_id: Cpu
    other_core_id: End
    identical_version_of_dual_cpu: bool
    train_known: bool
    doubts: list[str]
    """Why the train is not known."""
    clock: RealTimeClock
    application: Application
    agreement: InputAgreement
    _board: Board
    _dpram: Dpram
    _watch: DataWatch
    _opened: CycleInputs | None
    _computed: tuple[Outputs, CycleOutputs] | None

    def __init__(self, board: Board, booted: Booted, dpram: Dpram, receiver: Receiver) -> None:
        own, twin = booted.identity, booted.twin_identity
        self.vital_time = 0
        self.toc_vital_time = None
        self.identity = own
        self.vle_cpu_id = board.cpu
        self.other_core_id = core_end(own).other
        self.identical_version_of_dual_cpu = not version_differences(own, twin)
        self.doubts = doubts_about_train(own, twin, booted.data.settings.train.train_type_id)
        self.train_known = not self.doubts
        self.clock = RealTimeClock(board.rtc_time_s)
        self.application = Application(booted.data, own, receiver, booted.memory)
        self.application.inputs.clock.skip(booted.vpb.interrupt // INTERRUPTS_PER_CYCLE)
        self.agreement = InputAgreement(board.cpu, receiver)
        self._board = board
        self._dpram = dpram
        self._watch = DataWatch(booted.data)
        self._opened = None
        self._computed = None

    @property
    def is_open(self) -> bool:
        return self._opened is not None

    def open(self, odometer: LockedOdometer, outbox: Outbox) -> None:
        """Starts the cycle whose last interrupt has just been handled."""
        self._opened = CycleInputs(self.vital_time, self.agreement.offer(), odometer)
        outbox.append((Port.TWIN, self._dpram.frame(self._opened)))

    def advance(self, interrupts: InterruptTask, outbox: Outbox) -> Outputs | None:
        """Rule: DeferredTask.

        A cycle is computed only while the interrupts are synchronized and the twin has reached the
        same VitalTime. Its outputs are returned once the twin's have come too.
        """
        if self.vle_cpu_id is not self._board.cpu:
            # It would sign with its twin's check word, and use links that only the twin has.
            raise HaltError(Led.ERR_CPU_ID, "wrong CPU id: it has changed in memory")
        own_inputs, twin_inputs = self._opened, self._dpram.inputs
        if own_inputs is None or not interrupts.cycle_synchronized:
            return None
        if self._computed is None:
            self.toc_vital_time = None if twin_inputs is None else twin_inputs.vital_time
            if twin_inputs is None or self.toc_vital_time != self.vital_time:
                return None
            self._computed = self._compute(own_inputs, twin_inputs, interrupts)
            outbox.append((Port.TWIN, self._dpram.frame(self._computed[1])))
        twin_halves = self._dpram.outputs
        if twin_halves is None or twin_halves.vital_time != self.vital_time:
            return None
        outputs, own_halves = self._computed
        self._send(outputs, own_halves, twin_halves, outbox)
        self.close()
        return outputs

    def close(self) -> None:
        """Rule: VitalTime. It counts the cycles whose interrupts and work are both finished."""
        self.vital_time += 1
        self._opened = self._computed = None

    def _compute(
        self, own: CycleInputs, twin: CycleInputs, interrupts: InterruptTask
    ) -> tuple[Outputs, CycleOutputs]:
        if damaged := self._watch.find_damage():
            raise HaltError(Led.ERR_DATA_VES, f"{damaged} of DATA.VES has changed in memory")
        cpu = self.vle_cpu_id
        first, second = (own, twin) if cpu is Cpu.CPU_1 else (twin, own)
        vitality = Vitality(
            self.vital_time,
            interrupts.trace,
            interrupts.dt,
            interrupts.safe_timer_failed,
            self.train_known,
        )
        frames = self.agreement.agree(twin.frame_words)
        inputs, outputs = self.application.step(frames, (first.odometer, second.odometer), vitality)
        self.clock.step(inputs.request.ntp_time_s)
        return outputs, merging.sign(cpu, core_end(self.identity), self.vital_time, outputs)

    def _send(
        self, outputs: Outputs, own: CycleOutputs, twin: CycleOutputs, outbox: Outbox
    ) -> None:
        cpu = self.vle_cpu_id
        frames = merging.merge_viom_outs(cpu, core_end(self.identity), own, twin)
        frames += merging.merge_reports(cpu, own, twin)
        frames.append(self._frame_to(Equipment.CCNV, outputs.status))
        outbox += zip(repeat(Port.CCNV), frames)
        command = self.application.odometry.vpb_command()
        if cpu is Cpu.CPU_1:
            outbox.append((Port.VPB, self._frame_to(Equipment.VPB, command)))

    def _frame_to(self, equipment: Equipment, message: Record) -> bytes:
        return encode(self._dpram.own_address, address(equipment, self._board.end), message)
