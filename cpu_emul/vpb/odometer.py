"""The coded disc with its sensors, and the registers that count and shift as it turns."""

from math import floor
from operator import and_
from typing import Final

from cpu_emul.vpb.commands import FailSensor, SensorFault
from net.messages.board import ALL_SENSORS, COG_COUNTER_MODULUS
from net.messages.physical import WheelMotion
from net.odometer_disc import CODE_AT_COG, CODE_BITS, COGS_PER_TURN
from net.register_series import RegisterSeries, odometer_series
from net.vocabulary import INTERRUPT_MS

_CONDUCTING: Final = bytes((0b001, 0b011, 0b010, 0b110, 0b100, 0b101))
"""C1 to C3 are a third of a period apart, and each cog changes one: they are never all alike."""
_FULL_CODE: Final = (1 << CODE_BITS) - 1


class Odometer:
    """At power-up the counter and the code register hold 0, wherever the disc stands."""

    def __init__(self, cog_increasing: int) -> None:
        self._cogs_per_turn = cog_increasing * COGS_PER_TURN
        self._cog: int | None = None
        self._counter_offset = 0
        self._read_bits = 0
        """The bits of the code register that have come from the disc."""
        self._stuck = 0
        self._alive = ALL_SENSORS

    def fail_sensor(self, command: FailSensor) -> None:
        bit = 1 << command.sensor - 1
        self._stuck = self._stuck & ~bit | (bit if command.fault is SensorFault.STUCK else 0)
        self._alive = self._alive & ~bit | (0 if command.fault is SensorFault.DEAD else bit)

    def miscount(self, cogs: int) -> None:
        self._counter_offset += cogs

    def counter_at(self, turns: float) -> int:
        cog = floor(turns * self._cogs_per_turn)
        return (cog + self._counter_offset) % COG_COUNTER_MODULUS

    def turn(self, motion: WheelMotion, drives: bytes) -> RegisterSeries:
        """At each interrupt of the motion, with the sensors driven as given."""
        count = motion.span_ms // INTERRUPT_MS
        start = motion.start_turns * self._cogs_per_turn
        end = motion.end_turns * self._cogs_per_turn
        step = (end - start) / count
        cogs = [floor(end - step * to_go) for to_go in range(count - 1, -1, -1)]
        if self._cog is None:
            self._cog = floor(start)
            self._counter_offset -= self._cog
        codes = [CODE_AT_COG[cog % COGS_PER_TURN] for cog in cogs]
        if self._read_bits != _FULL_CODE:
            codes = list(map(and_, codes, self._fill_code_register(self._cog, cogs)))
        self._cog = cogs[-1]
        offset, alive, stuck = self._counter_offset, self._alive, self._stuck
        counters = [(cog + offset) % COG_COUNTER_MODULUS for cog in cogs]
        sensors = [_CONDUCTING[cog % 6] for cog in cogs]
        if stuck or alive != ALL_SENSORS or drives.translate(None, bytes([ALL_SENSORS])):
            sensors = [each & drives[at] & alive | stuck for at, each in enumerate(sensors)]
        return odometer_series(counters, bytes(codes), bytes(sensors), drives)

    def _fill_code_register(self, previous: int, cogs: list[int]) -> list[int]:
        """Which bits have come from the disc, at each of these cogs."""
        masks = []
        for cog in cogs:
            unread, shift = _FULL_CODE ^ self._read_bits, min(abs(cog - previous), CODE_BITS)
            unread = unread >> shift if cog > previous else unread << shift & _FULL_CODE
            self._read_bits, previous = _FULL_CODE ^ unread, cog
            masks.append(self._read_bits)
        return masks
