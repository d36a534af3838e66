"""Between a VPB and the CPUs of its core."""

import struct
from typing import Final

from net.addresses import Equipment
from net.messages.kind import Kind
from net.records import Record
from net.vocabulary import INTERRUPTS_PER_CYCLE

COG_COUNTER_MODULUS: Final = 1 << 16
ALL_SENSORS: Final = 0b111
UNDER_TEST: Final = 0b1000
SAFE_TIMER_MODULUS: Final = 1 << 16
SAFE_TIMER_PULSES_PER_INTERRUPT: Final = 25


class Registers(Record):
    """The VPB's registers at one interrupt."""

    safe_timer: int
    cog_counter: int
    cog_code: int
    sensors: int
    """C1 to C3, in bits 0 to 2."""
    drive: int
    """D1 to D3 as applied since the interrupt before, in bits 0 to 2, and UNDER_TEST while they
    follow a test pattern."""
    top_loc: bool
    top_loc_cog_counter: int


REGISTERS_LAYOUT: Final = struct.Struct(">HHBBB?H")


class Telegram(Record):
    """What a beacon said, latched with the top-loc of an interrupt."""

    interrupt: int
    content: bytes


class RadarReading(Record):
    speed_mm_s: int
    forward: bool
    """Toward the end at which the radar is mounted."""


class InterruptBurst(Record):
    """Consecutive interrupts. Interrupt n falls at 2n ms of the train's clock.

    A burst never straddles a cycle: a cycle's last interrupt is a multiple of 50.
    """

    boot_id: int
    """Differs each time that the VPB is powered up."""
    first_interrupt: int
    registers: bytes
    """One `Registers` in REGISTERS_LAYOUT for each interrupt."""
    telegrams: tuple[Telegram, ...]
    radar: RadarReading | None


class VpbPoweredUp(Record):
    """To both CPUs, each cycle while not initialized. It resets CPUs that knew an earlier VPB."""

    boot_id: int


class VpbInit(Record):
    """CPU1 asks the VPB to initialize. The VPB ships no interrupt before its first one."""

    attempt: int


class VpbReady(Record):
    """The answer to VpbInit, to both CPUs, at the end of a cycle. Bursts go on from there."""

    boot_id: int
    attempt: int
    succeeded: bool
    interrupt: int
    registers: Registers


class VpbCommand(Record):
    """What CPU1 writes to the VPB after each cycle. It holds until the next one."""

    atc_key: int
    test_pattern: bytes
    """D1 to D3 for each interrupt of a cycle; empty when no sensor test is wanted."""


class SensorFindings(Record):
    """What one cycle's interrupts showed of C1 to C3. The defaults prove nothing."""

    tested: bool = False
    """Every interrupt was part of a sensor test, and every sensor was switched off in one."""
    conducting: int = 0
    """The sensors that conducted throughout that test."""
    rolling: bool = False
    inconsistent: bool = False


class TopLoc(Record):
    """The antenna passed the centre of a beacon."""

    immediate_nb: int
    """The interrupt's place in its cycle, from 0."""
    cog_counter: int
    """As latched at that instant."""
    telegram: bytes


COG_COUNTERS_LAYOUT: Final = struct.Struct(f">{INTERRUPTS_PER_CYCLE}H")


class LockedOdometer(Record):
    """What one CPU's interrupt task saw in one cycle. The CPUs swap theirs through the DPRAM."""

    start_cog_counter: int = 0
    """At the interrupt before the cycle's first."""
    cog_counters: bytes = bytes(COG_COUNTERS_LAYOUT.size)
    """In COG_COUNTERS_LAYOUT."""
    cog_codes: bytes = bytes(INTERRUPTS_PER_CYCLE)
    sensors: SensorFindings = SensorFindings()
    top_loc: TopLoc | None = None
    """The cycle's last."""
    top_loc_counter: int = 0
    radar: RadarReading | None = None

    @property
    def covers_one_cycle(self) -> bool:
        return (
            len(self.cog_counters) == COG_COUNTERS_LAYOUT.size
            and len(self.cog_codes) == INTERRUPTS_PER_CYCLE
            and (self.top_loc is None or 0 <= self.top_loc.immediate_nb < INTERRUPTS_PER_CYCLE)
        )


KINDS: Final[tuple[Kind, ...]] = (
    Kind(1, InterruptBurst, Equipment.VPB, vital=False),
    Kind(2, VpbReady, Equipment.VPB, vital=False),
    Kind(7, VpbPoweredUp, Equipment.VPB, vital=False),
    Kind(5, VpbInit, Equipment.CPU, vital=False),
    Kind(6, VpbCommand, Equipment.CPU, vital=False),
)
