"""What a node's runner needs of a transport."""

from collections.abc import Sequence
from typing import Protocol

from net.records import Record


class Packet(Record):
    """The frames that one step of a node sends over one link. It has no check words of its own."""

    sender: str
    frames: tuple[bytes, ...]


class Transport(Protocol):
    """One node's ends of its links. Each link keeps its order."""

    def send(self, receiver: str, frames: list[bytes]) -> None:
        """Sends one packet. It never blocks."""

    def take(self, senders: Sequence[str]) -> list[bytes]:
        """The frames of the next packet from each of `senders` in turn, known to have been sent."""
