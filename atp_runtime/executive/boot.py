"""The boot sequence: own data, the twin, the CCNV, then the VPB."""

from typing import Final

from atp_runtime.data.identity import identify
from atp_runtime.data.plug import DataPlugContent, read_plug
from atp_runtime.data.vital_data import VitalData, read_vital_data
from atp_runtime.executive.board import Board, HaltError, Led, Outbox, Port
from net.addresses import Equipment, address
from net.dpram import Dpram
from net.frames import encode
from net.messages.board import VpbInit, VpbReady
from net.messages.dpram import CpuHello, Identity, VpbSeen
from net.messages.onboard import BootReport
from net.records import Record
from net.sealed_files import SealedFileError
from net.vocabulary import CYCLE_MS, Cpu

VPB_RETRY_MS: Final = 500
VPB_TIMEOUT_MS: Final = 5000


class Booted(Record):
    """What the cycles start from."""

    data: VitalData
    identity: Identity
    twin_identity: Identity
    memory: bytes
    vpb: VpbReady


class Boot:
    """Raises HaltError, from the constructor too, when the CPU must not run."""

    def __init__(self, board: Board, dpram: Dpram, boot_id: int) -> None:
        self._plug = _read_plug(board)
        self._data = _read_vital_data(board)
        self._identity = identify(self._plug, self._data)
        self._board = board
        self._dpram = dpram
        self._boot_id = boot_id
        self._repeat_ms = 0
        self._told_twin_boot_id: int | None = None
        self._vpb_attempt_ms: int | None = None
        self._vpb_deadline_ms = 0
        self._told_vpb: VpbReady | None = None
        self.led = Led.WAITING_CPU
        self.twin: CpuHello | None = None
        self.dlu_addresses: tuple[str, str] | None = None
        self.ccnv_heard = False
        self.vpb_ready: VpbReady | None = None

    def step(self, now_ms: int, outbox: Outbox) -> Booted | None:
        """Goes as far as the others' answers allow. What they may have missed is said again."""
        repeat = now_ms >= self._repeat_ms
        if repeat:
            self._repeat_ms = now_ms + CYCLE_MS
        self._greet_twin(repeat, outbox)
        if self.twin is None:
            return None
        if self.led is not Led.WAITING_VPB:
            self._greet_ccnv(now_ms, repeat, outbox)
        if self.led is not Led.WAITING_VPB:
            return None
        vpb = self._initialize_vpb(now_ms, outbox)
        if vpb is None or not self._vpb_is_confirmed(vpb, outbox):
            return None
        # A kill between the two CPUs' writes leaves them different, and then neither is trusted.
        memory = self._board.memory if self._board.memory == self.twin.memory else b""
        return Booted(self._data, self._identity, self.twin.identity, memory, vpb)

    def _greet_twin(self, repeat: bool, outbox: Outbox) -> None:
        """Rule: VLECpuId. The CPUs are in contact once each has heard its own boot id echoed."""
        hello = self._dpram.hello
        heard_boot_id = None if hello is None else hello.boot_id
        if repeat or heard_boot_id != self._told_twin_boot_id:
            self._told_twin_boot_id = heard_boot_id
            own = CpuHello(self._boot_id, heard_boot_id, self._identity, self._board.memory)
            outbox.append((Port.TWIN, self._dpram.frame(own)))
        if self.twin is None and hello is not None and hello.heard_boot_id == self._boot_id:
            self.twin = hello
            self._dpram.clear_cycles()

    def _greet_ccnv(self, now_ms: int, repeat: bool, outbox: Outbox) -> None:
        """Rules: WaitingCCNV, DLUaddresses.

        The CPU waits for the CCNV for as long as it takes, and hands it and the data logger their
        part of the data plug.
        """
        plug = self._plug
        self.led = Led.WAITING_CCNV
        if repeat or self.ccnv_heard:
            report = BootReport(
                plug.cc_ssid, plug.cc_train_type, plug.cc_core_id, plug.dlu_ip_blue, plug.dlu_ip_red
            )
            outbox.append((Port.CCNV, self._frame_to(Equipment.CCNV, report)))
        if self.ccnv_heard:
            self.dlu_addresses = (plug.dlu_ip_blue, plug.dlu_ip_red)
            self.led = Led.WAITING_VPB
            self._vpb_deadline_ms = now_ms + VPB_TIMEOUT_MS

    def _initialize_vpb(self, now_ms: int, outbox: Outbox) -> VpbReady | None:
        """Rule: InitVPB. CPU1 initializes the VPB; a failure, or no answer, stops the core."""
        if now_ms >= self._vpb_deadline_ms:
            raise HaltError(Led.ERR_INIT_VPB, "the VPB's initialization was not completed in time")
        ready = self.vpb_ready
        if self._board.cpu is Cpu.CPU_2:
            # Only CPU1 knows which answer is to its latest attempt.
            seen = self._dpram.vpb_seen
            return ready if ready and seen and seen.interrupt == ready.interrupt else None
        if ready is None or ready.attempt != self._vpb_attempt_ms:
            if self._vpb_attempt_ms is None or now_ms >= self._vpb_attempt_ms + VPB_RETRY_MS:
                self._vpb_attempt_ms = now_ms
                outbox.append((Port.VPB, self._frame_to(Equipment.VPB, VpbInit(now_ms))))
            return None
        if not ready.succeeded:
            raise HaltError(Led.ERR_INIT_VPB, "the VPB failed to initialize")
        return ready

    def _vpb_is_confirmed(self, vpb: VpbReady, outbox: Outbox) -> bool:
        """Rule: ConsistentVPB. The CPUs run only if they read the same first register values."""
        own = VpbSeen(vpb.interrupt, vpb.registers)
        if self._told_vpb is not vpb:
            self._told_vpb = vpb
            outbox.append((Port.TWIN, self._dpram.frame(own)))
        twin = self._dpram.vpb_seen
        if twin is None or twin.interrupt != own.interrupt:
            return False
        if twin != own:
            raise HaltError(Led.UNCONST_VPB, "the CPUs read different values from the VPB")
        return True

    def _frame_to(self, equipment: Equipment, message: BootReport | VpbInit) -> bytes:
        return encode(self._dpram.own_address, address(equipment, self._board.end), message)


def _read_plug(board: Board) -> DataPlugContent:
    """Rules: DataPlugContent, VLECpuId. A damaged plug or a wrong CPU id stops the CPU."""
    try:
        plug = read_plug(board.plug)
    except SealedFileError as error:
        raise HaltError(Led.ERR_DATA_PLUG, f"the data plug is refused: {error}") from error
    if plug.vle_cpu_id != board.cpu:
        diagnosis = f"wrong CPU id: the plug of CPU{board.cpu.value} says {plug.vle_cpu_id}"
        raise HaltError(Led.ERR_CPU_ID, diagnosis)
    return plug


def _read_vital_data(board: Board) -> VitalData:
    try:
        return read_vital_data(board.vital_data)
    except SealedFileError as error:
        raise HaltError(Led.ERR_DATA_VES, f"DATA.VES is refused: {error}") from error
