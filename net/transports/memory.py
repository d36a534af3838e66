"""Links between nodes that share a process."""

from collections.abc import Sequence

from net.topology import links_of

_Queue = list[list[bytes]]


class MemoryNetwork:
    def __init__(self, trains: int = 1) -> None:
        self.queues: dict[tuple[str, str], _Queue] = {link: [] for link in links_of(trains)}

    def forget_packets_to(self, receiver: str) -> None:
        for (_, to), queue in self.queues.items():
            if to == receiver:
                queue.clear()


class MemoryTransport:
    def __init__(self, network: MemoryNetwork, name: str) -> None:
        queues = network.queues.items()
        self._outlets = {to: queue for (sender, to), queue in queues if sender == name}
        self._inlets = {sender: queue for (sender, to), queue in queues if to == name}

    def send(self, receiver: str, frames: list[bytes]) -> None:
        self._outlets[receiver].append(frames)

    def take(self, senders: Sequence[str]) -> list[bytes]:
        if len(senders) == 1:
            return self._inlets[senders[0]].pop(0)
        frames: list[bytes] = []
        for sender in senders:
            frames += self._inlets[sender].pop(0)
        return frames
