"""The layout of DATA.VES, the data plugs and the site file: records under check words.

    file    tag (4 bytes) | format version u16 | the records' word | both check words | record...
    record  length u32 | the record, as `net.codec` packs it | both check words

Every byte is under check words, so no damage goes unseen, and the error can say where it is.
The records' word is the plain word of them all: it shows sound records from two files, as an
interrupted update leaves them.
"""

import struct
from collections.abc import Sequence
from typing import Final, TypeVar

from net import codec
from net.check_words import WORD_BYTES, plain_word, sealed, unsealed
from net.codec import RecordError
from net.records import Record
from net.stored_records import unpack_stored

R = TypeVar("R", bound=Record)
_HEADER: Final = struct.Struct(">4sH4s")
_LENGTH: Final = struct.Struct(">I")
_WORDS: Final = 2 * WORD_BYTES


class SealedFileError(ValueError):
    """The file is damaged, or is not the kind or version of file expected."""


def write_file(tag: bytes, version: int, contents: Sequence[Record]) -> bytes:
    body = b"".join([seal_record(record) for record in contents])
    return sealed(_HEADER.pack(tag, version, plain_word(body))) + body


def seal_record(record: Record) -> bytes:
    packed = codec.pack(record)
    return sealed(_LENGTH.pack(len(packed)) + packed)


class SealedFile:
    """Reads a file's records in order."""

    def __init__(self, image: bytes, tag: bytes, version: int) -> None:
        self._image = image
        self._offset = _HEADER.size + _WORDS
        header = unsealed(image[: self._offset])
        if header is None or len(header) != _HEADER.size:
            raise SealedFileError("wrong check words in the header")
        found_tag, found_version, self._records_word = _HEADER.unpack(header)
        if found_tag != tag:
            raise SealedFileError("it is another kind of file")
        if found_version != version:
            origin = ", of a later release" if found_version > version else ""
            raise SealedFileError(
                f"it is in format {found_version}{origin}; this release reads format {version}"
            )

    def read(self, record_type: type[R]) -> R:
        start = self._offset
        length = int.from_bytes(self._image[start : start + _LENGTH.size])
        self._offset += _LENGTH.size + length + _WORDS
        place = f"the {record_type.__name__} record at byte {start}"
        content = unsealed(self._image[start : self._offset])
        if content is None or self._offset > len(self._image):
            raise SealedFileError(f"wrong check words in {place}")
        try:
            return unpack_stored(record_type, content[_LENGTH.size :])
        except RecordError as error:
            raise SealedFileError(f"{place}: {error}") from error

    def finish(self) -> None:
        if self._offset != len(self._image):
            raise SealedFileError(f"unexpected content from byte {self._offset}")
        if plain_word(self._image[_HEADER.size + _WORDS :]) != self._records_word:
            raise SealedFileError("its records are not those that it was written with")


def read_sole_record(image: bytes, tag: bytes, version: int, record_type: type[R]) -> R:
    """The content of a file of one record. Raises SealedFileError."""
    file = SealedFile(image, tag, version)
    record = file.read(record_type)
    file.finish()
    return record
