"""Virtual time: the one scheduler of `sim` and `lockstep`."""

from collections.abc import Sequence
from typing import Final, Protocol

from atp_bench.actions.action import Order, Process
from atp_bench.errors import BenchError
from atp_bench.run.stage import Cycle
from atp_bench.run.usage import ProcessUsage, usages_of
from cpu_emul.node import NEVER_MS
from cpu_emul.runner.host import StepReport
from net.records import Record
from net.topology import links_of, nodes_of
from net.vocabulary import CYCLE_MS

_MAX_ROUNDS_PER_CYCLE: Final = 10_000
Mail = dict[str, list[str]]
"""For each receiver, the sender of each packet that awaits it, in order."""


class Crew(Protocol):
    """The nodes, in this process or in their own."""

    trains: int

    def start(self, names: Sequence[str], now_ms: int, absent: Sequence[str]) -> dict[str, int]:
        """Powers these nodes up, and gives each one's first waking time."""

    def step(self, now_ms: int, calls: Mail) -> dict[str, StepReport]:
        """One round, reported in the order of `calls`. A missing node was killed from outside."""

    def obey(self, name: str, now_ms: int, command: Record) -> int:
        """Gives the node's new waking time."""

    def secure(self, mail: Mail) -> None:
        """Makes sure that these packets are delivered, whatever then befalls their senders."""

    def kill(self, name: str) -> None: ...

    def set_paused(self, name: str, paused: bool) -> None: ...

    @property
    def pids(self) -> dict[str, int]: ...


class VirtualStage:
    """A round steps the nodes that are due; the clock moves on when none is."""

    def __init__(self, crew: Crew) -> None:
        self._crew = crew
        self._now_ms = 0
        self._cycle_end_ms = 0
        names = list(nodes_of(crew.trains))
        self._woken_by: dict[str, set[str]] = {name: set() for name in names}
        for link in links_of(crew.trains).values():
            if link.wakes:
                self._woken_by[link.sender].add(link.receiver)
        self._mail: Mail = {name: [] for name in names}
        self._due_ms = dict.fromkeys(names, NEVER_MS) | crew.start(names, 0, ())
        self._dead: set[str] = set()
        self._paused: dict[str, list[Record]] = {}
        """Each paused node, with the commands that await it."""

    @property
    def pids(self) -> dict[str, int]:
        return self._crew.pids

    def usages(self) -> dict[str, ProcessUsage]:
        return usages_of(self.pids)

    def advance(self) -> Cycle:
        self._cycle_end_ms += CYCLE_MS
        cycle = Cycle(self._cycle_end_ms, [], [], [], [])
        for _ in range(_MAX_ROUNDS_PER_CYCLE):
            next_ms = min(self._due_ms.values())
            if next_ms > cycle.time_ms:
                self._now_ms = cycle.time_ms
                return cycle
            self._now_ms = max(self._now_ms, next_ms)
            self._run_round(cycle)
        raise BenchError(f"the nodes never let the clock move on from {self._now_ms / 1000} s")

    def give(self, order: Order) -> None:
        name, command = order
        if command is Process.RESTART:
            self._kill(name)
            self._dead.remove(name)
            self._due_ms |= self._crew.start([name], self._now_ms, sorted(self._dead))
        elif name in self._dead:
            return
        elif command is Process.KILL:
            self._kill(name)
        elif command is Process.PAUSE:
            self._pause(name)
        elif command is Process.RESUME:
            self._resume(name)
        elif name in self._paused:
            self._paused[name].append(command)
        else:
            wake_ms = self._crew.obey(name, self._now_ms, command)
            self._due_ms[name] = min(self._due_ms[name], wake_ms)

    def _run_round(self, cycle: Cycle) -> None:
        now_ms, mail, due_ms = self._now_ms, self._mail, self._due_ms
        calls = {name: mail[name] for name, at_ms in due_ms.items() if at_ms <= now_ms}
        reports = self._crew.step(now_ms, calls)
        for name, report in reports.items():
            mail[name], due_ms[name] = [], report.wake_ms
        for name, report in reports.items():
            woken = self._woken_by[name]
            for receiver in report.receivers:
                mail[receiver].append(name)
                if receiver in woken and receiver not in self._paused:
                    due_ms[receiver] = now_ms
            for sample in report.samples:
                cycle.samples.append((name, sample))
            cycle.deliveries.extend(report.deliveries)
        if len(reports) < len(calls):
            self._bury([name for name in calls if name not in reports], cycle)

    def _bury(self, names: list[str], cycle: Cycle) -> None:
        for name in names:
            self._mail[name] = []
        for name in names:
            cycle.from_outside.append(Order(name, Process.KILL))
            self._kill(name)

    def _kill(self, name: str) -> None:
        if name not in self._dead:
            self._halt(name)
            self._crew.kill(name)
            self._dead.add(name)
            self._mail[name] = []
            self._paused.pop(name, None)

    def _pause(self, name: str) -> None:
        if name not in self._paused:
            self._halt(name)
            self._crew.set_paused(name, True)
            self._paused[name] = []

    def _resume(self, name: str) -> None:
        if name in self._paused:
            self._crew.set_paused(name, False)
            self._due_ms[name] = self._now_ms
            for command in self._paused.pop(name):
                self.give(Order(name, command))

    def _halt(self, name: str) -> None:
        """What the node has sent has left it, in virtual time; this makes it so in fact."""
        waiting = {
            receiver: senders
            for receiver, senders in self._mail.items()
            if name in senders and receiver not in self._paused
        }
        self._crew.secure(waiting)
        self._due_ms[name] = NEVER_MS
