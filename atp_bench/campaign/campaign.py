"""A campaign from its seeds to its report: play them all, then shrink and record what failed."""

import json
import shutil
import time
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import NamedTuple

from atp_bench.campaign.case import Recipe, draw_case, write_case
from atp_bench.campaign.coverage import tally
from atp_bench.campaign.journal import open_journal
from atp_bench.campaign.shrink import Finding, shrink
from atp_bench.campaign.summary import (
    RECORDED_RUN,
    SCENARIO_FILE,
    CampaignSummary,
    FailedRun,
    failure_folder,
)
from atp_bench.campaign.trial import CRASH, Failure, Result, try_case, try_seed
from atp_bench.campaign.workers import Workers
from atp_bench.errors import BenchError
from atp_bench.report.files import write_report
from atp_bench.run.execute import execute
from atp_bench.run.folder import SUMMARY_FILE
from atp_bench.scenario.file import load_scenario


class Campaign(NamedTuple):
    recipe: Recipe
    seeds: range
    folder: Path
    most_shrunk: int


class Onlooker(NamedTuple):
    played: Callable[[Result], None] = lambda result: None
    shrinking: Callable[[int], None] = lambda count: None


def conduct(campaign: Campaign, workers: Workers, onlooker: Onlooker) -> CampaignSummary:
    """Ctrl-C gives a report of the runs so far. Raises InputError or BenchError."""
    started_s = time.monotonic()
    interrupted = False
    try:
        with open_journal(campaign.folder, campaign.recipe) as journal:
            resumed = _results_of(campaign, journal.results)
            try:
                for result in resumed:
                    onlooker.played(result)
                seeds = (seed for seed in campaign.seeds if seed not in journal.results)
                for result in workers(partial(try_seed, campaign.recipe), seeds):
                    journal.add(result)
                    onlooker.played(result)
                _keep_failures(campaign, _results_of(campaign, journal.results), workers, onlooker)
            except KeyboardInterrupt:
                interrupted = True
            results = _results_of(campaign, journal.results)
            failures = [_describe(campaign, each, each.failure) for each in results if each.failure]
            summary = CampaignSummary(
                verdict="interrupted" if interrupted else "fail" if failures else "pass",
                seed=campaign.seeds.start,
                runs=len(results),
                resumed_runs=len(resumed),
                lines=dict(Counter(result.line for result in results)),
                supervisions=dict(Counter(result.supervision for result in results)),
                faults_s=campaign.recipe.faults_ms / 1000,
                simulated_s=round(sum(result.simulated_s for result in results), 1),
                wall_s=round(time.monotonic() - started_s, 3),
                failures=failures,
                coverage=tally(result.reached for result in results),
                folder=str(campaign.folder),
                trains=campaign.recipe.trains,
            )
            (campaign.folder / SUMMARY_FILE).write_text(
                json.dumps(asdict(summary), indent=2) + "\n"
            )
    except OSError as error:
        where = error.filename or campaign.folder
        raise BenchError(f"{where}: {error.strerror or error}") from error
    write_report(campaign.folder)
    return summary


def _results_of(campaign: Campaign, results: dict[int, Result]) -> list[Result]:
    return [results[seed] for seed in sorted(results) if seed in campaign.seeds]


def _keep_failures(
    campaign: Campaign, results: Sequence[Result], workers: Workers, onlooker: Onlooker
) -> None:
    findings = [
        Finding(draw_case(campaign.recipe, result.seed), result.failure)
        for result in results
        if result.failure
    ]
    for case, failure in findings:
        write_case(case, _failure_folder(campaign, case.seed) / "whole", failure.message)
    chosen = [
        finding
        for finding in _each_kind_first(findings)[: campaign.most_shrunk]
        if not (_failure_folder(campaign, finding.case.seed) / SCENARIO_FILE).exists()
    ]
    onlooker.shrinking(len(chosen))
    for case, failure in workers(_shrunk, chosen):
        folder = _failure_folder(campaign, case.seed)
        path = write_case(case, folder, failure.message)
        if failure.kind != CRASH:
            shutil.rmtree(folder / RECORDED_RUN, ignore_errors=True)
            recorded = execute(load_scenario(str(path)), folder / RECORDED_RUN, with_report=True)
            if recorded.verdict == "interrupted":
                raise KeyboardInterrupt


def _each_kind_first(findings: Sequence[Finding]) -> list[Finding]:
    """One fault may fail hundreds of runs, which must not crowd out another."""
    firsts = {finding.failure.kind: finding for finding in reversed(findings)}
    return sorted(findings, key=lambda finding: firsts[finding.failure.kind] is not finding)


def _shrunk(finding: Finding) -> Finding:
    return shrink(finding, lambda case: try_case(case).failure)


def _failure_folder(campaign: Campaign, seed: int) -> Path:
    return campaign.folder / failure_folder(seed)


def _describe(campaign: Campaign, result: Result, failure: Failure) -> FailedRun:
    folder = _failure_folder(campaign, result.seed)
    minimal, whole = folder / SCENARIO_FILE, folder / "whole" / SCENARIO_FILE
    return FailedRun(
        seed=result.seed,
        line=result.line,
        supervision=result.supervision,
        **failure._asdict(),
        scenario=next((str(path) for path in (minimal, whole) if path.exists()), None),
        shrunk=minimal.exists(),
    )
