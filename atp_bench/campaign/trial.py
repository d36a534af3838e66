"""Plays one case in `sim`, with no recording, as far as its first failure."""

import traceback
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

from atp_bench.campaign.case import Case, Recipe, draw_case, write_case
from atp_bench.campaign.coverage import BRAKE_CAUSES, FAULTS, TRANSITIONS, CoreWatch, Reached
from atp_bench.recording.mcap_file import Recorder
from atp_bench.run.folder import RunFolder
from atp_bench.run.plan import planned
from atp_bench.run.run import Run
from atp_bench.run.sim_crew import SimCrew
from atp_bench.run.verdict import summarize
from atp_bench.run.virtual import VirtualStage
from atp_bench.scenario.file import load_scenario
from atp_bench.scenario.scenario import Scenario
from cpu_emul.sample import Sample

RECOVERY: Final = "recovery"
CRASH: Final = "crash"
_LOOK_MS: Final = 1000
"""How often the monitor is asked. It is faster when it judges many cycles at a time."""


class Failure(NamedTuple):
    kind: str
    """An invariant of the monitor, RECOVERY or CRASH."""
    time_s: float
    message: str
    party: str = ""
    """Who is at fault, for a violation."""


class Result(NamedTuple):
    seed: int
    line: str
    supervision: str
    simulated_s: float
    digest: str
    reached: Reached
    failure: Failure | None


class _NoRecorder(Recorder):
    """A run in virtual time can be played again, so only one that fails is worth recording."""

    def __init__(self) -> None:
        pass

    def sample(self, node: str, sample: Sample) -> None:
        pass

    def event(self, time_ms: int, kind: str, text: str) -> None:
        pass

    def end_cycle(self) -> None:
        pass


@contextmanager
def unrecorded_run(scenario: Scenario) -> Iterator[Run]:
    """It leaves nothing behind."""
    with TemporaryDirectory(prefix="atp-trial-") as scratch, planned(scenario) as plan:
        folder = RunFolder(Path(scratch), scenario.name)
        folder.copy_build(plan.build)
        with closing(SimCrew(folder.for_nodes, plan.options, plan.signals.tested_nodes)) as crew:
            yield Run(plan, folder, VirtualStage(crew), _NoRecorder())


def try_seed(recipe: Recipe, seed: int) -> Result:
    return try_case(draw_case(recipe, seed))


def try_case(case: Case) -> Result:
    with (
        TemporaryDirectory(prefix="atp-case-") as scratch,
        unrecorded_run(load_scenario(str(write_case(case, Path(scratch))))) as run,
    ):
        watch = CoreWatch(run.plan.signals)
        failure = _play(run, watch)
    reached = {
        FAULTS: sorted({fault.kind for fault in case.faults if fault.at_ms <= run.time_ms}),
        BRAKE_CAUSES: sorted(watch.brake_causes),
        TRANSITIONS: sorted(watch.transitions),
    }
    simulated_s = run.time_ms / 1000
    digest = run.ledger.digest
    return Result(
        case.seed, case.line.name, case.supervision, simulated_s, digest, reached, failure
    )


def _play(run: Run, watch: CoreWatch) -> Failure | None:
    try:
        while not (run.is_over or (run.time_ms % _LOOK_MS == 0 and run.monitor.violations)):
            run.advance()
            watch.look()
    except OSError:
        raise
    except Exception as error:  # A node that crashes is a finding, and the campaign goes on.
        place = traceback.extract_tb(error.__traceback__)[-1]
        message = f"{error!r} at {Path(place.filename).name}:{place.lineno}"
        return Failure(CRASH, run.time_ms / 1000, message)
    summary = summarize(run, 0.0, interrupted=False)
    if summary.violations:
        first = summary.violations[0]
        return Failure(first.invariant, first.time_s, first.message, first.party)
    if summary.verdict == "fail":
        details = "; ".join(check.detail for check in summary.expectations if not check.passed)
        message = f"The train did not run under the ATP again; the event 'recovered' {details}"
        return Failure(RECOVERY, summary.simulated_s, message)
    return None
