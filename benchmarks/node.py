"""`python -m benchmarks.node empty|timed ...`: a node's process, with another host in it."""

import sys
import time
from collections.abc import Sequence

from cpu_emul import __main__ as program
from cpu_emul.node import RunOptions, next_tick_ms
from cpu_emul.runner import process
from cpu_emul.runner.folders import Folders
from cpu_emul.runner.host import Host, StepReport
from net.transports.transport import Transport
from net.vocabulary import CYCLE_MS


class EmptyHost:
    """Steps once a cycle, and does nothing."""

    def __init__(self, *_: object) -> None:
        self.wake_ms = 0
        self.absent: set[str] = set()

    def log(self, event: str, /, **fields: object) -> None:
        """It keeps none."""

    def step(self, now_ms: int, frames: Sequence[bytes]) -> StepReport:
        self.wake_ms = next_tick_ms(now_ms, CYCLE_MS)
        return StepReport(self.wake_ms, (), ())


class TimedHost:
    """Writes a line for each cycle: the wall time of its steps, in nanoseconds."""

    def __init__(
        self, name: str, folders: Folders, options: RunOptions, boot_ms: int, transport: Transport
    ) -> None:
        self._host = Host(name, folders, options, boot_ms, transport)
        self._times = (folders.logs / f"{name}.times").open("wb", buffering=0)
        self._spent_ns = 0
        self.absent, self.log = self._host.absent, self._host.log

    @property
    def wake_ms(self) -> int:
        return self._host.wake_ms

    def step(self, now_ms: int, frames: Sequence[bytes]) -> StepReport:
        started_ns = time.perf_counter_ns()
        report = self._host.step(now_ms, frames)
        self._spent_ns += time.perf_counter_ns() - started_ns
        if report.samples:
            self._times.write(b"%d\n" % self._spent_ns)
            self._spent_ns = 0
        return report


if __name__ == "__main__":
    vars(process)["Host"] = {"empty": EmptyHost, "timed": TimedHost}[sys.argv.pop(1)]
    program.main()
