"""One view of the odometer from those of the two CPUs, so that both compute on the same."""

from typing import Final

from net.messages.board import (
    COG_COUNTER_MODULUS,
    COG_COUNTERS_LAYOUT,
    LockedOdometer,
    RadarReading,
    SensorFindings,
)
from net.records import Record

_HALF_RANGE: Final = COG_COUNTER_MODULUS // 2


class IdenticalOdometer(Record):
    start_cog_counter: int
    counts: list[int]
    """The counter's rise since the cycle began, at each interrupt."""
    cog_codes: bytes
    sensors: SensorFindings
    radar: RadarReading | None


def cogs_between(earlier_counter: int, later_counter: int) -> int:
    """The counter's rise, through its wrap."""
    return (later_counter - earlier_counter + _HALF_RANGE) % COG_COUNTER_MODULUS - _HALF_RANGE


def merge_odometers(first: LockedOdometer, second: LockedOdometer) -> IdenticalOdometer:
    """Rule: IdenticalLockedOdometer. At each interrupt the greater of the two CPUs' cog counters
    counts, with that CPU's cog code.

    A sensor test or a radar reading counts only if both CPUs have the same.
    """
    start = first.start_cog_counter
    if cogs_between(start, second.start_cog_counter) > 0:
        start = second.start_cog_counter
    counts, codes = _counts(start, first), first.cog_codes
    if second.cog_counters != first.cog_counters:
        readings = zip(counts, codes, _counts(start, second), second.cog_codes, strict=True)
        greater = [
            (one, code) if one >= two else (two, other) for one, code, two, other in readings
        ]
        counts, codes = [count for count, _ in greater], bytes(code for _, code in greater)
    radar = first.radar if first.radar == second.radar else None
    return IdenticalOdometer(start, counts, codes, _agreed(first.sensors, second.sensors), radar)


def _counts(start: int, locked: LockedOdometer) -> list[int]:
    counters: tuple[int, ...] = COG_COUNTERS_LAYOUT.unpack(locked.cog_counters)
    shift = _HALF_RANGE - start
    return [(counter + shift) % COG_COUNTER_MODULUS - _HALF_RANGE for counter in counters]


def _agreed(first: SensorFindings, second: SensorFindings) -> SensorFindings:
    if first == second:
        return first
    return SensorFindings(
        rolling=first.rolling or second.rolling,
        inconsistent=first.inconsistent or second.inconsistent or (first.tested and second.tested),
    )
