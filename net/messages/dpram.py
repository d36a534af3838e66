"""Between the two CPUs of a core, through their dual-port RAM."""

from typing import Final

from net.addresses import Equipment
from net.messages.board import LockedOdometer, Registers
from net.messages.kind import Kind
from net.records import Record


class Identity(Record):
    """What a CPU was given to run with. Both CPUs must hold the same."""

    train_type: int
    core_id: int
    sub_system_id: int
    zc_versions: tuple[tuple[int, int], ...]
    """Each ZC's id, with the version of its part of the track map."""
    settings_version: int
    safe_application_version: int


class CpuHello(Record):
    """Repeated while a CPU boots, until its twin has heard it."""

    boot_id: int
    """Greater at each boot."""
    heard_boot_id: int | None
    identity: Identity
    memory: bytes
    """The memorized location, as this CPU's storage holds it."""


class VpbSeen(Record):
    """The first values of the VPB's registers, for the twin to compare."""

    interrupt: int
    registers: Registers


class CycleInputs(Record):
    """Opens a cycle: TOC_VitalTime, and what this CPU has to compute on."""

    vital_time: int
    frame_words: bytes
    """The plain word of each frame that it holds, end to end."""
    odometer: LockedOdometer


class CycleOutputs(Record):
    """Closes a cycle: this CPU's half frames, which are the twin's TOC_* values."""

    vital_time: int
    viom_outs: tuple[bytes, bytes]
    reports: tuple[bytes, ...]


KINDS: Final[tuple[Kind, ...]] = (
    Kind(200, CpuHello, Equipment.CPU, vital=False),
    Kind(201, VpbSeen, Equipment.CPU, vital=False),
    Kind(202, CycleInputs, Equipment.CPU, vital=False),
    Kind(203, CycleOutputs, Equipment.CPU, vital=False),
)
