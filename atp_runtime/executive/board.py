"""What the executive knows of the VLE-2 board that it runs on."""

from enum import IntEnum, StrEnum, auto

from net.records import Record
from net.vocabulary import Cpu, End


class Led(StrEnum):
    """The board's display. A code that starts with ERR, and UNCONST_VPB, holds until a reboot."""

    WAITING_CPU = "WAITING_CPU"
    WAITING_CCNV = "WAITING_CCNV"
    WAITING_VPB = "WAITING_VPB"
    RUNNING = "RUNNING"
    ERR_DATA_PLUG = "ERR_DATA_PLUG"
    ERR_CPU_ID = "ERR_CPU_ID"
    ERR_DATA_VES = "ERR_DATA_VES"
    ERR_INIT_VPB = "ERR_INIT_VPB"
    UNCONST_VPB = "UNCONST_VPB"
    ERR_SYNCH = "ERR_SYNCH"
    ERR_WATCHDOG = "ERR_WATCHDOG"
    ERR_TRAP = "ERR_TRAP"


class HaltError(Exception):
    """The CPU must cease to run. It sends nothing more, so the VIOM drops its core."""

    def __init__(self, led: Led, diagnosis: str) -> None:
        super().__init__(diagnosis)
        self.led = led


class Board(Record):
    end: End
    cpu: Cpu
    """The slot that the CPU sits in, whatever its data plug says."""
    plug: bytes
    vital_data: bytes
    memory: bytes
    """The content of the non-volatile store."""
    rtc_time_s: int
    burst_ms: int
    """The time between two deliveries of interrupts."""
    allowance_ms: int
    """How late the twin or the VPB may be for reasons that lie in the host."""


class Port(IntEnum):
    TWIN = auto()
    VPB = auto()
    CCNV = auto()


Outbox = list[tuple[Port, bytes]]
