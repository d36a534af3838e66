"""What a node holds through a loss of power: a small writable store, and a CPU's two images."""

from pathlib import Path
from typing import Protocol

from cpu_emul.site import PLUG_FILE, VITAL_DATA_FILE


class Memory(Protocol):
    def read_memory(self) -> bytes: ...

    def write_memory(self, content: bytes) -> None: ...


class Storage(Memory, Protocol):
    def read_plug(self) -> bytes: ...

    def read_vital_data(self) -> bytes: ...


class FolderStorage:
    """A node's folder in a run's copy of the build. A missing file reads as an empty one."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self._memory = folder / "MEMORY.BIN"

    def read_plug(self) -> bytes:
        return _read(self._folder / PLUG_FILE)

    def read_vital_data(self) -> bytes:
        return _read(self._folder / VITAL_DATA_FILE)

    def read_memory(self) -> bytes:
        return _read(self._memory)

    def write_memory(self, content: bytes) -> None:
        """A kill at any moment leaves the old content or the new, whole.

        The host outlives the kill, so there is no `fsync`: on a busy disk it would halt the node.
        """
        self._folder.mkdir(exist_ok=True)
        draft = self._memory.with_suffix(".NEW")
        draft.write_bytes(content)
        draft.replace(self._memory)


def _read(path: Path) -> bytes:
    try:
        return path.read_bytes()
    except FileNotFoundError:
        return b""
