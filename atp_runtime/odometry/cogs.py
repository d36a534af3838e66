"""The count of cogs, and the two checks on it: its rate, and the disc's code."""

from dataclasses import dataclass
from operator import sub

from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.odometry.merge import IdenticalOdometer
from net.odometer_disc import CODE_AT_COG, CODE_BITS, COG_OF_CODE, COGS_PER_TURN


@dataclass(slots=True)
class CogCount:
    _settings: OdometrySettings
    _cog_increasing: int
    teeth_counter: int = 0
    cogs_in_cycle: int = 0
    max_count_cogs_run_in_cycle_exceeded: bool = False

    def step(self, counts: list[int]) -> None:
        """Rule: TeethCounter. The running total of cogs is positive toward END_1, however the
        odometer is mounted and wherever its register wraps.
        """
        self.cogs_in_cycle = self._cog_increasing * counts[-1]
        self.teeth_counter += self.cogs_in_cycle
        self.max_count_cogs_run_in_cycle_exceeded = self._too_fast(counts)

    def position(self, count: int) -> int:
        """The teeth counter when the register had risen by `count` in this cycle."""
        return self.teeth_counter - self.cogs_in_cycle + self._cog_increasing * count

    def _too_fast(self, counts: list[int]) -> bool:
        """Rule: MaxCountCogsRunInCycleExceeded. More cogs in a cycle, or between two interrupts,
        than the odometer's top speed gives are not believed.
        """
        most, before = self._settings.odo_max_cog_on_interrupt, 0
        for count in counts:
            if not -most <= count - before <= most:
                return True
            before = count
        return abs(counts[-1]) > self._settings.odo_max_cog_on_cycle


@dataclass(slots=True)
class CogCodeCheck:
    odometer_cog_position_ready: bool = False
    comp_cog_code: int = 0
    c4_array_index: int = 0

    _run_cogs: int = 0
    """Signed: the cogs in one direction since the last stop or reversal."""
    _may_match: bool = False

    def step(self, odometer: IdenticalOdometer, was_filtered_stopped: bool) -> None:
        """Rule: OdometerCogPositionReady. The disc's position is known from eight cogs in one
        direction after a stop or a reversal, until a code is not the one expected.
        """
        if self.odometer_cog_position_ready:
            self._follow(odometer.counts, odometer.cog_codes)
            return
        if was_filtered_stopped:
            self._run_cogs, self._may_match = 0, True
        interrupt = self._end_of_run(odometer.counts)
        if interrupt is None:
            return
        self._may_match = False
        cog = COG_OF_CODE.get(odometer.cog_codes[interrupt])
        if cog is not None:
            self.c4_array_index = cog - odometer.counts[interrupt]
            self._follow(odometer.counts[interrupt:], odometer.cog_codes[interrupt:])

    def _end_of_run(self, counts: list[int]) -> int | None:
        """The interrupt at which the code register has been filled afresh."""
        for interrupt, cogs in enumerate(map(sub, counts, [0, *counts])):
            if cogs * self._run_cogs < 0:
                self._run_cogs, self._may_match = 0, True
            self._run_cogs += cogs
            if self._may_match and abs(self._run_cogs) >= CODE_BITS:
                return interrupt
        return None

    def _follow(self, counts: list[int], cog_codes: bytes) -> None:
        """Rule: CompCogCode. The expected code moves along the disc's track by one bit for each
        cog counted, in either direction.
        """
        start = self.c4_array_index
        expected = bytes([CODE_AT_COG[(start + count) % COGS_PER_TURN] for count in counts])
        self.c4_array_index = (start + counts[-1]) % COGS_PER_TURN
        self.comp_cog_code = expected[-1]
        self.odometer_cog_position_ready = expected == cog_codes
        self._run_cogs = counts[-1]
