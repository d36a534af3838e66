"""`lockstep`: each node in its own process, stepped over the control channel."""

import time
from collections import Counter
from collections.abc import Collection, Sequence
from typing import Final, TypeVar

from atp_bench.errors import BenchError
from atp_bench.run.node_links import NodeLinks, unpack_samples
from atp_bench.run.processes import Processes
from atp_bench.run.virtual import Mail
from cpu_emul.node import RunOptions
from cpu_emul.runner.control import Collect, Done, Hello, PeerChanged, Start, Step, Stepped
from cpu_emul.runner.folders import Folders
from cpu_emul.runner.host import StepReport
from net.records import Record
from net.topology import LINKS, NODES

_LOOK_EVERY_MS: Final = 100
_PATIENCE_S: Final = 120
_Answer = TypeVar("_Answer", Hello, Done, Stepped)


class LockstepCrew:
    def __init__(self, folders: Folders, options: RunOptions) -> None:
        self._options = options
        self._processes = Processes(folders, realtime=False)
        self._links = NodeLinks(self._processes.endpoints)
        self._collected: Counter[str] = Counter()
        """How many of the packets of its next step each node has fetched already."""

    @property
    def pids(self) -> dict[str, int]:
        return self._processes.pids

    def start(self, names: Sequence[str], now_ms: int, absent: Sequence[str]) -> dict[str, int]:
        for name in names:
            self._processes.spawn(name)
        for name in self._await(Hello, names):
            self._links.send(name, Start(self._options, now_ms, 0, tuple(absent)))
        answers = self._await(Done, names)
        for name in names:
            self._tell_senders(PeerChanged(name, alive=True), but=names)
        # One that was killed meanwhile is due at once, and its first step shows it dead.
        return {name: answers[name].wake_ms if name in answers else now_ms for name in names}

    def step(self, now_ms: int, calls: Mail) -> dict[str, StepReport]:
        for name, senders in calls.items():
            self._links.send(name, Step(now_ms, tuple(senders[self._collected.pop(name, 0) :])))
        answers = self._await(Stepped, calls)
        return {
            name: StepReport(
                each.wake_ms,
                each.receivers,
                unpack_samples(name, each.samples),
                list(each.deliveries),
            )
            for name in calls
            if (each := answers.get(name))
        }

    def obey(self, name: str, now_ms: int, command: Record) -> int:
        self._links.command(name, now_ms, command)
        done = self._await(Done, [name]).get(name)
        return now_ms if done is None else done.wake_ms

    def secure(self, mail: Mail) -> None:
        for name, senders in mail.items():
            self._links.send(name, Collect(tuple(senders[self._collected[name] :])))
            self._collected[name] = len(senders)
        self._await(Done, mail)

    def kill(self, name: str) -> None:
        self._processes.kill(name)
        self._links.forget(name)
        self._collected.pop(name, None)
        self._tell_senders(PeerChanged(name, alive=False))

    def set_paused(self, name: str, paused: bool) -> None:
        self._processes.set_paused(name, paused)

    def close(self) -> None:
        self._processes.close()
        self._links.close()

    def _tell_senders(self, change: PeerChanged, but: Collection[str] = ()) -> None:
        for name in NODES:
            if (name, change.name) in LINKS and name not in but:
                self._links.send(name, change)

    def _await(self, kind: type[_Answer], names: Collection[str]) -> dict[str, _Answer]:
        """An answer from each of these nodes that lives. Virtual time waits for a stopped one."""
        answers: dict[str, _Answer] = {}
        awaited = set(names)
        deadline_s = time.monotonic() + _PATIENCE_S
        while awaited:
            if received := self._links.receive(_LOOK_EVERY_MS):
                name, message = received
                if isinstance(message, kind):
                    answers[name] = message
                    awaited.discard(name)
                continue
            self._processes.changes_from_outside()
            awaited.intersection_update(self._processes.pids)
            if awaited and time.monotonic() > deadline_s:
                raise BenchError(f"{', '.join(sorted(awaited))}: no answer in {_PATIENCE_S} s")
        return answers
