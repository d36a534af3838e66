"""The bench's end of the control channel, to every node's process."""

from collections.abc import Sequence

import zmq

from cpu_emul.runner.control import Control, Hello, Obey, decode_control, encode_control
from cpu_emul.samples import SAMPLE_TYPES
from net import records
from net.records import Record, RecordError
from net.topology import NODES
from net.transports.endpoints import BENCH, Endpoints
from net.transports.zeromq import Socket, open_socket


class NodeLinks:
    def __init__(self, endpoints: Endpoints) -> None:
        self._context: zmq.Context[Socket] = zmq.Context()
        self._socket = open_socket(self._context, zmq.ROUTER)
        for endpoint in endpoints.listen(BENCH):
            self._socket.bind(endpoint)
        self._timeout_ms = -1
        self._peer_of: dict[str, bytes] = {}
        self._name_of: dict[bytes, str] = {}

    def send(self, name: str, message: Control) -> None:
        if peer := self._peer_of.get(name):
            self._socket.send(peer, zmq.SNDMORE)
            self._socket.send(encode_control(message))

    def command(self, name: str, now_ms: int, command: Record) -> None:
        self.send(name, Obey(now_ms, type(command).__name__, records.pack(command)))

    def receive(self, timeout_ms: int) -> tuple[str, Control] | None:
        """The next message with its node, or None if none came in time or it was no node's."""
        if timeout_ms != self._timeout_ms:
            self._socket.rcvtimeo = self._timeout_ms = timeout_ms
        try:
            peer, encoded, *_ = self._socket.recv_multipart()
            message = decode_control(encoded)
        except (zmq.Again, RecordError):
            return None
        if isinstance(message, Hello) and message.name in NODES:
            self.forget(message.name)
            self._peer_of[message.name], self._name_of[peer] = peer, message.name
        return (self._name_of[peer], message) if peer in self._name_of else None

    def forget(self, name: str) -> None:
        """Nothing more is sent to, or taken from, the process that had this name."""
        if peer := self._peer_of.pop(name, None):
            del self._name_of[peer]

    def close(self) -> None:
        self._context.destroy()


def unpack_samples(name: str, packed: Sequence[bytes]) -> list[Record]:
    return [records.unpack(SAMPLE_TYPES[NODES[name].role], sample) for sample in packed]
