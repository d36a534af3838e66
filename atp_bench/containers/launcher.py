"""The launcher of nodes that each have a supervisor. A roll call shows what befell their hosts.

| Done to a container | How it shows |
| killed or stopped | its connection closes |
| paused | its connection stays open, and roll calls go unanswered |
| started again | a new supervisor enlists |
| disconnected from a network | its supervisor says so |
"""

import time
import uuid
from dataclasses import dataclass
from enum import Enum, auto
from typing import Final

from atp_bench.actions.action import Order, Process
from atp_bench.containers.messages import Do, Kit, Report, RollCall
from atp_bench.containers.supervisors import Supervisors
from atp_bench.run.injector import Connection
from atp_bench.run.processes import CrashError
from atp_bench.run.usage import ProcessUsage
from cpu_emul.runner.folders import Folders
from cpu_emul.site import SITE_FILE

_ROLL_CALL_EVERY_S: Final = 0.08
"""A bench that works off a backlog of cycles must not run up the count of unanswered calls."""
_UNANSWERED_WHEN_FROZEN: Final = 6


class _State(Enum):
    AWAITED = auto()
    PRESENT = auto()
    FROZEN = auto()
    GONE = auto()


@dataclass(slots=True)
class _Container:
    state: _State = _State.AWAITED
    unanswered: int = 0
    node_paused: bool = False
    lost_networks: tuple[str, ...] = ()
    usage: ProcessUsage | None = None


class Containers:
    def __init__(self, supervisors: Supervisors, folders: Folders) -> None:
        self.endpoints = supervisors.networks
        self.pids: dict[str, int] = {}
        """Always empty: a process id from another namespace would name a stranger here."""
        self._supervisors = supervisors
        self._folders = folders
        self._run = uuid.uuid4().hex
        self._containers: dict[str, _Container] = {}
        self._changes: list[Order] = []
        self._called_s = 0.0

    def usages(self) -> dict[str, ProcessUsage]:
        """As each supervisor last reported it."""
        return {
            name: container.usage
            for name, container in self._containers.items()
            if container.usage and container.state is not _State.GONE
        }

    def spawn(self, name: str) -> None:
        self._containers.setdefault(name, _Container())
        self._do(name, Process.RESTART)

    def kill(self, name: str) -> None:
        self._do(name, Process.KILL)

    def set_paused(self, name: str, paused: bool) -> None:
        self._do(name, Process.PAUSE if paused else Process.RESUME)

    def changes_from_outside(self) -> list[Order]:
        for name, message in self._supervisors.receive():
            if name not in self._containers:  # It is of a train that the run does not have.
                self._supervisors.send(name, RollCall(last=True))
            elif isinstance(message, Report):
                self._hear(name, message)
            else:
                self._welcome(name)
        if time.monotonic() - self._called_s >= _ROLL_CALL_EVERY_S:
            self._called_s = time.monotonic()
            for name, container in self._containers.items():
                if container.state in (_State.PRESENT, _State.FROZEN):
                    self._call(name, container)
        changes, self._changes = self._changes, []
        return changes

    def close(self) -> None:
        for name, report in self._supervisors.dismiss():
            self._keep_log(name, report)

    def _do(self, name: str, process: Process) -> None:
        container = self._containers[name]
        container.node_paused = process is Process.PAUSE
        self._supervisors.send(name, Do(process.name))
        if process in (Process.RESTART, Process.RESUME):
            # The bench cannot undo what was done to the container, so that fault is back at once.
            if container.state is _State.GONE:
                self._changes.append(Order(name, Process.KILL))
            elif container.state is _State.FROZEN:
                self._changes.append(Order(name, Process.PAUSE))

    def _call(self, name: str, container: _Container) -> None:
        if not self._supervisors.send(name, RollCall()):
            container.state = _State.GONE
            self._changes.append(Order(name, Process.KILL))
        elif container.unanswered == _UNANSWERED_WHEN_FROZEN:
            container.state = _State.FROZEN
            self._changes.append(Order(name, Process.PAUSE))
        container.unanswered += 1

    def _welcome(self, name: str) -> None:
        container = self._containers[name]
        if container.state in (_State.PRESENT, _State.FROZEN):
            self._changes.append(Order(name, Process.KILL))
        if container.state is not _State.AWAITED:
            self._changes.append(Order(name, Process.RESTART))
        container.state, container.unanswered = _State.PRESENT, 0
        build = self._folders.build
        paths = (build / SITE_FILE, *(build / name).glob("*"))
        files = tuple((path.relative_to(build).as_posix(), path.read_bytes()) for path in paths)
        self._supervisors.send(name, Kit(self._run, files))
        self._do(name, Process.RESTART)

    def _hear(self, name: str, report: Report) -> None:
        self._keep_log(name, report)
        if report.crash is not None:
            errors_file = self._folders.logs / f"{name}.stderr"
            errors_file.write_text(report.crash, encoding="utf-8")
            raise CrashError(name, errors_file)
        container = self._containers[name]
        if container.state is _State.FROZEN and not container.node_paused:
            self._changes.append(Order(name, Process.RESUME))
        container.state, container.unanswered = _State.PRESENT, 0
        for done in report.from_outside:
            container.node_paused = Process[done] is Process.PAUSE
            self._changes.append(Order(name, Process[done]))
        for network in sorted(set(container.lost_networks) ^ set(report.lost_networks)):
            made = network not in report.lost_networks
            self._changes.append(Order(name, Connection(network, made)))
        container.lost_networks, container.usage = report.lost_networks, report.usage

    def _keep_log(self, name: str, report: Report) -> None:
        if report.log:
            with (self._folders.logs / f"{name}.jsonl").open("ab") as log:
                log.write(report.log)
