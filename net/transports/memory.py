"""Links between nodes that share a process."""

from collections import deque
from collections.abc import Sequence

from net.topology import LINKS


class MemoryNetwork:
    def __init__(self) -> None:
        self.queues: dict[tuple[str, str], deque[Sequence[bytes]]] = {
            link: deque() for link in LINKS
        }

    def forget_packets_to(self, receiver: str) -> None:
        for (_, to), queue in self.queues.items():
            if to == receiver:
                queue.clear()


class MemoryTransport:
    def __init__(self, network: MemoryNetwork, name: str) -> None:
        self._queues = network.queues
        self._name = name

    def send(self, receiver: str, frames: Sequence[bytes]) -> None:
        self._queues[self._name, receiver].append(frames)

    def take(self, senders: Sequence[str]) -> list[bytes]:
        return [frame for sender in senders for frame in self._queues[sender, self._name].popleft()]
