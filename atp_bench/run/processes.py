"""The nodes' processes on this machine: started, signalled, watched and ended by their ids."""

import os
import shutil
import signal
import subprocess
import sys
import tempfile
from pathlib import Path
from typing import Final

import cpu_emul
from atp_bench.actions.action import Order, Process
from atp_bench.errors import BenchError, FullDiskError
from atp_bench.run.usage import ProcessUsage, usages_of
from cpu_emul.runner.disk import FULL_DISK_STATUS
from cpu_emul.runner.folders import Folders
from net.transports.endpoints import SocketFolder
from net.transports.networks import Networks

_LONGEST_TEMPORARY_FOLDER: Final = 70
"""A Unix socket's whole path has at most 107 characters."""


class CrashError(BenchError):
    def __init__(self, name: str, errors_file: Path) -> None:
        super().__init__(f"{name} has crashed; see {errors_file}")
        self.errors_file = errors_file


class Processes:
    def __init__(
        self, folders: Folders, *, realtime: bool, networks: Networks | None = None
    ) -> None:
        """Without `networks`, the nodes use Unix sockets in a private folder."""
        self.endpoints = networks or _new_socket_folder()
        self._logs = folders.logs
        self._options = [
            *("--build", str(folders.build.absolute())),
            *("--logs", str(folders.logs.absolute())),
            *_option_for(self.endpoints),
            *("--parent", str(os.getpid())),
            *(["--realtime"] if realtime else []),
        ]
        self._running: dict[str, subprocess.Popen[bytes]] = {}
        self._stopped: set[str] = set()

    @property
    def pids(self) -> dict[str, int]:
        return {name: process.pid for name, process in self._running.items()}

    def usages(self) -> dict[str, ProcessUsage]:
        return usages_of(self.pids)

    def spawn(self, name: str, stdin: int = subprocess.DEVNULL) -> None:
        # In its own session, a node does not see the terminal's Ctrl-C: the bench ends it. In the
        # packages' own folder, it imports them whatever the user's folder holds.
        with self._errors_file(name).open("ab") as errors:
            self._running[name] = subprocess.Popen(
                [sys.executable, "-m", "cpu_emul", name, *self._options],
                cwd=Path(cpu_emul.__path__[0]).parent,
                stdin=stdin,
                stdout=errors,
                stderr=errors,
                start_new_session=True,
            )

    def kill(self, name: str) -> None:
        if process := self._running.pop(name, None):
            process.kill()
            process.wait()
        self._stopped.discard(name)

    def await_end(self, name: str) -> None:
        """Of a node that is ending. Raises BenchError unless it was killed."""
        if process := self._running.get(name):
            process.wait()
        self.changes_from_outside()

    def set_paused(self, name: str, paused: bool) -> None:
        if process := self._running.get(name):
            process.send_signal(signal.SIGSTOP if paused else signal.SIGCONT)
            (self._stopped.add if paused else self._stopped.discard)(name)

    def changes_from_outside(self) -> list[Order]:
        """The kills, stops and resumptions since the last call that the bench did not cause."""
        changes = []
        for name, process in list(self._running.items()):
            status = process.poll()
            if status == FULL_DISK_STATUS:
                raise FullDiskError(self._logs.parent)
            if status is not None and status >= 0:
                raise CrashError(name, self._errors_file(name))
            if status is not None:
                self.kill(name)
                changes.append(Order(name, Process.KILL))
            elif (stopped := _is_newly_stopped(process)) not in (None, name in self._stopped):
                self._stopped ^= {name}
                changes.append(Order(name, Process.PAUSE if stopped else Process.RESUME))
        return changes

    def close(self) -> None:
        for process in self._running.values():
            process.kill()
        for name in list(self._running):
            self.kill(name)
        if isinstance(self.endpoints, SocketFolder):
            shutil.rmtree(self.endpoints.folder, ignore_errors=True)
        for errors in self._logs.glob("*.stderr"):
            if errors.stat().st_size == 0:
                errors.unlink()

    def _errors_file(self, name: str) -> Path:
        return self._logs / f"{name}.stderr"


def _new_socket_folder() -> SocketFolder:
    short = len(os.fsencode(tempfile.gettempdir())) <= _LONGEST_TEMPORARY_FOLDER
    return SocketFolder(Path(tempfile.mkdtemp(prefix="atp-", dir=None if short else "/tmp")))


def _option_for(endpoints: Networks | SocketFolder) -> tuple[str, str]:
    if isinstance(endpoints, Networks):
        return "--network", endpoints.prefix
    return "--sockets", str(endpoints.folder)


def _is_newly_stopped(process: subprocess.Popen[bytes]) -> bool | None:
    """True if it has stopped since the last look, False if it has resumed, else None."""
    if not hasattr(os, "waitid"):
        return None
    try:
        change = os.waitid(os.P_PID, process.pid, os.WSTOPPED | os.WCONTINUED | os.WNOHANG)
    except ChildProcessError:
        return None  # It has just died, and the next look will show it.
    return None if change is None else change.si_code == os.CLD_STOPPED
