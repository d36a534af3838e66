"""The VPB's registers over consecutive interrupts, as a burst carries them."""

import struct
from collections.abc import Sequence
from functools import cache
from typing import Final

from net.messages.board import REGISTERS_LAYOUT, Telegram
from net.records import Record

_STRIDE: Final = REGISTERS_LAYOUT.size
_SAFE_TIMER: Final = 0
_COG_COUNTER: Final = 2
_COG_CODE: Final = 4
_SENSORS: Final = 5
_DRIVE: Final = 6
_TOP_LOC: Final = 7
_TOP_LOC_COG_COUNTER: Final = 8
"""Where each register lies in REGISTERS_LAYOUT."""


class RegisterSeries(Record):
    """Each method gives one register's value at every interrupt."""

    packed: bytes

    @property
    def count(self) -> int:
        return len(self.packed) // _STRIDE

    def part(self, start: int, stop: int) -> "RegisterSeries":
        return RegisterSeries(self.packed[start * _STRIDE : stop * _STRIDE])

    def safe_timers(self) -> tuple[int, ...]:
        return _words(_SAFE_TIMER, self.count).unpack(self.packed)

    def cog_counters(self) -> tuple[int, ...]:
        return _words(_COG_COUNTER, self.count).unpack(self.packed)

    def cog_codes(self) -> bytes:
        return self.packed[_COG_CODE::_STRIDE]

    def sensors(self) -> bytes:
        return self.packed[_SENSORS::_STRIDE]

    def drives(self) -> bytes:
        return self.packed[_DRIVE::_STRIDE]

    def top_locs(self) -> list[tuple[int, int]]:
        """Only the interrupts that have one: each one's place, and the counter latched with it."""
        flags = self.packed[_TOP_LOC::_STRIDE]
        if flags == bytes(len(flags)):
            return []
        counters = _words(_TOP_LOC_COG_COUNTER, self.count).unpack(self.packed)
        return [(place, counters[place]) for place, flag in enumerate(flags) if flag]


class Interrupts(Record):
    """Consecutive interrupts, with the number of the first."""

    first: int
    registers: RegisterSeries
    telegrams: tuple[Telegram, ...]

    def telegram_at(self, place: int) -> bytes:
        """Empty if none was latched."""
        contents = {each.interrupt: each.content for each in self.telegrams}
        return contents.get(self.first + place, b"")


def odometer_series(
    cog_counters: Sequence[int], cog_codes: bytes, sensors: bytes, drives: bytes
) -> RegisterSeries:
    """With the safe timer and the top-loc at 0."""
    packed = bytearray(_words(_COG_COUNTER, len(drives)).pack(*cog_counters))
    packed[_COG_CODE::_STRIDE] = cog_codes
    packed[_SENSORS::_STRIDE] = sensors
    packed[_DRIVE::_STRIDE] = drives
    return RegisterSeries(bytes(packed))


def completed(
    odometer: RegisterSeries, safe_timers: Sequence[int], top_locs: Sequence[tuple[int, int]]
) -> RegisterSeries:
    """`top_locs` as `RegisterSeries.top_locs` gives them."""
    packed = bytearray(odometer.packed)
    timers = struct.pack(f">{odometer.count}H", *safe_timers)
    packed[_SAFE_TIMER::_STRIDE], packed[_SAFE_TIMER + 1 :: _STRIDE] = timers[::2], timers[1::2]
    for place, cog_counter in top_locs:
        struct.pack_into(">?H", packed, place * _STRIDE + _TOP_LOC, True, cog_counter)
    return RegisterSeries(bytes(packed))


@cache
def _words(offset: int, count: int) -> struct.Struct:
    """The layout of one 16-bit register over so many interrupts."""
    return struct.Struct(">" + f"{offset}xH{_STRIDE - offset - 2}x" * count)
