"""`realtime`: the nodes run by their own clocks, and the bench only listens and disturbs."""

import time
from collections.abc import Collection
from typing import Final, Protocol

from atp_bench.actions.action import Order, Process
from atp_bench.errors import BenchError
from atp_bench.run.node_links import NodeLinks, unpack_samples
from atp_bench.run.stage import Cycle
from atp_bench.run.stalls import StallFinder
from atp_bench.run.usage import ProcessUsage
from cpu_emul.node import RunOptions
from cpu_emul.runner.control import Control, Done, Hello, Stalled, Start, Stepped
from cpu_emul.runner.realtime import elapsed_ms
from net.records import Record
from net.topology import Role, nodes_of
from net.transports.endpoints import Endpoints
from net.vocabulary import CYCLE_MS

_PATIENCE_S: Final = 120
_LEAD_NS: Final = 1_000_000_000
"""From Start to time 0, for each train: for its nodes to load their data and connect."""
_SETTLE_MS: Final = CYCLE_MS // 2
"""How long after a cycle's instant the bench takes its samples to be in."""


class Launcher(Protocol):
    """Whoever controls the nodes' processes."""

    @property
    def endpoints(self) -> Endpoints: ...

    @property
    def pids(self) -> dict[str, int]: ...

    def usages(self) -> dict[str, ProcessUsage]: ...

    def spawn(self, name: str) -> None: ...

    def kill(self, name: str) -> None: ...

    def set_paused(self, name: str, paused: bool) -> None: ...

    def changes_from_outside(self) -> list[Order]: ...

    def close(self) -> None: ...


class RealtimeStage:
    def __init__(
        self,
        launcher: Launcher,
        options: RunOptions,
        outside: Collection[str] = (),
        trains: int = 1,
    ) -> None:
        """The `outside` nodes are waited for, but not started."""
        self._nodes = nodes_of(trains)
        self._lead_ns = _LEAD_NS * trains
        self._own = [name for name in self._nodes if name not in outside]
        self._noticed: list[Order] = []
        self._launcher = launcher
        self._options = options
        self._links = NodeLinks(launcher.endpoints)
        self._cycle_ms = 0
        self._epoch_ns = 0
        self._starting: dict[str, list[Record]] = {}
        """Each node that has been restarted and is not up yet, with the commands that await it."""
        self._paused_at_ms: dict[str, int] = {}
        """When each node was last known to be stopped, which is no stall of the host."""
        self._paused: set[str] = set()
        self._stall_finder = StallFinder()

    @property
    def pids(self) -> dict[str, int]:
        return self._launcher.pids

    def usages(self) -> dict[str, ProcessUsage]:
        return self._launcher.usages()

    def start(self) -> None:
        for name in self._own:
            self._launcher.spawn(name)
        awaited = set(self._nodes)
        deadline_s = time.monotonic() + _PATIENCE_S
        while awaited:
            if received := self._links.receive(CYCLE_MS):
                awaited.discard(received[0])
            elif self._is_one_lost() or time.monotonic() > deadline_s:
                raise BenchError(f"{', '.join(sorted(awaited))}: did not start")
        self._epoch_ns = time.monotonic_ns() + self._lead_ns
        for name in self._nodes:
            self._links.send(name, Start(self._options, 0, self._epoch_ns, ()))

    def advance(self) -> Cycle:
        self._cycle_ms += CYCLE_MS
        cycle = Cycle(self._cycle_ms, [], [], [], [])
        left_ms = cycle.time_ms + _SETTLE_MS - elapsed_ms(self._epoch_ns)
        time.sleep(max(0, left_ms) / 1000)
        while received := self._links.receive(0):
            self._take(*received, cycle)
            # A bench that has fallen behind still takes its backlog one cycle at a time.
            is_behind = elapsed_ms(self._epoch_ns) >= cycle.time_ms + CYCLE_MS
            if is_behind and _has_train_sample(cycle):
                break
        for order in self._noticed + self._launcher.changes_from_outside():
            cycle.from_outside.append(order)
            self._note_pause(order)
            if order.command is Process.RESTART:
                self._starting[order.node] = []
        self._noticed.clear()
        self._paused_at_ms |= dict.fromkeys(self._paused, cycle.time_ms)
        return cycle

    def give(self, order: Order) -> None:
        name, command = order
        self._note_pause(order)
        if command is Process.KILL or command is Process.RESTART:
            self._launcher.kill(name)
            self._starting.pop(name, None)
            if command is Process.RESTART:
                self._starting[name] = []
                self._launcher.spawn(name)
        elif isinstance(command, Process):
            self._launcher.set_paused(name, command is Process.PAUSE)
        elif name in self._starting:
            self._starting[name].append(command)
        else:
            self._links.command(name, self._cycle_ms, command)

    def close(self) -> None:
        self._launcher.close()
        self._links.close()

    def _is_one_lost(self) -> bool:
        """While starting. A pause that is over before time 0 is no fault of the run."""
        for order in self._launcher.changes_from_outside():
            pause = Order(order.node, Process.PAUSE)
            if order.command is Process.RESUME and pause in self._noticed:
                self._noticed.remove(pause)
            else:
                self._noticed.append(order)
        return any(order.command is Process.KILL for order in self._noticed)

    def _take(self, name: str, message: Control, cycle: Cycle) -> None:
        if isinstance(message, Done | Stepped):
            cycle.samples.extend((name, each) for each in unpack_samples(name, message.samples))
            if isinstance(message, Stepped):
                cycle.deliveries.extend(message.deliveries)
        elif isinstance(message, Stalled):
            paused_at_ms = self._paused_at_ms.get(name)
            was_paused = paused_at_ms is not None and message.from_ms <= paused_at_ms + CYCLE_MS
            if not was_paused and (
                stall := self._stall_finder.add(name, message.from_ms, message.length_ms)
            ):
                cycle.stalls.append(stall)
        elif isinstance(message, Hello):
            now_ms = max(0, elapsed_ms(self._epoch_ns))
            self._links.send(name, Start(self._options, now_ms, self._epoch_ns, ()))
            for command in self._starting.pop(name, []):
                self._links.command(name, now_ms, command)

    def _note_pause(self, order: Order) -> None:
        if order.command is Process.PAUSE:
            self._paused.add(order.node)
            self._paused_at_ms[order.node] = self._cycle_ms
        elif isinstance(order.command, Process):
            self._paused.discard(order.node)


def _has_train_sample(cycle: Cycle) -> bool:
    """Whether the sample just taken is the train's, for this cycle or a later one."""
    if not cycle.samples:
        return False
    name, sample = cycle.samples[-1]
    return name == Role.TRAIN and sample.time_ms >= cycle.time_ms
