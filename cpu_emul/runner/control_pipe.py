"""The control channel in lockstep: a pair of sockets, one of which is the node's standard input.

Over ZeroMQ each message would wake two more threads, and every barrier would wait for them.
"""

from contextlib import suppress
from socket import socket
from typing import Final

from cpu_emul.runner.control import Control, decode_control, encode_control

_LENGTH_BYTES: Final = 4


class ControlPipe:
    """Either end. Each message follows its length."""

    def __init__(self, end: socket) -> None:
        self._socket = end
        self._reader = end.makefile("rb")

    def send(self, message: Control) -> None:
        """If the other end is gone, the next `receive` shows it."""
        encoded = encode_control(message)
        with suppress(ConnectionError):
            self._socket.sendall(len(encoded).to_bytes(_LENGTH_BYTES, "big") + encoded)

    def receive(self) -> Control:
        """Raises EOFError if the other end is gone, or the socket's TimeoutError."""
        return decode_control(self._read(int.from_bytes(self._read(_LENGTH_BYTES), "big")))

    def close(self) -> None:
        self._reader.close()
        self._socket.close()

    def _read(self, count: int) -> bytes:
        try:
            content = self._reader.read(count)
        except ConnectionError as error:
            raise EOFError from error
        if len(content) < count:
            raise EOFError
        return content
