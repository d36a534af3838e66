"""The bench's end of the channel to the nodes' supervisors."""

import time
from collections.abc import Collection, Iterator
from typing import Final

import zmq

from atp_bench.containers.messages import CODEC, Enlist, Message, Report, RollCall
from atp_bench.run.node_links import listen
from net.codec import RecordError
from net.topology import ANY_NODE, nodes_of
from net.transports.endpoints import LAUNCHER
from net.transports.networks import Networks
from net.transports.zeromq import Socket

_DISMISSAL_S: Final = 10.0
_LOOK_EVERY_MS: Final = 100
_MAX_MESSAGES_PER_LOOK: Final = 1000


class Supervisors:
    """Closing it ends them, whether or not it came to a run."""

    def __init__(self, networks: Networks, outside: Collection[str], trains: int) -> None:
        """Those of so many `trains` are waited for, to end them, even if they have yet to call."""
        self.networks = networks
        self._outside = outside
        self._context: zmq.Context[Socket] = zmq.Context()
        self._socket = listen(self._context, networks, LAUNCHER)
        self._socket.router_mandatory = True
        self._peer_of: dict[str, bytes] = {}
        self._to_dismiss = set(nodes_of(trains)).difference(outside)

    def send(self, name: str, message: Message) -> bool:
        """False if the supervisor has hung up, which a paused one does not, or has never called."""
        if name not in self._peer_of:
            return False
        try:
            self._socket.send_multipart([self._peer_of[name], CODEC.encode(message)], zmq.DONTWAIT)
        except zmq.Again:
            return True
        except zmq.ZMQError:
            del self._peer_of[name]
            self._to_dismiss.discard(name)
            return False
        return True

    def receive(self) -> Iterator[tuple[str, Enlist | Report]]:
        """What has come. An Enlist is given only for a supervisor that is new."""
        for _ in range(_MAX_MESSAGES_PER_LOOK):
            try:
                peer, encoded, *_ = self._socket.recv_multipart(zmq.DONTWAIT)
                message = CODEC.decode(encoded)
            except zmq.Again:
                return
            except RecordError:
                continue
            name = next((name for name, known in self._peer_of.items() if known == peer), None)
            if name is not None and isinstance(message, Report):
                yield name, message
            elif name is None and isinstance(message, Enlist) and self._enlist(message.name, peer):
                yield message.name, message

    def dismiss(self) -> list[tuple[str, Report]]:
        """Ends the supervisors, and gives what they had left to report."""
        reports = []
        deadline_s = time.monotonic() + _DISMISSAL_S
        while self._to_dismiss and time.monotonic() < deadline_s:
            for name in list(self._to_dismiss):
                self.send(name, RollCall(last=True))
            time.sleep(_LOOK_EVERY_MS / 1000)
            reports += [(name, said) for name, said in self.receive() if isinstance(said, Report)]
            self._to_dismiss.difference_update(name for name, report in reports if report.last)
        self._to_dismiss.clear()
        return reports

    def close(self) -> None:
        self.dismiss()
        self._context.destroy()

    def _enlist(self, name: str, peer: bytes) -> bool:
        if name not in ANY_NODE:
            return False
        self._peer_of[name] = peer
        if name in self._outside:
            self.send(name, RollCall(last=True))
            self._peer_of.pop(name, None)
            return False
        self._to_dismiss.add(name)
        return True
