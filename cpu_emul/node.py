"""What every piece of equipment is: an object without I/O, stepped with the time and its frames."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from enum import StrEnum
from typing import ClassVar, Final, Protocol

from cpu_emul.sample import Sample
from net.records import Record
from net.topology import NodeSpec
from net.vocabulary import INTERRUPTS_PER_CYCLE, End

NEVER_MS: Final = 1 << 62


class Outgoing(Record):
    receiver: str
    """A node at the far end of one of the sender's links."""
    frame: bytes


class DriverStyle(StrEnum):
    CAREFUL = "careful"
    RECKLESS = "reckless"


class RunOptions(Record):
    """What a run, and not its project, decides for the nodes."""

    seed: int = 1
    driver: DriverStyle = DriverStyle.CAREFUL
    burst_interrupts: int = INTERRUPTS_PER_CYCLE
    """How many interrupts the VPB ships at once. It divides 50."""
    allowance_ms: int = 0
    """How long a CPU holds back its interrupts for a twin that the host has made late."""
    outside: tuple[str, ...] = ()
    """The nodes that other programs play."""


class Log(Protocol):
    """Records a change, never a cycle."""

    def __call__(self, event: str, /, **fields: object) -> None: ...


class NodeContext(Record):
    spec: NodeSpec
    options: RunOptions
    boot_ms: int
    """When the node is powered up. It differs at each restart, so it serves as a boot id."""
    log: Log

    @property
    def end(self) -> End:
        if self.spec.end is None:
            raise ValueError(f"{self.spec.name} is at neither end of the train")
        return self.spec.end


class Node(ABC):
    """Equal calls give equal results: chance comes only from `RunOptions.seed`.

    A node is stepped at `wake_ms`, and may be stepped at any other time, often several times at
    one instant. In real time, or after a pause, a step may come late and with a backlog of frames.
    """

    COMMANDS: ClassVar[tuple[type[Record], ...]] = ()
    """The records that `obey` takes."""

    def __init__(self, context: NodeContext) -> None:
        self.wake_ms = context.boot_ms
        """When the node next needs a step even if no frame comes."""
        self.samples: list[Sample] = []
        """What the node shows the bench, once a cycle. The runner empties it."""
        self.log = context.log

    @abstractmethod
    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        """Takes the frames that have arrived, and returns those to send."""

    def obey(self, now_ms: int, command: Record) -> None:
        """Takes an action of the scenario. It shows from the next step."""
        raise TypeError(f"{type(self).__name__} takes no {type(command).__name__}")


def next_tick_ms(now_ms: int, period_ms: int) -> int:
    """The first multiple of the period after now."""
    return (now_ms // period_ms + 1) * period_ms
