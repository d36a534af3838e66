"""`lockstep`: each node in its own process, stepped over the control channel."""

from collections import Counter
from collections.abc import Collection, Sequence
from socket import socketpair
from typing import Final, TypeVar

from atp_bench.errors import BenchError
from atp_bench.run.node_links import obey_message, unpack_samples
from atp_bench.run.processes import Processes
from atp_bench.run.virtual import Mail
from cpu_emul.node import RunOptions
from cpu_emul.runner.control import (
    Collect,
    Control,
    Done,
    Hello,
    PeerChanged,
    Start,
    Step,
    StepOn,
    Stepped,
    SteppedOn,
)
from cpu_emul.runner.control_pipe import ControlPipe
from cpu_emul.runner.folders import Folders
from cpu_emul.runner.host import StepReport
from net.records import Record
from net.topology import MAX_TRAINS, Medium, links_of, nodes_of

_PATIENCE_S: Final = 120
_Answer = TypeVar("_Answer", Hello, Done, Stepped, SteppedOn)
_TWIN_OF: Final = {
    link.sender: link.receiver
    for link in links_of(MAX_TRAINS).values()
    if link.medium is Medium.DPRAM
}


class LockstepCrew:
    def __init__(self, folders: Folders, options: RunOptions) -> None:
        self.trains = folders.read_site().world.trains
        self._options = options
        self._processes = Processes(folders, realtime=False)
        self._pipes: dict[str, ControlPipe] = {}
        """To each node that is not known to be dead."""
        self._collected: Counter[str] = Counter()
        """How many of the packets of its next step each node has fetched already."""
        self._ahead: dict[str, list[Stepped]] = {name: [] for name in nodes_of(self.trains)}
        """The steps that each node has made, and that the scheduler has yet to call for."""

    @property
    def pids(self) -> dict[str, int]:
        return self._processes.pids

    def start(self, names: Sequence[str], now_ms: int, absent: Sequence[str]) -> dict[str, int]:
        for name in names:
            self._spawn(name)
        for name in self._await(Hello, names):
            self._send(name, Start(self._options, now_ms, 0, tuple(absent)))
        answers = self._await(Done, names)
        for name in names:
            self._tell_senders(PeerChanged(name, alive=True), but=names)
        # One that was killed meanwhile is due at once, and its first step shows it dead.
        return {name: answers[name].wake_ms if name in answers else now_ms for name in names}

    def step(self, now_ms: int, calls: Mail) -> dict[str, StepReport]:
        asked = [name for name in calls if not self._ahead[name]]
        twins_alone = all(_TWIN_OF.get(name) in asked for name in calls)
        for name in asked:
            senders = tuple(calls[name][self._collected.pop(name, 0) :])
            on = StepOn(now_ms, senders, _TWIN_OF[name]) if twins_alone else Step(now_ms, senders)
            self._send(name, on)
        if twins_alone:
            for name, answer in self._await(SteppedOn, asked).items():
                self._ahead[name] += answer.steps
        else:
            for name, step in self._await(Stepped, asked).items():
                self._ahead[name].append(step)
        return {name: self._next_report(name, now_ms) for name in calls if self._ahead[name]}

    def obey(self, name: str, now_ms: int, command: Record) -> int:
        self._send(name, obey_message(now_ms, command))
        done = self._await(Done, [name]).get(name)
        return now_ms if done is None else done.wake_ms

    def secure(self, mail: Mail) -> None:
        for name, senders in mail.items():
            self._send(name, Collect(tuple(senders[self._collected[name] :])))
            self._collected[name] = len(senders)
        self._await(Done, mail)

    def kill(self, name: str) -> None:
        self._processes.kill(name)
        self._pipes.pop(name).close()
        self._collected.pop(name, None)
        self._tell_senders(PeerChanged(name, alive=False))

    def set_paused(self, name: str, paused: bool) -> None:
        self._processes.set_paused(name, paused)

    def close(self) -> None:
        self._processes.close()
        for pipe in self._pipes.values():
            pipe.close()

    def _next_report(self, name: str, now_ms: int) -> StepReport:
        """A CPU that has run ahead stays due, even if its twin has since been killed."""
        step = self._ahead[name].pop(0)
        wake_ms = now_ms if self._ahead[name] else step.wake_ms
        receivers = tuple(filter(self._pipes.__contains__, step.receivers))
        return StepReport(
            wake_ms, receivers, unpack_samples(name, step.samples), [*step.deliveries]
        )

    def _tell_senders(self, change: PeerChanged, but: Collection[str] = ()) -> None:
        for sender, receiver in links_of(self.trains):
            if receiver == change.name and sender not in but:
                self._send(sender, change)

    def _spawn(self, name: str) -> None:
        ours, theirs = socketpair()
        ours.settimeout(_PATIENCE_S)
        self._pipes[name] = ControlPipe(ours)
        with theirs:
            self._processes.spawn(name, stdin=theirs.fileno())

    def _send(self, name: str, message: Control) -> None:
        if pipe := self._pipes.get(name):
            pipe.send(message)

    def _await(self, kind: type[_Answer], names: Collection[str]) -> dict[str, _Answer]:
        """An answer from each of these nodes that lives. Virtual time waits for a stopped one."""
        answers: dict[str, _Answer] = {}
        for name in names:
            try:
                answer = self._pipes[name].receive()
            except EOFError:
                self._processes.await_end(name)
            except TimeoutError as error:
                raise BenchError(f"{name}: no answer in {_PATIENCE_S} s") from error
            else:
                if not isinstance(answer, kind):
                    raise BenchError(f"{name}: answered out of turn")
                answers[name] = answer
        return answers
