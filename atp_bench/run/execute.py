"""Runs a scenario from its plan to its summary, and cleans up whatever happens."""

import signal
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, closing, contextmanager
from dataclasses import asdict
from functools import partial
from pathlib import Path
from typing import NamedTuple

from atp_bench.errors import BenchError, FullDiskError
from atp_bench.live.answers import answer
from atp_bench.live.directory import announced
from atp_bench.live.mailbox import Mailbox
from atp_bench.report.files import write_report
from atp_bench.run.attendant import Attendant
from atp_bench.run.folder import SUMMARY_FILE, RunFolder, check_unused
from atp_bench.run.handout import handed_out
from atp_bench.run.lockstep_crew import LockstepCrew
from atp_bench.run.mode import Mode
from atp_bench.run.plan import Plan, planned
from atp_bench.run.processes import Processes
from atp_bench.run.realtime import Launcher, RealtimeStage
from atp_bench.run.run import Run
from atp_bench.run.sim_crew import SimCrew
from atp_bench.run.stage import Stage
from atp_bench.run.summary import Summary
from atp_bench.run.verdict import summarize
from atp_bench.run.virtual import VirtualStage
from atp_bench.scenario.scenario import Scenario
from cpu_emul.runner.disk import is_disk_full
from cpu_emul.runner.folders import Folders


class Deployment(NamedTuple):
    """What the command line, and not the scenario, says of a run."""

    live: bool = False
    """Whether `atp status` and `atp fault` reach it."""
    outside: frozenset[str] = frozenset()
    """In real time, the nodes that other programs play."""
    launcher: Callable[[Folders], Launcher] = partial(Processes, realtime=True)
    """In real time, who starts the others."""
    trains: int | None = None
    """How many it has nodes for, if that is fixed. A run that names no trains gets these."""


_SELF_CONTAINED = Deployment()
_NOBODY = Attendant()


def execute(
    scenario: Scenario,
    out: Path | None = None,
    each_cycle: Callable[[Run], None] | None = None,
    deployment: Deployment = _SELF_CONTAINED,
    attendant: Attendant = _NOBODY,
    *,
    with_report: bool = False,
) -> Summary:
    """Raises InputError before anything is written, or BenchError."""
    if out is not None:
        check_unused(out)
    try:
        with planned(scenario, deployment.outside, deployment.trains) as plan:
            attendant.prepare(plan)
            folder = RunFolder(out, scenario.name)
            out = folder.path
            folder.copy_build(plan.build)
        summary = attendant.conclude(_play(plan, folder, each_cycle, deployment, attendant))
        folder.write_json(SUMMARY_FILE, asdict(summary))
        if with_report:
            write_report(folder.path)
    except OSError as error:
        where = error.filename or out or "the run folder"
        if is_disk_full(error):
            raise FullDiskError(where) from error
        raise BenchError(f"{where}: {error.strerror or error}") from error
    return summary


def _play(
    plan: Plan,
    folder: RunFolder,
    each_cycle: Callable[[Run], None] | None,
    deployment: Deployment,
    attendant: Attendant,
) -> Summary:
    with ExitStack() as cleanup:
        mailbox = _open_mailbox(folder, cleanup) if deployment.live else None
        recorder = cleanup.enter_context(closing(attendant.open_recorder(plan, folder.path)))
        run = Run(plan, folder, _open_stage(plan, folder, deployment, cleanup), recorder)
        started_s = time.monotonic()
        with _deferred_interruption() as interrupted:
            while not run.is_over and not interrupted.is_set():
                run.advance()
                attendant.attend(run)
                if mailbox:
                    mailbox.serve(partial(answer, run))
                if each_cycle:
                    each_cycle(run)
        return summarize(run, time.monotonic() - started_s, interrupted=interrupted.is_set())


def _open_mailbox(folder: RunFolder, cleanup: ExitStack) -> Mailbox:
    mailbox = cleanup.enter_context(closing(Mailbox(folder.path)))
    cleanup.enter_context(announced(folder.path))
    return mailbox


def _open_stage(plan: Plan, folder: RunFolder, deployment: Deployment, cleanup: ExitStack) -> Stage:
    folders, options = folder.for_nodes, plan.options
    if plan.mode is Mode.REALTIME:
        launcher = deployment.launcher(folders)
        stage = RealtimeStage(launcher, options, plan.outside, plan.site.world.trains)
        cleanup.callback(stage.close)
        cleanup.enter_context(handed_out(plan.outside, folder, plan.site, launcher.endpoints))
        stage.start()
        return stage
    crew = SimCrew(folders, options) if plan.mode is Mode.SIM else LockstepCrew(folders, options)
    cleanup.callback(crew.close)
    return VirtualStage(crew)


@contextmanager
def _deferred_interruption() -> Iterator[threading.Event]:
    """A first Ctrl-C or SIGTERM lets the cycle finish, so that the run can be summed up."""
    interrupted = threading.Event()

    def interrupt(*_: object) -> None:
        if interrupted.is_set():
            raise KeyboardInterrupt
        interrupted.set()

    handled = (signal.SIGINT, signal.SIGTERM)
    in_main_thread = threading.current_thread() is threading.main_thread()
    before = {number: signal.signal(number, interrupt) for number in handled if in_main_thread}
    try:
        yield interrupted
    finally:
        for number, handler in before.items():
            signal.signal(number, handler)
