"""What a person sees of a campaign in the terminal: its progress, then its report."""

import shlex
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Final

from rich.console import Console
from rich.progress import BarColumn, MofNCompleteColumn, Progress, TextColumn, TimeRemainingColumn
from rich.text import Text

from atp_bench.campaign.campaign import Onlooker
from atp_bench.campaign.summary import CampaignSummary
from atp_bench.campaign.trial import Result
from atp_bench.cli.build_hint import BuildHint
from atp_bench.cli.display import STYLE_OF_VERDICT, counted, printable
from atp_bench.run.wording import at_fault

_LINES_IN_A_PIPE: Final = 20
_MOST_FAILURES: Final = 10
_MOST_NAMES: Final = 8


class _Display:
    """A bar on a terminal, or a line now and then in a pipe; and a line for each failure."""

    def __init__(self, progress: Progress, runs: int, hint: BuildHint) -> None:
        self._progress = progress
        self._hint = hint
        self._task = progress.add_task("starting", total=runs)
        self._runs = runs
        self._played = self._failed = 0
        self._simulated_s = 0.0

    def played(self, result: Result) -> None:
        console = self._progress.console
        self._played += 1
        self._simulated_s += result.simulated_s
        if failure := result.failure:
            self._failed += 1
            news = f"seed {result.seed}: {failure.time_s:.1f} s: {failure.kind}: {failure.message}"
            console.print(Text(printable(news + at_fault(failure.party)), "red"))
        state = f"{self._simulated_s / 3600:.2f} h simulated, {self._failed} failed"
        self._progress.update(self._task, completed=self._played, description=state)
        if not console.is_terminal and self._played % max(1, self._runs // _LINES_IN_A_PIPE) == 0:
            console.print(Text(f"{self._played}/{self._runs} runs, {state}"))
        self._hint.give_if_due()

    def shrinking(self, count: int) -> None:
        if count:
            self._progress.console.print(Text(f"Shrinking {counted(count, 'failure')}"))


@contextmanager
def campaign_progress(runs: int, *, local: bool) -> Iterator[Onlooker]:
    """It writes to standard error. `local` workers run the same build as this process."""
    console = Console(stderr=True, soft_wrap=True)
    text = TextColumn("{task.description}")
    columns = (MofNCompleteColumn(), BarColumn(), text, TimeRemainingColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as progress:
        hint = BuildHint(helps=local)
        display = _Display(progress, runs, hint)
        yield Onlooker(display.played, display.shrinking)
        hint.give_if_due()  # Shrinking can make a short campaign long.


def print_report(report: CampaignSummary) -> None:
    console = Console(soft_wrap=True, highlight=False, markup=False)
    headline = (
        f"  {counted(report.runs, 'run')} from seed {report.seed}: "
        f"{report.simulated_s / 3600:.2f} h in {report.wall_s:.0f} s, "
        f"{counted(len(report.failures), 'failure')}"
    )
    console.print(
        Text.assemble((report.verdict.upper(), STYLE_OF_VERDICT[report.verdict]), headline)
    )
    for name, topic in report.coverage.items():
        reached, never = len(topic.reached), topic.never
        console.print(f"  {name.replace('_', ' ')}: reached {reached} of {reached + len(never)}")
        if never:
            more = f"; and {len(never) - _MOST_NAMES} more" * (len(never) > _MOST_NAMES)
            console.print(f"    never: {'; '.join(never[:_MOST_NAMES])}{more}", style="dim")
    for failure in report.shrunk_first()[:_MOST_FAILURES]:
        told = f"  seed {failure.seed}: {failure.kind}: {failure.message}"
        console.print(printable(told + at_fault(failure.party)))
        if failure.scenario:
            console.print(printable(f"    atp run {shlex.quote(failure.scenario)}"))
    if len(report.failures) > _MOST_FAILURES:
        console.print(f"  and {len(report.failures) - _MOST_FAILURES} more")
    console.print(f"Results are in {printable(report.folder)}")
    if report.verdict == "interrupted":
        console.print(f"To resume, give the same command with --out {printable(report.folder)}")
