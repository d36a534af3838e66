"""A campaign's summary.json, and where its folder keeps a failure."""

from dataclasses import dataclass
from pathlib import Path
from typing import Final

from atp_bench.run.summary import Verdict

FORMAT: Final = 1
JOURNAL_FILE: Final = "results.jsonl"
SCENARIO_FILE: Final = "scenario.toml"
RECORDED_RUN: Final = "run"


@dataclass(frozen=True, slots=True, kw_only=True)
class FailedRun:
    seed: int
    line: str
    supervision: str
    kind: str
    time_s: float
    message: str
    party: str = ""
    scenario: str | None
    """The file that plays it again. A campaign that was interrupted may have written none."""
    shrunk: bool


@dataclass(frozen=True, slots=True)
class Topic:
    reached: dict[str, int]
    """With the number of runs that reached each."""
    never: list[str]


@dataclass(slots=True, kw_only=True)
class CampaignSummary:
    format: int = FORMAT
    verdict: Verdict
    seed: int
    runs: int
    resumed_runs: int
    """Those of the runs that were found in the folder."""
    lines: dict[str, int]
    supervisions: dict[str, int]
    """Both with the number of runs."""
    faults_s: float
    simulated_s: float
    wall_s: float
    failures: list[FailedRun]
    coverage: dict[str, Topic]
    folder: str
    trains: int = 1
    """In each run."""

    def shrunk_first(self) -> list[FailedRun]:
        return sorted(self.failures, key=lambda failure: not failure.shrunk)


def failure_folder(seed: int) -> Path:
    """Within the campaign's."""
    return Path("failures", f"seed-{seed}")
