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
    full_s: int
    """A run's length at a scale of 1."""
    scale: float

    @property
    def duration_ms(self) -> int:
        """Two cycles at least, as the first is not timed."""
        return max(2, round(self.full_s * self.scale * 1000 / CYCLE_MS)) * CYCLE_MS

    def service(self, mode: Mode) -> Scenario:
        """The train serves the line with no fault, for the duration or to its last stop."""
        scenario = chosen_scenario(None, None if self.track else "demo", self.track)
        return scenario._replace(mode=mode, duration_ms=self.duration_ms)


class Figure(NamedTuple):
    name: str
    value: float | int | str
    """A measure, a count or a digest."""
    aim: str = ""
    has_ratio: bool = False
    """Whether its ratio to another commit's has a meaning."""
