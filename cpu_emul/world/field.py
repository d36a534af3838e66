"""The lineside equipment: what the CBI drives, and what can fail in it."""

from collections.abc import Iterable
from typing import Final

from cpu_emul.layout import World
from cpu_emul.world.axle_counters import AxleCounters
from cpu_emul.world.blades import Blades, lying
from cpu_emul.world.commands import Fail, Failure
from cpu_emul.world.platform_doors import PlatformDoors
from cpu_emul.world.sample import Lineside
from net.frames import Rejection
from net.loop_hours import INVALID_LOOP_HOUR
from net.messages.field import DRIVES_AGE_MS, Drives
from net.messages.physical import TrackState

SILENCE_MS: Final = 2000
"""Lamps and beacons fall to danger this long after the last drive."""


class Field:
    def __init__(self, world: World) -> None:
        self.blades = Blades(world)
        self.doors = PlatformDoors()
        self.counters = AxleCounters()
        self.drives = Drives(-1, INVALID_LOOP_HOUR)
        """Those in force."""
        self.beacon_variants: dict[int, int] = {}
        self._dark_at_ms: int | None = None
        self._told: TrackState | None = None
        """From a CBI that plays its own points and doors."""
        self.lineside = self._survey()

    def fail(self, command: Fail) -> None:
        failed = {
            Failure.POINT_UNDETECTED: self.blades.undetected,
            Failure.PSD_FORCED_OPEN: self.doors.forced,
            Failure.PSD_JAMMED: self.doors.jammed,
            Failure.READS_OCCUPIED: self.counters.read_occupied,
            Failure.READS_CLEAR: self.counters.read_clear,
        }[command.failure]
        (failed.add if command.in_force else failed.discard)(command.id)
        self.doors.move(0)
        self._refresh()

    def drive(self, now_ms: int, drives: Drives) -> Rejection | None:
        if drives.date <= self.drives.date:
            return Rejection.SEQUENCE
        if not 0 <= now_ms - drives.echoed_time_ms < DRIVES_AGE_MS:
            return Rejection.AGE
        self._dark_at_ms = min(now_ms + SILENCE_MS, drives.echoed_time_ms + DRIVES_AGE_MS)
        self._told = None
        self.blades.throw(now_ms, drives.throws)
        self._show(drives)
        return None

    def take_literally(self, state: TrackState) -> Rejection | None:
        if self._told is not None and state.time_ms <= self._told.time_ms:
            return Rejection.SEQUENCE
        self._told, self._dark_at_ms = state, None
        undetected = dict(state.undetected_points)
        lies = dict.fromkeys(state.normal_points, False) | dict.fromkeys(state.reverse_points, True)
        self.blades.lies, self.blades.undetected = lies | undetected, set(undetected)
        self._show(
            Drives(
                *self.drives.date,
                clear_signals=state.clear_signals,
                block_clear_signals=state.clear_signals,
                beacon_variants=state.beacon_variants,
                other_train_ends=state.other_train_ends,
            )
        )
        return None

    def step(self, now_ms: int, elapsed_ms: int, closed_by_hand: Iterable[int]) -> None:
        """A door's panel on the platform closes it, unless a core orders it open."""
        if self._dark_at_ms is not None and now_ms >= self._dark_at_ms:
            self._dark_at_ms = None
            at_danger = tuple((beacon, 0) for beacon in self.beacon_variants)
            self._show(Drives(*self.drives.date, beacon_variants=at_danger))
        self.doors.ordered_open.difference_update(closed_by_hand)
        self.doors.order(self.drives.psd_orders)
        self.doors.move(elapsed_ms)
        if self.blades.step(now_ms) or self._open_psds() != self.lineside.open_psds:
            self._refresh()

    def _show(self, drives: Drives) -> None:
        self.drives, self.beacon_variants = drives, dict(drives.beacon_variants)
        self._refresh()

    def _open_psds(self) -> tuple[int, ...]:
        return self.doors.open_ids() if self._told is None else self._told.open_psds

    def _refresh(self) -> None:
        if (lineside := self._survey()) != self.lineside:
            self.lineside = lineside

    def _survey(self) -> Lineside:
        return Lineside(
            normal_points=lying(self.blades.lies, reverse=False),
            reverse_points=lying(self.blades.lies, reverse=True),
            undetected_points=tuple(sorted(self.blades.undetected)),
            clear_signals=self.drives.clear_signals,
            block_clear_signals=self.drives.block_clear_signals,
            open_psds=self._open_psds(),
            failed_psds=tuple(sorted(self.doors.forced | self.doors.jammed)),
            read_occupied=tuple(sorted(self.counters.read_occupied)),
            read_clear=tuple(sorted(self.counters.read_clear)),
        )
