"""One CPU from one power-up, run again on what its journal says that it was given."""

from collections import deque
from collections.abc import Iterator

from atp_bench.replay.differences import Mismatch, in_frames
from cpu_emul.cpu.journal import Command, Entry, Page, PowerUp
from cpu_emul.cpu.node import CpuNode
from cpu_emul.node import NodeContext, Outgoing
from cpu_emul.sample import Sample
from net import codec
from net.records import Record
from net.topology import ANY_NODE


class _RecordedStorage:
    """A read that the journal does not have finds nothing, as with a missing file."""

    def __init__(self, read: tuple[bytes, ...]) -> None:
        self.unread = deque(read)
        self.stored: list[bytes] = []

    def read_memory(self) -> bytes:
        return self.unread.popleft() if self.unread else b""

    read_plug = read_vital_data = read_memory

    def write_memory(self, content: bytes) -> None:
        self.stored.append(content)


class Rerun:
    def __init__(self, name: str, power_up: PowerUp) -> None:
        self.next_page = 0
        self._storage = _RecordedStorage(power_up.read)
        context = NodeContext(ANY_NODE[name], power_up.options, power_up.boot_ms, _no_log)
        self._cpu = CpuNode(context, self._storage)

    def play(self, page: Page) -> list[Mismatch]:
        """Raises RecordError for a command that this release does not have."""
        self.next_page += 1
        unrecorded = [Mismatch("samples", 0, len(self._cpu.samples))] if self._cpu.samples else []
        return unrecorded + [each for entry in page.entries for each in self._call(entry)]

    def take_sample(self) -> Sample | None:
        return self._cpu.samples.pop(0) if self._cpu.samples else None

    def _call(self, entry: Entry) -> Iterator[Mismatch]:
        cpu, storage = self._cpu, self._storage
        storage.unread, storage.stored = deque(entry.read), []
        sent: list[Outgoing] = []
        if entry.command is None:
            sent = cpu.step(entry.now_ms, entry.received)
        else:
            cpu.obey(entry.now_ms, _command(entry.command))
        yield from in_frames(entry.sent, sent)
        if tuple(storage.stored) != entry.stored:
            before, after = (b"".join(each).hex() for each in (entry.stored, storage.stored))
            yield Mismatch("stored memory", before, after)
        if cpu.wake_ms != entry.wake_ms:
            yield Mismatch("next deadline", entry.wake_ms, cpu.wake_ms)


def _command(command: Command) -> Record:
    for command_type in CpuNode.COMMANDS:
        if command_type.__name__ == command.type_name:
            return codec.unpack(command_type, command.packed)
    raise codec.RecordError("an unknown command")


def _no_log(event: str, /, **fields: object) -> None:
    """The run's own logs have it all."""
