"""The sensor test: switching C1 to C3 on and off proves that a silent odometer stands still."""

from dataclasses import dataclass
from enum import IntEnum
from typing import Final

from net.messages.board import ALL_SENSORS, UNDER_TEST, SensorFindings
from net.vocabulary import INTERRUPTS_PER_CYCLE

SENSOR_TEST_IMMOBILE_THRESHOLD: Final = INTERRUPTS_PER_CYCLE
_SHIFT_REGISTER_PERIOD: Final = 127
_FULL_POWER: Final = bytes([ALL_SENSORS])
_SOUND_READINGS: Final = bytes(range(1, ALL_SENSORS))


class SensorState(IntEnum):
    UNKNOWN = 0
    WRONG = 1
    BLOCKED = 2
    CONDUCT = 3


class SensorTestResult(IntEnum):
    FLOATING = 0
    INCONSISTENT = 1
    STOPPING = 2
    IMMOBILE = 3


def _drive_sequence() -> bytes:
    """Full power, in turn with three bits of the shift register x^7 + x^6 + 1."""
    drives = bytearray()
    register = 1
    for _ in range(_SHIFT_REGISTER_PERIOD + INTERRUPTS_PER_CYCLE):
        drives += bytes((ALL_SENSORS, register & ALL_SENSORS))
        register = (register << 1 | (register >> 6 ^ register >> 5) & 1) & 0x7F
    return bytes(drives)


_DRIVE_SEQUENCE: Final = _drive_sequence()


def sensor_test_sequence(atp_time: int) -> bytes:
    """Rule: SensorTestSequence. A test powers all three sensors at every other interrupt, and a
    pseudo-random choice of them in between.

    The shift register never repeats a bit more than seven times, so each cycle switches each sensor
    off. CPU2 learns the sequence as CPU1 does, from the D register.
    """
    start = 2 * (atp_time % _SHIFT_REGISTER_PERIOD)
    return _DRIVE_SEQUENCE[start : start + INTERRUPTS_PER_CYCLE]


@dataclass(slots=True)
class SensorTest:
    """Judges the sensors at each interrupt. The public fields are as of a cycle's last one."""

    sensor_testing: bool = False
    sensor_test_result: SensorTestResult = SensorTestResult.FLOATING
    sensor_state_1: SensorState = SensorState.UNKNOWN
    sensor_state_2: SensorState = SensorState.UNKNOWN
    sensor_state_3: SensorState = SensorState.UNKNOWN

    _conducting: int = 0
    _wrong: int = 0
    _switched_off: int = 0
    _stopping_interrupts: int = 0
    _rolling: bool = False
    _inconsistent: bool = False

    def on_interrupts(self, sensors: bytes, drives: bytes) -> None:
        all_powered = not drives.translate(None, _FULL_POWER)
        if all_powered and not sensors.translate(None, _SOUND_READINGS):
            # Each of them is sound and under no test, and the last one overwrites the others.
            sensors, drives = sensors[-1:], drives[-1:]
        for place in range(len(sensors)):
            self._judge(sensors[place], drives[place])

    def _judge(self, sensors: int, drive: int) -> None:
        """Rule: SensorState. A powered sensor conducts or is blocked; an unpowered one keeps its
        state if it is dark, and is wrong if it is not.
        """
        if drive == ALL_SENSORS and 0 < sensors < ALL_SENSORS:
            self._conducting = sensors
            self._stopping_interrupts = 0
            return
        unpowered = ~drive & ALL_SENSORS
        conducting = self._conducting & unpowered | sensors
        self._wrong |= sensors & unpowered
        self._switched_off |= unpowered
        # While some sensors are off, the three states date from different instants, and may be
        # alike on a sound wheel that turns.
        if sensors & unpowered or not (unpowered or 0 < sensors < ALL_SENSORS):
            self._inconsistent = True
            self._stopping_interrupts = 0
        elif conducting == self._conducting and drive & UNDER_TEST:
            self._stopping_interrupts += 1
        else:
            self._rolling = True
            self._stopping_interrupts = 0
        self._conducting = conducting

    def conclude(self) -> SensorFindings:
        """Rule: SensorTestResult. A wrong sensor, or three alike, is inconsistent; a change is a
        rolling wheel; either ends the test, and otherwise the wheel is stopping, then immobile.
        """
        stopping_interrupts = self._stopping_interrupts
        if self._inconsistent:
            self.sensor_test_result = SensorTestResult.INCONSISTENT
        elif self._rolling or stopping_interrupts == 0:
            self.sensor_test_result = SensorTestResult.FLOATING
        elif stopping_interrupts > SENSOR_TEST_IMMOBILE_THRESHOLD:
            self.sensor_test_result = SensorTestResult.IMMOBILE
        else:
            self.sensor_test_result = SensorTestResult.STOPPING
        self.sensor_testing = self.sensor_test_result >= SensorTestResult.STOPPING
        self.sensor_state_1 = self._state(0b001)
        self.sensor_state_2 = self._state(0b010)
        self.sensor_state_3 = self._state(0b100)

        tested = stopping_interrupts >= INTERRUPTS_PER_CYCLE and self._switched_off == ALL_SENSORS
        findings = SensorFindings(
            tested, self._conducting if tested else 0, self._rolling, self._inconsistent
        )
        self._stopping_interrupts = min(stopping_interrupts, SENSOR_TEST_IMMOBILE_THRESHOLD)
        self._wrong = self._switched_off = 0
        self._rolling = self._inconsistent = False
        return findings

    def _state(self, sensor: int) -> SensorState:
        if self._wrong & sensor:
            return SensorState.WRONG
        return SensorState.CONDUCT if self._conducting & sensor else SensorState.BLOCKED
