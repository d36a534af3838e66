"""The beacon antenna and its reader: a top-loc and a telegram for each beacon passed."""

import math
from collections import deque
from typing import Final

from cpu_emul.vpb.commands import BeaconFault
from cpu_emul.vpb.odometer import Odometer
from net.beacon_telegram import NO_ATC_KEY, BeaconTelegram, write_telegram
from net.messages.physical import BeaconPass, WheelMotion
from net.records import Record, replace
from net.vocabulary import INTERRUPT_MS

_STALE_KEYS: Final = 20
"""A stale telegram has the key of this many cycles ago."""


class Detection(Record):
    interrupt: int
    """The first at or after the top-loc."""
    cog_counter: int
    telegram: bytes


class Antenna:
    def __init__(self) -> None:
        self.lasting_fault: BeaconFault | None = None
        self.next_fault: BeaconFault | None = None
        self.next_further_m = 0.0
        self._keys = deque([NO_ATC_KEY] * _STALE_KEYS, maxlen=_STALE_KEYS)
        self._misplaced: list[tuple[float, BeaconPass]] = []
        """Beacons that lie further on than the map says, with the distance still to go."""

    def take_key(self, atc_key: int) -> None:
        self._keys.append(atc_key)

    def sweep(self, motion: WheelMotion, odometer: Odometer) -> list[Detection]:
        if not (motion.beacons or self._misplaced):
            return []
        detections = []
        for passed in self._passes(motion):
            fault, self.next_fault = self.next_fault or self.lasting_fault, None
            if fault is BeaconFault.MISSED:
                continue
            early_ms = min(max(motion.time_ms - passed.time_ms, 0.0), motion.span_ms)
            turns_to_go = (motion.end_turns - motion.start_turns) * early_ms / motion.span_ms
            interrupts_to_go = math.floor(min(early_ms, motion.span_ms - 1) / INTERRUPT_MS)
            detections.append(
                Detection(
                    motion.time_ms // INTERRUPT_MS - interrupts_to_go,
                    odometer.counter_at(motion.end_turns - turns_to_go),
                    self._telegram(passed, fault),
                )
            )
        return detections

    def _passes(self, motion: WheelMotion) -> list[BeaconPass]:
        speed_m_ms = abs(motion.ground_speed_m_s) / 1000
        start_ms = motion.time_ms - motion.span_ms
        passes = list(motion.beacons)
        if passes and self.next_further_m:
            moved = passes.pop(0)
            to_go_m = self.next_further_m + (moved.time_ms - start_ms) * speed_m_ms
            self._misplaced.append((to_go_m, moved))
            self.next_further_m = 0.0
        run_m = speed_m_ms * motion.span_ms
        passes += [
            replace(moved, time_ms=start_ms + to_go_m / speed_m_ms)
            for to_go_m, moved in self._misplaced
            if to_go_m < run_m
        ]
        self._misplaced = [
            (to_go_m - run_m, moved) for to_go_m, moved in self._misplaced if to_go_m >= run_m
        ]
        return sorted(passes, key=lambda passed: passed.time_ms)

    def _telegram(self, passed: BeaconPass, fault: BeaconFault | None) -> bytes:
        default_message = fault is BeaconFault.DEFAULT
        variants = None if default_message else passed.variants
        key = self._keys[0 if fault is BeaconFault.STALE else -1]
        content = write_telegram(
            BeaconTelegram(
                passed.beacon_id, variants or 0, default_message, key, variants is not None
            )
        )
        return bytes([content[0] ^ 1]) + content[1:] if fault is BeaconFault.CORRUPT else content
