"""When a cyclic report is due."""

from net.loop_hours import REPORT_AGE_MAX


class Period:
    """Step it once a cycle. The first report is due as soon as one is wanted."""

    def __init__(self) -> None:
        self._elapsed_cycles = REPORT_AGE_MAX

    def step(self, period_cycles: int, wanted: bool = True) -> bool:
        self._elapsed_cycles += 1
        due = wanted and self._elapsed_cycles >= period_cycles
        if due:
            self._elapsed_cycles = 0
        return due
