"""The attendant of a soak: each cycle it measures, disturbs, repairs and tidies."""

import os
from collections import Counter
from collections.abc import Sequence
from dataclasses import fields
from pathlib import Path
from typing import Final, NamedTuple

from atp_bench.campaign.schedule import Kind
from atp_bench.errors import InputError
from atp_bench.monitor.violations import Violation
from atp_bench.recording.mcap_file import Recorder
from atp_bench.recording.rolling import Interest, RollingRecorder
from atp_bench.run.attendant import Attendant
from atp_bench.run.mode import Mode
from atp_bench.run.plan import Plan
from atp_bench.run.run import Run
from atp_bench.run.summary import Brake, Check, Diagnosis, Fault, Stall, Summary
from atp_bench.run.usage import usages_of
from atp_bench.soak.cores import Cores
from atp_bench.soak.figures import Figures, Leak, SoakSummary
from atp_bench.soak.gauges import Gauges
from atp_bench.soak.housekeeping import Tail, rotate_logs
from atp_bench.soak.operator import Operator
from atp_bench.soak.resources import Resources
from atp_bench.soak.rounds import Rounds

_MEASURE_EVERY_MS: Final = 5000
_TIDY_EVERY_MS: Final = 60_000


class SoakOptions(NamedTuple):
    kinds: Sequence[Kind]
    mean_gap_ms: int
    recording_bytes: int


class SoakAttendant(Attendant):
    _rounds: Rounds
    _gauges: Gauges
    _recorder: RollingRecorder

    def __init__(self, options: SoakOptions) -> None:
        self._options = options
        self._cores = Cores()
        self._operator = Operator(self._cores)
        self._resources = Resources()
        self._faults: Tail[Fault] = Tail()
        self._operations: Tail[Fault] = Tail()
        self._service_brakes: Tail[Brake] = Tail()
        self._brakes: Tail[Brake] = Tail()
        self._diagnoses: Tail[Diagnosis] = Tail()
        self._stalls: Tail[Stall] = Tail()
        self._violations: set[Violation] = set()
        self._brake_causes: Counter[str] = Counter()
        self._latest_stall: Stall | None = None

    def prepare(self, plan: Plan) -> None:
        if not plan.site.world.calls[-1].repeats:
            raise InputError(
                f"{plan.scenario.project}: a soak needs a service with `repeats = true`, "
                "and this one comes to an end; name another with --service"
            )
        options = self._options
        self._rounds = Rounds(plan.site, plan.options.seed, options.mean_gap_ms, options.kinds)
        self._gauges = Gauges(self._cores, realtime=plan.mode is Mode.REALTIME)

    def open_recorder(self, plan: Plan, folder: Path) -> Recorder:
        self._recorder = RollingRecorder(folder, plan.layouts, self._options.recording_bytes)
        return self._recorder

    def attend(self, run: Run) -> None:
        self._gauges.observe_cycle(run.samples)
        self._note_incidents(run)
        self._recorder.roll(run.time_ms)
        if run.time_ms % _MEASURE_EVERY_MS == 0:
            nodes = {} if run.plan.mode is Mode.SIM else run.usages()
            self._resources.note(run.time_ms, usages_of({"bench": os.getpid()}) | nodes)
        if run.time_ms % _TIDY_EVERY_MS == 0:
            rotate_logs(run.folder.for_nodes.logs)
        self._act(run)

    def conclude(self, summary: Summary) -> SoakSummary:
        figures = self._figures(round(summary.simulated_s * 1000))
        ordinary = {field.name: getattr(summary, field.name) for field in fields(summary)}
        soaked = SoakSummary(**ordinary, soak=figures)
        if figures.leaks:
            soaked.verdict = "fail"
            soaked.expectations += map(_failed_check, figures.leaks)
        return soaked

    def _act(self, run: Run) -> None:
        train = run.account.train
        actions = self._rounds.actions(run.time_ms, train.stops_served if train else 0)
        actions += self._operator.actions(run.time_ms, run.injector.down)
        for text in actions:
            run.perform(run.plan.parse_action(text))

    def _note_incidents(self, run: Run) -> None:
        account = run.account
        self._faults.news(run.faults)
        self._operations.news(run.operations)
        self._service_brakes.news(account.service_brakes)
        brakes = self._brakes.news(account.brakes)
        self._brake_causes = account.brake_causes
        diagnoses, stalls = (
            self._diagnoses.news(account.diagnoses),
            self._stalls.news(account.stalls),
        )
        # The latest stall may have grown since it was news.
        changed = [each for each in stalls or account.stalls[-1:] if each != self._latest_stall]
        self._latest_stall = account.stalls[-1] if account.stalls else None
        self._gauges.note_incidents(len(brakes), max((it.length_s for it in changed), default=0))
        if brakes or diagnoses or stalls:
            self._recorder.mark(run.time_ms, Interest.INCIDENT)
        if len(run.monitor.violations) > len(self._violations):
            for violation in set(run.monitor.violations) - self._violations:
                self._recorder.mark(violation.time_ms, Interest.VIOLATION)
            self._violations.update(run.monitor.violations)

    def _figures(self, now_ms: int) -> Figures:
        gauges = self._gauges
        processes, leaks = self._resources.finish()
        return Figures(
            availability=gauges.availability,
            redundancy=gauges.redundancy,
            rounds=self._rounds.survived,
            faults=self._rounds.faults,
            reboots=self._operator.reboots,
            emergency_brakes=self._brakes.count,
            brake_causes=dict(self._brake_causes.most_common()),
            diagnoses=self._diagnoses.count,
            host_stalls=self._stalls.count,
            longest_stall_s=max(period.longest_stall_ms for period in gauges.periods) / 1000,
            brake_reaction_ms=gauges.brake_reaction_ms.percentiles(),
            takeover_ms=gauges.takeover_ms.percentiles(),
            cycle_ms=gauges.cycle_ms.percentiles(),
            processes=processes,
            leaks=leaks,
            recorded_s=self._recorder.kept_s(now_ms),
            periods=gauges.periods,
        )


def _failed_check(leak: Leak) -> Check:
    detail = f"{leak.resource} grew by {leak.growth:g} from {leak.from_s:g} s to {leak.to_s:g} s"
    return Check(f"no leak in {leak.process}", False, leak.to_s, detail)
