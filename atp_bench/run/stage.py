"""What a run needs of its mode: a clock, and fourteen nodes that it can disturb."""

from typing import NamedTuple, Protocol

from atp_bench.actions.action import Order
from atp_bench.run.usage import ProcessUsage
from cpu_emul.runner.taps import Delivery
from cpu_emul.sample import Sample
from net.records import Record


class HostStall(NamedTuple):
    node: str
    from_ms: int
    length_ms: int


class Cycle(Record):
    """What happened in one cycle's time."""

    time_ms: int
    samples: list[tuple[str, Sample]]
    from_outside: list[Order]
    """What was done to the processes, and not by the bench."""
    stalls: list[HostStall]
    deliveries: list[Delivery]


class Stage(Protocol):
    def advance(self) -> Cycle: ...

    def give(self, order: Order) -> None:
        """A command to a dead node is lost; one to a paused node waits for it."""

    @property
    def pids(self) -> dict[str, int]: ...

    def usages(self) -> dict[str, ProcessUsage]:
        """Of each node that lives. In `sim`, each is that of the bench."""
