"""What the bench and a node's process say to each other. No frame travels this way."""

from typing import Final, Generic, TypeVar

from cpu_emul.node import RunOptions
from cpu_emul.runner.taps import Delivery
from net import codec
from net.codec import RecordError
from net.records import Record

M = TypeVar("M", bound=Record)


class Hello(Record):
    """The node listens, and waits for Start."""

    name: str
    pid: int


class Start(Record):
    options: RunOptions
    boot_ms: int
    epoch_ns: int
    """In real time, the reading of the host's monotonic clock at the run's time 0."""
    absent: tuple[str, ...]


class Obey(Record):
    now_ms: int
    type_name: str
    command: bytes


class Step(Record):
    """In lockstep: step at this time, with one packet from each of these."""

    now_ms: int
    senders: tuple[str, ...]


class Collect(Record):
    """In lockstep: fetch these packets for the next step now, as their sender is about to stop."""

    senders: tuple[str, ...]


class PeerChanged(Record):
    """In lockstep: another node has died, or has a new process."""

    name: str
    alive: bool


class Done(Record):
    """In lockstep, the answer to Start, Obey and Collect. An outside program's samples."""

    wake_ms: int
    receivers: tuple[str, ...] = ()
    samples: tuple[bytes, ...] = ()


class Stalled(Record):
    """In real time: the process was held up. The bench decides whether that makes a stall."""

    from_ms: int
    length_ms: int


class Stepped(Record):
    """In lockstep, the answer to Step. In real time, it brings samples and deliveries."""

    wake_ms: int
    receivers: tuple[str, ...]
    samples: tuple[bytes, ...]
    deliveries: tuple[Delivery, ...]


class StepOn(Record):
    """In lockstep, for a CPU: a Step, and then those that its twin alone calls for."""

    now_ms: int
    senders: tuple[str, ...]
    twin: str


class SteppedOn(Record):
    """The answer to StepOn: what it has done in that round, and in each of the next."""

    steps: tuple[Stepped, ...]


class Codec(Generic[M]):
    """A byte for the type, which is its place in the list, and then the record."""

    def __init__(self, *types: type[M]) -> None:
        self.types = types
        self._marks = {each: bytes([place]) for place, each in enumerate(types)}

    def encode(self, message: M) -> bytes:
        return self._marks[type(message)] + codec.pack(message)

    def decode(self, encoded: bytes) -> M:
        if not encoded or encoded[0] >= len(self.types):
            raise RecordError("not a control message")
        return codec.unpack(self.types[encoded[0]], encoded[1:])


Control = (
    Hello
    | Start
    | Obey
    | Step
    | Collect
    | PeerChanged
    | Done
    | Stalled
    | Stepped
    | StepOn
    | SteppedOn
)
CONTROL: Final[Codec[Control]] = Codec(
    Hello, Start, Obey, Step, Collect, PeerChanged, Done, Stalled, Stepped, StepOn, SteppedOn
)
encode_control: Final = CONTROL.encode
decode_control: Final = CONTROL.decode
