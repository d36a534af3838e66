"""The bench's end of the control channel in real time, to every node's process."""

from collections.abc import Sequence
from typing import Final

import zmq

from atp_bench.errors import BenchError
from cpu_emul.runner.control import Control, Hello, Obey, decode_control, encode_control
from cpu_emul.sample import Sample
from cpu_emul.samples import SAMPLE_TYPES
from net import codec
from net.codec import RecordError
from net.records import Record
from net.stored_records import unpack_stored
from net.topology import ANY_NODE
from net.transports.endpoints import BENCH, Endpoints
from net.transports.zeromq import Socket, open_socket

_MORE: Final = int(zmq.SNDMORE)


def listen(context: zmq.Context[Socket], endpoints: Endpoints, name: str) -> Socket:
    """A socket on which a caller that redials is still the same caller."""
    socket = open_socket(context, zmq.ROUTER)
    socket.router_handover = True
    for endpoint in endpoints.listen(name):
        try:
            socket.bind(endpoint)
        except zmq.ZMQError as error:
            context.destroy()
            raise BenchError(f"cannot listen at {endpoint}: {error}") from error
    return socket


class NodeLinks:
    def __init__(self, endpoints: Endpoints) -> None:
        self._context: zmq.Context[Socket] = zmq.Context()
        self._socket = listen(self._context, endpoints, BENCH)
        self._timeout_ms = -1
        self._peer_of: dict[str, bytes] = {}
        self._name_of: dict[bytes, str] = {}

    def send(self, name: str, message: Control) -> None:
        if peer := self._peer_of.get(name):
            self._socket.send(peer, _MORE)
            self._socket.send(encode_control(message))

    def command(self, name: str, now_ms: int, command: Record) -> None:
        self.send(name, obey_message(now_ms, command))

    def receive(self, timeout_ms: int) -> tuple[str, Control] | None:
        """The next message with its node, or None if none came in time or it was no node's."""
        if timeout_ms != self._timeout_ms:
            self._socket.rcvtimeo = self._timeout_ms = timeout_ms
        try:
            peer = self._socket.recv()
            while peer not in self._name_of and not self._socket.rcvmore:
                peer = self._socket.recv()  # That was a spare part of the message before.
            message = decode_control(self._socket.recv())
        except (zmq.Again, RecordError):
            return None
        if isinstance(message, Hello) and message.name in ANY_NODE:
            self.forget(message.name)
            self._peer_of[message.name], self._name_of[peer] = peer, message.name
        return (self._name_of[peer], message) if peer in self._name_of else None

    def forget(self, name: str) -> None:
        """Nothing more is sent to, or taken from, the process that had this name."""
        if peer := self._peer_of.pop(name, None):
            del self._name_of[peer]

    def close(self) -> None:
        self._context.destroy()


def obey_message(now_ms: int, command: Record) -> Obey:
    return Obey(now_ms, type(command).__name__, codec.pack(command))


def unpack_samples(name: str, packed: Sequence[bytes]) -> list[Sample]:
    """An outside program may follow an earlier release, and leave out the fields added since."""
    try:
        return [unpack_stored(SAMPLE_TYPES[ANY_NODE[name].role], sample) for sample in packed]
    except RecordError as error:
        raise BenchError(f"{name} showed the bench a bad sample: {error}") from error
