"""`atp node`: runs one node as a child, on the bench's orders.

The bench has no hold on the container engine. So a scenario's kill, pause and restart are signals
that this process sends, and it hands the bench the node's log, so that a node needs no volume.
"""

import shutil
from contextlib import closing
from pathlib import Path
from typing import Final

import zmq

from atp_bench.actions.action import Process
from atp_bench.containers.messages import CODEC, Do, Enlist, Kit, Message, Report, RollCall
from atp_bench.errors import BenchError
from atp_bench.run.processes import CrashError, Processes
from cpu_emul.runner.folders import Folders
from net.codec import RecordError
from net.transports.endpoints import LAUNCHER
from net.transports.networks import Networks
from net.transports.zeromq import Socket, dial_bench

_ENLIST_EVERY_MS: Final = 250
_FAREWELL_MS: Final = 1000
_MAX_LOG_BYTES: Final = 1 << 20


class Supervisor:
    def __init__(self, name: str, networks: Networks, store: Path) -> None:
        """`store` outlives the process, as a CPU's memory outlives a loss of power."""
        self._name = name
        self._networks = networks
        self._folders = Folders(build=store / "build", logs=store / "logs")
        shutil.rmtree(self._folders.logs, ignore_errors=True)
        self._folders.logs.mkdir(parents=True)
        self._log = (self._folders.logs / f"{name}.jsonl").open("a+b", buffering=0)
        self._processes = Processes(self._folders, realtime=True, networks=networks)

    def take(self, message: Message) -> Report | None:
        match message:
            case Kit():
                self._unpack(message)
            case Do(process):
                self._do(Process[process])
            case RollCall(last):
                return self._report(last=last)
        return None

    def close(self) -> None:
        self._processes.close()
        self._log.close()

    def _unpack(self, kit: Kit) -> None:
        build = self._folders.build
        stamp = build / "RUN"
        if not stamp.exists() or stamp.read_text() != kit.run:
            shutil.rmtree(build, ignore_errors=True)
        for name, content in (*kit.files, (stamp.name, kit.run.encode())):
            path = build / name
            if not path.resolve().is_relative_to(build.resolve()):
                raise BenchError(f"the bench sent a file from outside its build: {name!r}")
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_bytes(content)

    def _do(self, process: Process) -> None:
        if process in (Process.PAUSE, Process.RESUME):
            self._processes.set_paused(self._name, process is Process.PAUSE)
            return
        self._processes.kill(self._name)
        if process is Process.RESTART:
            self._processes.spawn(self._name)

    def _report(self, *, last: bool) -> Report:
        done, crash = [], None
        try:
            done = self._processes.changes_from_outside()
        except CrashError as error:
            crash = error.errors_file.read_text(errors="replace")
        if last or crash is not None:
            self._processes.kill(self._name)
        names = tuple(each.command.name for each in done if isinstance(each.command, Process))
        lost = self._networks.lost_by(self._name)
        usage = self._processes.usages().get(self._name)
        return Report(names, lost, self._log.read(_MAX_LOG_BYTES), crash, last, usage)


def supervise(name: str, networks: Networks, store: Path, patience_ms: int) -> None:
    """Until the run is over. Raises BenchError once the bench has been silent for too long."""
    endpoint = networks.dial(name, LAUNCHER)
    context: zmq.Context[Socket]
    with (
        closing(Supervisor(name, networks, store)) as supervisor,
        zmq.Context() as context,
        dial_bench(context, endpoint, queue=False) as bench,
    ):
        # Silence is counted in waits, so the time that this process spends paused is no silence.
        silent_ms = 0
        while silent_ms < patience_ms:
            if not bench.poll(_ENLIST_EVERY_MS):
                silent_ms += _ENLIST_EVERY_MS
                _send(bench, Enlist(name))
                continue
            silent_ms = 0
            if report := supervisor.take(_receive(bench, endpoint)):
                _send(bench, report)
                if report.last:
                    bench.linger = _FAREWELL_MS
                    return
    raise BenchError(f"{name}: no word from the bench at {endpoint} in {patience_ms / 1000:g} s")


def _receive(bench: Socket, endpoint: str) -> Message:
    try:
        return CODEC.decode(bench.recv())
    except RecordError as error:
        raise BenchError(f"{endpoint} is not a bench of this release: {error}") from error


def _send(bench: Socket, message: Message) -> None:
    try:
        bench.send(CODEC.encode(message), zmq.DONTWAIT)
    except zmq.Again:
        return
