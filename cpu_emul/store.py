"""A ground node's own store: one record under check words, which outlasts a loss of power."""

from typing import Final, TypeVar

from cpu_emul.node import NodeContext
from cpu_emul.storage import Memory
from net.records import Record
from net.sealed_files import SealedFileError, read_sole_record, write_file

R = TypeVar("R", bound=Record)
_TAG: Final = b"GRND"
_FORMAT: Final = 1


class SpoilStore(Record):
    """The command that erases a store, or inverts a bit of it. The node then reads it again."""

    wiped: bool


class Store:
    def __init__(self, memory: Memory, context: NodeContext) -> None:
        self._memory = memory
        self._log = context.log
        self._is_new = context.boot_ms == 0
        self._written: object = None

    def read(self, record_type: type[R]) -> R | None:
        """None if it is missing or damaged."""
        image, record = self._memory.read_memory(), None
        try:
            record = read_sole_record(image, _TAG, _FORMAT, record_type)
        except SealedFileError as error:
            if image or not self._is_new:
                self._log("store unusable", cause=str(error) if image else "it is empty")
        self._written = record
        return record

    def write(self, record: Record) -> None:
        """Only a change is written."""
        if record != self._written:
            self._memory.write_memory(write_file(_TAG, _FORMAT, [record]))
            self._written, self._is_new = record, False

    def spoil(self, command: SpoilStore) -> None:
        image = bytearray(b"" if command.wiped else self._memory.read_memory())
        if image:
            image[len(image) * 2 // 3] ^= 1
        self._memory.write_memory(bytes(image))
