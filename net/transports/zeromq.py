"""Links between processes: each node binds one PULL socket, and has a PUSH socket for each link."""

import os
from collections import Counter, deque
from collections.abc import Callable, Sequence
from typing import Final

import zmq

from net import codec
from net.codec import RecordError
from net.topology import ANY_NODE
from net.transports.endpoints import Endpoints
from net.transports.transport import Packet

Socket = zmq.Socket[bytes]
DONT_WAIT: Final = int(zmq.DONTWAIT)
_RECONNECT_MS: Final = 20
_TCP_RECONNECT_MS: Final = 100
_TCP_PATIENCE_MS: Final = 1000
"""Left alone, TCP retries a peer that has dropped off the network ever more rarely, for minutes."""
_TCP_IDLE_S: Final = 5
_MAX_MESSAGE_BYTES: Final = 64 << 20
"""Generous, as ZeroMQ punishes an excess by hanging up. `net.frames` has the real limit."""
_REALTIME_BACKLOG: Final = 100
_MAX_PACKETS_PER_DRAIN: Final = 1000
_LOST_AFTER_MS: Final = 10_000


def open_socket(context: zmq.Context[Socket], kind: int) -> Socket:
    """A socket that never holds up an exit, and soon redials a peer that has come back."""
    socket = context.socket(kind)
    socket.linger = 0
    socket.reconnect_ivl = _RECONNECT_MS
    socket.maxmsgsize = _MAX_MESSAGE_BYTES
    return socket


def dial(socket: Socket, endpoint: str) -> None:
    """Over TCP, the kernel finds a dead peer. Unlike heartbeats, that spares a paused one."""
    if endpoint.startswith("tcp:"):
        socket.reconnect_ivl = _TCP_RECONNECT_MS
        socket.connect_timeout = socket.tcp_maxrt = _TCP_PATIENCE_MS
    socket.connect(endpoint)


def dial_bench(context: zmq.Context[Socket], endpoint: str, *, queue: bool) -> Socket:
    """The bench knows the process by its routing id, which outlasts a broken connection."""
    socket = open_socket(context, zmq.DEALER)
    socket.routing_id = os.urandom(8).hex().encode()
    socket.immediate = not queue
    dial(socket, endpoint)
    return socket


class ZeroMqTransport:
    """`lossless` is for virtual time, where a packet must wait for its receiver, however long.

    Otherwise a packet is dropped, and counted, when its receiver is absent or far behind: to queue
    it would flood that receiver with the past when it returns.
    """

    def __init__(
        self, context: zmq.Context[Socket], endpoints: Endpoints, name: str, *, lossless: bool
    ) -> None:
        self._context = context
        self._endpoints = endpoints
        self._name = name
        self._lossless = lossless
        self._outlets: dict[str, Socket] = {}
        self._early: dict[str, deque[Packet]] = {sender: deque() for sender in ANY_NODE}
        self._strays: list[bytes] = []
        self._patience_ms = -1
        self._dropped: Counter[str] = Counter()
        """For each receiver, the packets since the last that it took."""
        self.log: Callable[..., None] = lambda event, **fields: None
        """It is told when the dropping begins, and when it ends."""
        self.inlet = open_socket(context, zmq.PULL)
        self._watched = [(self.inlet, int(zmq.POLLIN))]
        self.inlet.rcvhwm = 0 if lossless else _REALTIME_BACKLOG
        self.inlet.tcp_keepalive, self.inlet.tcp_keepalive_idle = 1, _TCP_IDLE_S
        for endpoint in endpoints.listen(name):
            self.inlet.bind(endpoint)

    def connect(self, receiver: str) -> None:
        """Dials `receiver` afresh, and forgets whatever was still waiting for it."""
        if receiver in self._outlets:
            self._outlets[receiver].close()
        outlet = self._outlets[receiver] = open_socket(self._context, zmq.PUSH)
        outlet.sndhwm = 0 if self._lossless else _REALTIME_BACKLOG
        outlet.immediate = not self._lossless
        dial(outlet, self._endpoints.dial(self._name, receiver))

    def send(self, receiver: str, frames: list[bytes]) -> None:
        packed = codec.pack(Packet(self._name, tuple(frames)))
        try:
            self._outlets[receiver].send(packed, DONT_WAIT)
        except zmq.Again:
            if receiver not in self._dropped:
                self.log("receiver lost", receiver=receiver)
            self._dropped[receiver] += 1
        else:
            if dropped := self._dropped.pop(receiver, 0):
                self.log("receiver back", receiver=receiver, dropped_packets=dropped)

    def take(self, senders: Sequence[str]) -> list[bytes]:
        frames: list[bytes] = []
        for sender in senders:
            # If it does not come, its sender was killed from outside before it had left.
            has_come = self.awaits(sender, _LOST_AFTER_MS)
            frames += self._strays
            self._strays.clear()
            if has_come:
                frames += self._early[sender].popleft().frames
        return frames

    def awaits(self, sender: str, patience_ms: int) -> bool:
        """Whether a packet of that sender's is there to take, or comes in that time."""
        while not self._early[sender]:
            if patience_ms != self._patience_ms:
                self.inlet.rcvtimeo = self._patience_ms = patience_ms
            try:
                message = self.inlet.recv()
                packet = codec.unpack(Packet, message)
                self._early[packet.sender].append(packet)
            except zmq.Again:
                return False
            except (RecordError, KeyError):
                self._strays.append(message)  # As in `drain`.
        return True

    def drain(self) -> list[Packet]:
        """What has arrived. What is no packet passes as a frame of nobody's, to be rejected."""
        packets: list[Packet] = []
        while len(packets) < _MAX_PACKETS_PER_DRAIN and zmq.zmq_poll(self._watched, 0):
            message = self.inlet.recv()
            try:
                packets.append(codec.unpack(Packet, message))
            except RecordError:
                packets.append(Packet("", (message,)))
        return packets
