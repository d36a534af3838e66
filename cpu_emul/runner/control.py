"""What the bench and a node's process say to each other. No frame travels this way."""

from typing import Final, NamedTuple

from cpu_emul.node import RunOptions
from net import records
from net.records import RecordError


class Hello(NamedTuple):
    """The node listens, and waits for Start."""

    name: str
    pid: int


class Start(NamedTuple):
    options: RunOptions
    boot_ms: int
    epoch_ns: int
    """In real time, the reading of the host's monotonic clock at the run's time 0."""
    absent: tuple[str, ...]


class Obey(NamedTuple):
    now_ms: int
    type_name: str
    command: bytes


class Step(NamedTuple):
    """In lockstep: step at this time, with one packet from each of these."""

    now_ms: int
    senders: tuple[str, ...]


class Collect(NamedTuple):
    """In lockstep: fetch these packets for the next step now, as their sender is about to stop."""

    senders: tuple[str, ...]


class PeerChanged(NamedTuple):
    """In lockstep: another node has died, or has a new process."""

    name: str
    alive: bool


class Done(NamedTuple):
    """In lockstep, the answer to Start, Obey, Step and Collect. In real time, it brings samples."""

    wake_ms: int
    receivers: tuple[str, ...] = ()
    samples: tuple[bytes, ...] = ()


class Stalled(NamedTuple):
    """In real time: the process was not run when it should have been."""

    from_ms: int
    length_ms: int


Control = Hello | Start | Obey | Step | Collect | PeerChanged | Done | Stalled
_TYPES: Final[tuple[type[Control], ...]] = (
    Hello,
    Start,
    Obey,
    Step,
    Collect,
    PeerChanged,
    Done,
    Stalled,
)


def encode_control(message: Control) -> bytes:
    return bytes([_TYPES.index(type(message))]) + records.pack(message)


def decode_control(encoded: bytes) -> Control:
    if not encoded or encoded[0] >= len(_TYPES):
        raise RecordError("not a control message")
    return records.unpack(_TYPES[encoded[0]], encoded[1:])
