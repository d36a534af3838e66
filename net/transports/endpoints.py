"""Where each process listens."""

from pathlib import Path
from typing import Final, Protocol

from net.records import Record

BENCH: Final = "bench"
LAUNCHER: Final = "launcher"
"""The bench again, as the nodes' supervisors call it."""


class Endpoints(Protocol):
    """A name is a node's, BENCH or LAUNCHER."""

    def listen(self, name: str) -> list[str]:
        """The ZeroMQ endpoints that `name` binds."""

    def dial(self, sender: str, receiver: str) -> str:
        """The one by which `sender` reaches `receiver`."""


class SocketFolder(Record):
    """Unix sockets in a folder that belongs to one run. Their paths have at most 107 characters."""

    folder: Path

    def listen(self, name: str) -> list[str]:
        return [self._endpoint(name)]

    def dial(self, sender: str, receiver: str) -> str:
        return self._endpoint(receiver)

    def _endpoint(self, name: str) -> str:
        return f"ipc://{self.folder / name}"
