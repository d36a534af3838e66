"""The attendant of a soak: each cycle it measures, disturbs, repairs and tidies."""

import os
from collections import Counter, defaultdict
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
from atp_bench.soak.punctuality import Punctuality
from atp_bench.soak.resources import Resources
from atp_bench.soak.rounds import Rounds
from cpu_emul.train.sample import TrainSample
from net.transports.endpoints import BENCH
from net.vocabulary import CYCLE_MS

_MEASURE_EVERY_MS: Final = 5000
_TIDY_EVERY_MS: Final = 60_000


class SoakOptions(NamedTuple):
    kinds: Sequence[Kind]
    mean_gap_ms: int
    recording_bytes: int


class SoakAttendant(Attendant):
    _rounds: Rounds
    _cores: list[Cores]
    _gauges: Gauges
    _resources: Resources
    _punctuality: Punctuality
    _recorder: RollingRecorder

    def __init__(self, options: SoakOptions) -> None:
        self._options = options
        self._operators: dict[int, Operator] = {}
        """One for each train that has entered."""
        self._faults: Tail[Fault] = Tail()
        self._operations: Tail[Fault] = Tail()
        self._service_brakes: dict[int, Tail[Brake]] = defaultdict(Tail)
        self._brakes: dict[int, Tail[Brake]] = defaultdict(Tail)
        self._diagnoses: dict[int, Tail[Diagnosis]] = defaultdict(Tail)
        self._stalls: Tail[Stall] = Tail()
        self._violations: set[Violation] = set()
        self._brake_causes: dict[int, Counter[str]] = {}
        self._latest_stall: Stall | None = None

    def prepare(self, plan: Plan) -> None:
        world = plan.site.world
        if not all(world.of_train(n + 1).calls[-1].repeats for n in range(world.trains)):
            raise InputError(
                f"{plan.scenario.project}: a soak needs a service with `repeats = true`, "
                "and this one comes to an end; name another with --service"
            )
        options = self._options
        self._rounds = Rounds(plan.site, plan.options.seed, options.mean_gap_ms, options.kinds)
        self._cores = [Cores() for _ in range(world.trains)]
        self._resources = Resources()
        self._punctuality = Punctuality(world)
        self._gauges = Gauges(self._cores, realtime=plan.mode is Mode.REALTIME)

    def open_recorder(self, plan: Plan, folder: Path) -> Recorder:
        self._recorder = RollingRecorder(folder, plan.layouts, self._options.recording_bytes)
        return self._recorder

    def attend(self, run: Run) -> None:
        self._gauges.observe_cycle(run.samples)
        for _, sample in run.samples:
            if isinstance(sample, TrainSample):
                self._punctuality.observe(sample)
                if (number := sample.number) not in self._operators:
                    self._operators[number] = Operator(
                        self._cores[number - 1], number, run.time_ms - CYCLE_MS
                    )
        self._note_incidents(run)
        self._recorder.roll(run.time_ms)
        if run.time_ms % _MEASURE_EVERY_MS == 0:
            nodes = {} if run.plan.mode is Mode.SIM else run.usages()
            self._resources.note(run.time_ms, usages_of({BENCH: os.getpid()}) | nodes)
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
        stops = [each.train.stops_served if each.train else 0 for each in run.ledger.accounts]
        actions = self._rounds.actions(run.time_ms, stops)
        for operator in self._operators.values():
            actions += operator.actions(run.time_ms, run.injector.down)
        for text in actions:
            run.perform(run.plan.parse_action(text))

    def _note_incidents(self, run: Run) -> None:
        self._faults.news(run.faults)
        self._operations.news(run.operations)
        brakes, diagnoses = [], []
        for account in run.ledger.accounts:
            self._service_brakes[account.number].news(account.service_brakes)
            brakes += self._brakes[account.number].news(account.brakes)
            diagnoses += self._diagnoses[account.number].news(account.diagnoses)
            self._brake_causes[account.number] = account.brake_causes
        known = run.ledger.stalls
        stalls = self._stalls.news(known)
        # The latest stall may have grown since it was news.
        changed = [each for each in stalls or known[-1:] if each != self._latest_stall]
        self._latest_stall = known[-1] if known else None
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
            reboots=sum(operator.reboots for operator in self._operators.values()),
            emergency_brakes=sum(tail.count for tail in self._brakes.values()),
            brake_causes=dict(sum(self._brake_causes.values(), Counter[str]()).most_common()),
            diagnoses=sum(tail.count for tail in self._diagnoses.values()),
            host_stalls=self._stalls.count,
            longest_stall_s=max(period.longest_stall_ms for period in gauges.periods) / 1000,
            brake_reaction_ms=gauges.brake_reaction_ms.percentiles(),
            takeover_ms=gauges.takeover_ms.percentiles(),
            cycle_ms=gauges.cycle_ms.percentiles(),
            processes=processes,
            leaks=leaks,
            recorded_s=self._recorder.kept_s(now_ms),
            periods=gauges.periods,
            headway_s=self._punctuality.headway_s,
            delay_s=self._punctuality.delay_s,
        )


def _failed_check(leak: Leak) -> Check:
    detail = f"{leak.resource} grew by {leak.growth:g} from {leak.from_s:g} s to {leak.to_s:g} s"
    return Check(f"no leak in {leak.process}", False, leak.to_s, detail)
