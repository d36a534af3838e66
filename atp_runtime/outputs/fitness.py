"""Whether this core may command the train at all."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.brake_causes import EmergencyCause
from atp_runtime.outputs.result import Vitality
from net.loop_hours import LOOP_HOURS

_LONGEST_RUN_CYCLES: Final = LOOP_HOURS // 4
"""Whatever the project sets, a run ends long before loop hours cease to be comparable."""


@dataclass(slots=True, init=False)
class Fitness:
    max_reset_time: bool
    """True once it is exceeded."""
    core_operational: bool
    _limit_cycles: int

    def __init__(self, max_reset_time_cycles: int) -> None:
        self.max_reset_time = False
        self.core_operational = False
        self._limit_cycles = min(max_reset_time_cycles, _LONGEST_RUN_CYCLES)

    def step(self, vitality: Vitality) -> tuple[EmergencyCause, ...]:
        """Rule: MaxResetTime. A core that has run too long is restrictive until it is rebooted.

        Returns the failures that hold every port restrictive.
        """
        self.max_reset_time |= vitality.vital_time > self._limit_cycles
        failures: tuple[EmergencyCause, ...] = ()
        if not vitality.train_known:
            failures += (EmergencyCause.TRAIN_NOT_KNOWN,)
        if vitality.safe_timer_failed:
            failures += (EmergencyCause.SAFE_TIMER_FAILED,)
        if self.max_reset_time:
            failures += (EmergencyCause.MAX_RESET_TIME,)
        self.core_operational = not failures
        return failures
