"""What a person sees of a run in the terminal: its progress, then its verdict."""

import time
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from math import inf
from typing import Final, TypeVar

from rich.console import Console
from rich.progress import BarColumn, Progress, SpinnerColumn, TextColumn, TimeElapsedColumn
from rich.text import Text

from atp_bench.cli.build_hint import BuildHint
from atp_bench.run.account import Account
from atp_bench.run.mode import Mode
from atp_bench.run.run import Run
from atp_bench.run.summary import Breach, Stall, Summary
from atp_bench.run.wording import about, breach_line, caveat, unmet_line
from cpu_emul.layout import call_at
from cpu_emul.train.sample import TrainSample
from net.topology import train_name

T = TypeVar("T")
_REDRAW_S: Final = 0.1
_MOST_LINES: Final = 8
STYLE_OF_VERDICT: Final = {
    "pass": "bold green",
    "fail": "bold red",
    "inconclusive": "bold yellow",
    "interrupted": "bold yellow",
}


class _Display:
    """A bar on a terminal, and above it, or alone in a pipe, a line for each thing that happens."""

    def __init__(self, progress: Progress, hint: BuildHint) -> None:
        self._progress = progress
        self._hint = hint
        self._task = progress.add_task("starting the nodes", total=None)
        self._drawn_s = 0.0
        self._told = Counter[str]()

    def show(self, run: Run) -> None:
        if run.plan.mode is not Mode.REALTIME:
            self._hint.give_if_due()
        self._tell_news(run)
        shown = [each for each in run.ledger.accounts if each.train]
        train = shown[-1].train if shown else None
        if train is None or time.monotonic() - self._drawn_s < _REDRAW_S:
            return
        self._drawn_s = time.monotonic()
        calls = run.plan.site.world.of_train(train.number).calls
        arrivals = inf if calls[-1].repeats else len(calls) - 1
        duration_ms = run.plan.scenario.duration_ms
        self._progress.update(
            self._task,
            description=f"{run.time_ms / 1000:6.0f} s {train.front_m:7.0f} m "
            f"{train.speed_kmh:3.0f} km/h  stop {train.stops_served}/{arrivals}".removesuffix(
                "/inf"
            ),
            total=1,
            completed=max(
                train.stops_served / max(arrivals, 1),
                run.time_ms / duration_ms if duration_ms else 0,
            ),
        )

    def _tell_news(self, run: Run) -> None:
        for operation in self._new("operation", run.operations):
            self._tell(operation.time_s, operation.action, "cyan")
        for fault in self._new("fault", run.faults):
            self._tell(fault.time_s, fault.action, "yellow")
        for account in run.ledger.accounts:
            if account.train is not None:
                self._tell_of_train(run, account, account.train)

    def _tell_of_train(self, run: Run, account: Account, train: TrainSample) -> None:
        world, name = run.plan.site.world, train_name(account.number)
        own = partial(about, name, world.trains)
        for number in self._new(f"{name} stop", range(1, train.stops_served + 1)):
            call = call_at(world.of_train(account.number).calls, number)
            self._tell(run.time_ms / 1000, own(f"arrived at {call.name}"), "")
        for each in self._new(f"{name} diagnosis", account.diagnoses):
            self._tell(each.time_s, f"{each.node} shows {each.led}: {each.message}", "yellow")
        for brake in self._new(f"{name} service brake", account.service_brakes):
            self._tell(brake.time_s, own(f"service brake: {', '.join(brake.causes)}"), "magenta")
        for brake in self._new(f"{name} brake", account.brakes):
            self._tell(brake.time_s, own(f"emergency brake: {', '.join(brake.causes)}"), "red")

    def _new(self, kind: str, items: Sequence[T]) -> Sequence[T]:
        told, self._told[kind] = self._told[kind], len(items)
        return items[told:]

    def _tell(self, time_s: float, text: str, style: str) -> None:
        self._progress.console.print(Text(f"{time_s:8.1f} s  {printable(text)}", style))


@contextmanager
def progress_display(*, paced: bool = False) -> Iterator[Callable[[Run], None]]:
    """It writes to standard error. A `paced` run is held back for someone who watches it."""
    console = Console(stderr=True, soft_wrap=True)
    columns = (SpinnerColumn(), TextColumn("{task.description}"), BarColumn(), TimeElapsedColumn())
    with Progress(
        *columns, console=console, transient=True, disable=not console.is_terminal
    ) as progress:
        yield _Display(progress, BuildHint(helps=not paced)).show


def print_verdict(summary: Summary, brakes: int | None = None) -> None:
    """`brakes` is their number, where the summary lists only the latest."""
    console = Console(soft_wrap=True, highlight=False)
    service = len(summary.service_brakes)
    headline = (
        f"  {summary.scenario} on {summary.project}, {summary.mode}: {summary.simulated_s:.0f} s "
        f"in {summary.wall_s:.0f} s, {_counted_stops(summary)}, "
        f"{counted(brakes or len(summary.emergency_brakes), 'emergency brake')}, "
        f"{counted(service, 'service brake') + ', ' if service else ''}"
        f"{_counted_violations(summary.violations)}"
    )
    warning = caveat(summary)
    is_qualified = warning and summary.verdict == "pass"
    style = "bold yellow" if is_qualified else STYLE_OF_VERDICT[summary.verdict]
    console.print(Text.assemble((summary.verdict.upper(), style), printable(headline)))
    # What fails the run must not be crowded out by what was expected.
    violations = sorted(summary.violations, key=lambda each: each.expected)
    groups = (
        [warning] if warning else [],
        [breach_line(each, len(summary.trains)) for each in violations],
        [unmet_line(each) for each in summary.expectations if not each.passed],
        [f"{each.node} {each.led}: {each.message}" for each in summary.diagnoses],
        [_stall_line(each) for each in summary.host_stalls],
    )
    for lines in groups:
        for line in lines[:_MOST_LINES]:
            console.print(Text(f"  {printable(line)}"))
        if len(lines) > _MOST_LINES:
            console.print(f"  and {len(lines) - _MOST_LINES} more")
    console.print(Text(f"Results are in {printable(summary.folder)}"))


def _counted_stops(summary: Summary) -> str:
    if len(summary.trains) < 2:
        return f"{counted(summary.stops_served, 'stop')} served"
    stops = counted(sum(each.stops_served for each in summary.trains), "stop")
    gap = "" if summary.least_gap_m is None else f", at least {summary.least_gap_m:.0f} m apart"
    return f"{stops} served by {len(summary.trains)} trains{gap}"


def _counted_violations(violations: Sequence[Breach]) -> str:
    told, expected = counted(len(violations), "violation"), sum(it.expected for it in violations)
    if not expected:
        return told
    return f"{told}, as expected" if expected == len(violations) else f"{told}, {expected} expected"


def _stall_line(stall: Stall) -> str:
    told = f"{stall.time_s:.1f} s: host stall of {stall.length_s} s"
    return f"{told}, then {stall.effect}" if stall.effect else told


def printable(text: str) -> str:
    """A name from a user's file must not steer the terminal."""
    return "".join(letter if letter.isprintable() else repr(letter)[1:-1] for letter in text)


def counted(number: int, noun: str) -> str:
    return f"{number} {noun}{'' if number == 1 else 's'}"
