"""A CPU's journal: all that went into it and came out of it, so that it can be run again alone.

Each page rides to the bench on the CPU's next sample, so it costs no message of its own.
"""

from collections.abc import Sequence
from typing import cast

from cpu_emul.cpu.node import CpuNode
from cpu_emul.cpu.sample import CpuSample
from cpu_emul.node import Node, NodeContext, Outgoing, RunOptions
from cpu_emul.storage import Storage
from net import codec
from net.records import Record, replace


class Command(Record):
    type_name: str
    packed: bytes


class Entry(Record):
    """One call of the CPU: a command if there is one, or else a step."""

    now_ms: int
    command: Command | None
    received: tuple[bytes, ...]
    read: tuple[bytes, ...]
    """What each read of its storage gave, in order."""
    sent: tuple[Outgoing, ...]
    stored: tuple[bytes, ...]
    wake_ms: int


class PowerUp(Record):
    options: RunOptions
    boot_ms: int
    read: tuple[bytes, ...]


class Page(Record):
    number: int
    """From 0 at each power-up, so that a lost page shows."""
    power_up: PowerUp | None
    entries: tuple[Entry, ...]


class _WatchedStorage:
    def __init__(self, storage: Storage) -> None:
        self._storage = storage
        self.read: tuple[bytes, ...] = ()
        self.stored: tuple[bytes, ...] = ()

    def read_plug(self) -> bytes:
        return self._noted(self._storage.read_plug())

    def read_vital_data(self) -> bytes:
        return self._noted(self._storage.read_vital_data())

    def read_memory(self) -> bytes:
        return self._noted(self._storage.read_memory())

    def write_memory(self, content: bytes) -> None:
        self._storage.write_memory(content)
        self.stored += (content,)

    def _noted(self, content: bytes) -> bytes:
        self.read += (content,)
        return content


class JournalledCpu(Node):
    """A CPU that keeps a journal, and is otherwise the same."""

    COMMANDS = CpuNode.COMMANDS

    def __init__(self, context: NodeContext, storage: Storage) -> None:
        super().__init__(context)
        self._storage = _WatchedStorage(storage)
        self._cpu = CpuNode(context, self._storage)
        self._power_up: PowerUp | None = PowerUp(
            context.options, context.boot_ms, self._storage.read
        )
        self._storage.read = ()
        self._pages = 0
        self._entries: list[Entry] = []
        self.wake_ms = self._cpu.wake_ms

    def step(self, now_ms: int, frames: Sequence[bytes]) -> list[Outgoing]:
        sent = self._cpu.step(now_ms, frames)
        self._enter(now_ms, None, frames, sent)
        if samples := self._cpu.samples:
            first = replace(cast(CpuSample, samples[0]), journal=self._turn_page())
            self.samples += (first, *samples[1:])
            samples.clear()
        return sent

    def obey(self, now_ms: int, command: Record) -> None:
        self._cpu.obey(now_ms, command)
        self._enter(now_ms, Command(type(command).__name__, codec.pack(command)), (), ())

    def _enter(
        self,
        now_ms: int,
        command: Command | None,
        received: Sequence[bytes],
        sent: Sequence[Outgoing],
    ) -> None:
        storage = self._storage
        self.wake_ms = wake_ms = self._cpu.wake_ms
        self._entries.append(
            Entry(
                now_ms, command, tuple(received), storage.read, tuple(sent), storage.stored, wake_ms
            )
        )
        storage.read = storage.stored = ()

    def _turn_page(self) -> bytes:
        page = Page(self._pages, self._power_up, tuple(self._entries))
        self._pages += 1
        self._power_up = None
        self._entries.clear()
        return codec.pack(page)
