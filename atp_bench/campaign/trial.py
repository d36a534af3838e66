"""Plays one case in `sim`, with no recording, as far as its first failure."""

import traceback
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Final, NamedTuple

from atp_bench.campaign.case import Case, Recipe, draw_case, write_case
from atp_bench.campaign.coverage import BRAKE_CAUSES, FAULTS, TRANSITIONS, CoreWatch, Reached
from atp_bench.run.run import Run
from atp_bench.run.unrecorded import unrecorded_run
from atp_bench.run.verdict import summarize
from atp_bench.scenario.file import load_scenario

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


def try_seed(recipe: Recipe, seed: int) -> Result:
    return try_case(draw_case(recipe, seed))


def try_case(case: Case) -> Result:
    with (
        TemporaryDirectory(prefix="atp-case-") as scratch,
        unrecorded_run(load_scenario(str(write_case(case, Path(scratch))))) as run,
    ):
        watch = CoreWatch(run.plan.signals, case.trains)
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
        missed = next(check for check in summary.expectations if not check.passed)
        message = f"A train did not run under the ATP again: {missed.what}: {missed.detail}"
        return Failure(RECOVERY, summary.simulated_s, message)
    return None
