"""What a part of the benchmark is given, and what it gives."""

from pathlib import Path
from typing import NamedTuple

from atp_bench.run.mode import Mode
from atp_bench.scenario.file import chosen_scenario
from atp_bench.scenario.scenario import Scenario
from net.vocabulary import CYCLE_MS


class Workload(NamedTuple):
    track: Path | None
    """None for the demo's line."""
    scale: float
    """Multiplies every duration."""

    def scaled_ms(self, full_s: int) -> int:
        """Two cycles at least, as the first is not timed."""
        return max(2, round(full_s * self.scale * 1000 / CYCLE_MS)) * CYCLE_MS

    def service(self, mode: Mode, full_s: int) -> Scenario:
        """The train serves the line with no fault, for this long or to its last stop."""
        scenario = chosen_scenario(None, None if self.track else "demo", self.track)
        return scenario._replace(mode=mode, duration_ms=self.scaled_ms(full_s))


class Figure(NamedTuple):
    name: str
    value: float | str
    aim: str = ""
