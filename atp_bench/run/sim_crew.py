"""`sim`: all the nodes in this process."""

import os
from collections.abc import Container, Sequence

from atp_bench.run.virtual import Mail
from cpu_emul.node import RunOptions
from cpu_emul.runner.folders import Folders
from cpu_emul.runner.host import Host, StepReport
from net.records import Record
from net.topology import nodes_of
from net.transports.memory import MemoryNetwork, MemoryTransport


class SimCrew:
    def __init__(
        self, folders: Folders, options: RunOptions, tested: Container[str] | None = None
    ) -> None:
        """`tested` is as `Host` takes it."""
        self._tested = tested
        self._folders = folders
        self._options = options
        self.trains = trains = folders.read_site().world.trains
        self._network = MemoryNetwork(trains)
        self._transports = {name: MemoryTransport(self._network, name) for name in nodes_of(trains)}
        self._hosts: dict[str, Host] = {}

    @property
    def pids(self) -> dict[str, int]:
        return dict.fromkeys(self._transports, os.getpid())

    def start(self, names: Sequence[str], now_ms: int, absent: Sequence[str]) -> dict[str, int]:
        for host in self._hosts.values():
            host.absent.difference_update(names)
        for name in names:
            transport = self._transports[name]
            host = Host(name, self._folders, self._options, now_ms, transport, self._tested)
            host.absent.update(absent)
            self._hosts[name] = host
        return {name: self._hosts[name].wake_ms for name in names}

    def step(self, now_ms: int, calls: Mail) -> dict[str, StepReport]:
        return {
            name: self._hosts[name].step(now_ms, self._transports[name].take(senders))
            for name, senders in calls.items()
        }

    def obey(self, name: str, now_ms: int, command: Record) -> int:
        self._hosts[name].obey(now_ms, command)
        return self._hosts[name].wake_ms

    def secure(self, mail: Mail) -> None:
        """A packet in memory is as good as delivered."""

    def kill(self, name: str) -> None:
        self._hosts.pop(name).close()
        self._network.forget_packets_to(name)
        for host in self._hosts.values():
            host.absent.add(name)

    def set_paused(self, name: str, paused: bool) -> None:
        """A node that is not stepped is paused."""

    def close(self) -> None:
        for host in self._hosts.values():
            host.close()
