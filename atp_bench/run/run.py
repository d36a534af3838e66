"""A run in progress: each cycle's samples are recorded and judged, and its actions carried out."""

from typing import Final

from atp_bench.actions.action import Action, Nature, Order, Process
from atp_bench.monitor.monitor import Monitor
from atp_bench.recording.mcap_file import Recorder
from atp_bench.run.briefing import brief
from atp_bench.run.disturbances import Disturbances
from atp_bench.run.folder import NODES_FILE, RunFolder
from atp_bench.run.injector import Injector
from atp_bench.run.ledger import Ledger
from atp_bench.run.mode import Mode
from atp_bench.run.plan import Plan
from atp_bench.run.power import PowerSupply
from atp_bench.run.stage import Stage
from atp_bench.run.summary import Fault
from atp_bench.run.usage import ProcessUsage
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.sample import Sample
from cpu_emul.train.commands import on_train
from cpu_emul.train.sample import TrainSample
from net.records import Record, values_of
from net.topology import Role, nodes_of, prefixed, unprefixed

_STANDSTILL_MS: Final = 600_000
"""A run with no duration ends, at the latest, when every train has stood this long."""


class Run:
    def __init__(self, plan: Plan, folder: RunFolder, stage: Stage, recorder: Recorder) -> None:
        self.plan = plan
        self.time_ms = 0
        world = plan.site.world
        self.ledger = Ledger(world.trains)
        self.account = self.ledger.accounts[0]
        """The first train's."""
        self.power = PowerSupply(world.trains, plan.outside, stage.give)
        self.faults: list[Fault] = []
        self.operations: list[Fault] = []
        self.samples: list[tuple[str, Sample]] = []
        """Those of the latest cycle."""
        self.latest: dict[str, Sample] = {}
        """Each node's latest sample."""
        self.worked_ms: dict[str, int] = {}
        """When each node last ran a cycle. A CPU that has stopped still gives samples."""
        realtime = plan.mode is Mode.REALTIME
        self.monitor = Monitor(brief(plan.site, plan.options.driver, realtime=realtime))
        self.folder = folder
        self._stage = stage
        self._recorder = recorder
        self.injector = Injector(self._give)
        self._disturbances = Disturbances(world.trains)
        self._moved_ms = max([0, *[duty.start_ms for duty in world.followers]])
        self._pids: dict[str, int | None] = {}
        self._publish_pids()
        self._play_script()

    @property
    def is_over(self) -> bool:
        duration_ms = self.plan.scenario.duration_ms
        if self.plan.script.has_ended_run:
            return True
        if self.ledger.journeys_done and not self.plan.script.pending:
            return True
        if duration_ms is None:
            return self.time_ms - self._moved_ms >= _STANDSTILL_MS
        return self.time_ms >= duration_ms

    def advance(self) -> None:
        """One cycle."""
        cycle = self._stage.advance()
        self.time_ms, self.samples = cycle.time_ms, []
        for stall in cycle.stalls:
            self.ledger.note_stall(stall)
            self._recorder.event(stall.from_ms, "stall", f"{stall.node} {stall.length_ms} ms")
        for order in cycle.from_outside:
            self._disturbances.note(self.time_ms, order)
            if order.command is Process.RESTART:
                self.power.after_restart(order.node)
            if action := self.injector.notice(order):
                self._record(action)
            self._after_change()
        for delivery in cycle.deliveries:
            self.monitor.note(delivery)
        distance_m = self.ledger.distance_m
        for node, sample in cycle.samples:
            if isinstance(sample, TrainSample):
                node = prefixed(sample.number, node)
                self.power.follow(sample)
            self.samples.append((node, sample))
            self.latest[node] = sample
            if not isinstance(sample, CpuSample) or sample.sampled_ms is not None:
                self.worked_ms[node] = sample.time_ms
            self.plan.signals.update(node, values_of(sample))
            self._recorder.sample(node, sample)
            self.ledger.observe(node, sample)
            self.monitor.observe(node, sample)
        if self.ledger.distance_m != distance_m:
            self._moved_ms = max(self._moved_ms, self.time_ms)
        self.plan.signals.forget_silent_nodes(self.time_ms)
        self._play_script()
        self._recorder.end_cycle()

    def usages(self) -> dict[str, ProcessUsage]:
        return self._stage.usages()

    def perform(self, action: Action) -> None:
        self.injector.perform(self.time_ms, action)
        self._record(action)
        self._after_change()

    def _play_script(self) -> None:
        for action in self.injector.expire(self.time_ms):
            self._recorder.event(self.time_ms, "end", action.text)
            self._after_change()
        for action in self.plan.script.step(self.time_ms):
            self.perform(action)

    def _give(self, order: Order) -> None:
        self._disturbances.note(self.time_ms, order)
        node, command = order
        train, name = unprefixed(node)
        if name == Role.TRAIN and train != 1 and isinstance(command, Record):
            order = Order(name, on_train(train, command))
        self._stage.give(order)
        if command is Process.RESTART:
            self.power.after_restart(node)

    def _record(self, action: Action) -> None:
        self._recorder.event(self.time_ms, action.nature.name.lower(), action.text)
        done = self.operations if action.nature is Nature.OPERATION else self.faults
        done.append(Fault(self.time_ms / 1000, action.text))

    def _after_change(self) -> None:
        self.monitor.note(self._disturbances.faults(self.time_ms, self.injector))
        self._publish_pids()

    def _publish_pids(self) -> None:
        """A dead node keeps its entry. One that is no process of the bench's has no id."""
        pids = {
            **dict.fromkeys(nodes_of(self.plan.site.world.trains)),
            **self._pids,
            **self._stage.pids,
        }
        if pids != self._pids:
            self._pids = pids
            self.folder.write_json(NODES_FILE, {name: {"pid": pid} for name, pid in pids.items()})
