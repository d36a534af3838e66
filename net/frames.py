"""Messages as bytes on a link.

    frame       header | body | both check words, or the plain word if the kind is not vital
    half frame  header | body | one CPU's check word
    header      protocol version u8 | kind u8 | source u16 | destination u16, big-endian
    body        the message, as `net.codec` packs it

The check words cover header and body. A CPU never makes a whole vital frame: it signs a half, and
`merge_halves` joins it with its twin's.
"""

import struct
from collections import Counter
from collections.abc import Callable, Collection
from enum import StrEnum
from functools import lru_cache
from typing import Final

from net import codec
from net.addresses import equipment_of
from net.catalogue import KIND_OF_CODE, KIND_OF_TYPE
from net.check_words import CHECK_WORD_OF, WORD_BYTES, both_words, plain_word
from net.codec import RecordError
from net.messages.kind import Kind
from net.records import Record
from net.vocabulary import Cpu

PROTOCOL_VERSION: Final = 1
MAX_FRAME_BYTES: Final = 65_536
_HEADER: Final = struct.Struct(">BBHH")
_HEADER_BYTES: Final = _HEADER.size
_MIN_FRAME_BYTES: Final = _HEADER_BYTES + 1 + WORD_BYTES


class Rejection(StrEnum):
    """Why a receiver refused a frame."""

    LENGTH = "length"
    VERSION = "version"
    KIND = "kind"
    CHECK_WORD = "check_word"
    SOURCE = "source"
    DESTINATION = "destination"
    CONTENT = "content"
    SEQUENCE = "sequence"
    """Repeated, or overtaken by a later one."""
    AGE = "age"
    """Its echo of the receiver's loop hour is too old, or lies in the future."""
    SIGNATURE = "signature"
    """Trace or Dt is not what the receiver predicted."""
    UNSHARED = "unshared"
    """Only one of a core's two CPUs received it."""
    OVERFLOW = "overflow"
    """More came in one cycle than the receiver can hold."""


class FrameError(Exception):
    """A peer's frame is bad. Our own misuse raises something else."""

    def __init__(self, rejection: Rejection) -> None:
        super().__init__(rejection)
        self.rejection = rejection


class Header(Record):
    kind: Kind
    source: int
    destination: int


class Envelope(Record):
    """A message whose frame was sound."""

    source: int
    destination: int
    message: Record


def encode(source: int, destination: int, message: Record) -> bytes:
    kind = KIND_OF_TYPE[type(message)]
    content = _content(kind, source, destination, message)
    return content + (both_words(content) if kind.vital else plain_word(content))


def decode(frame: bytes) -> Envelope:
    header = read_header(frame)
    if header.kind.vital:
        return _open(frame, header, both_words, 2 * WORD_BYTES)
    return _open(frame, header, plain_word, WORD_BYTES)


def encode_half(cpu: Cpu, source: int, destination: int, message: Record) -> bytes:
    content = _content(KIND_OF_TYPE[type(message)], source, destination, message)
    return content + CHECK_WORD_OF[cpu](content)


def decode_half(cpu: Cpu, half: bytes) -> Envelope:
    return _open(half, read_header(half), CHECK_WORD_OF[cpu], WORD_BYTES)


def merge_halves(cpu: Cpu, own: bytes, twin: bytes) -> bytes:
    """A frame with the values of `cpu`, check word 1 from CPU1 and check word 2 from CPU2.

    If the CPUs' values differed, one word does not fit and the receiver rejects the frame.
    """
    first, second = (own, twin) if cpu is Cpu.CPU_1 else (twin, own)
    return own[:-WORD_BYTES] + first[-WORD_BYTES:] + second[-WORD_BYTES:]


def header_bytes(frame: bytes) -> bytes:
    return frame[:_HEADER_BYTES]


def read_header(frame: bytes) -> Header:
    """The header, not yet proven by the check words: enough to relay a frame, and no more."""
    if not _MIN_FRAME_BYTES <= len(frame) <= MAX_FRAME_BYTES:
        raise FrameError(Rejection.LENGTH)
    return _parsed_header(frame[:_HEADER_BYTES])


@lru_cache(maxsize=1024)
def _parsed_header(header: bytes) -> Header:
    version, code, source, destination = _HEADER.unpack(header)
    if version != PROTOCOL_VERSION:
        raise FrameError(Rejection.VERSION)
    kind = KIND_OF_CODE.get(code)
    if kind is None:
        raise FrameError(Rejection.KIND)
    return Header(kind, source, destination)


def _content(kind: Kind, source: int, destination: int, message: Record) -> bytes:
    return _HEADER.pack(PROTOCOL_VERSION, kind.code, source, destination) + codec.pack(message)


def _open(frame: bytes, header: Header, words: Callable[[bytes], bytes], size: int) -> Envelope:
    kind, source, destination = header.kind, header.source, header.destination
    content = frame[:-size]
    if frame[-size:] != words(content):
        raise FrameError(Rejection.CHECK_WORD)
    if equipment_of(source) != kind.sender:
        raise FrameError(Rejection.SOURCE)
    try:
        message = codec.unpack(kind.message_type, content[_HEADER_BYTES:])
    except RecordError as error:
        raise FrameError(Rejection.CONTENT) from error
    return Envelope(source, destination, message)


class Receiver:
    """Opens the frames meant for some addresses, and counts those that are refused."""

    def __init__(self, addresses: Collection[int]) -> None:
        self._addresses = frozenset(addresses)
        self.rejections: Counter[Rejection] = Counter()
        self.rejected_frames = 0

    def readdress(self, addresses: Collection[int]) -> None:
        """Takes other addresses from now on, and keeps its counts."""
        self._addresses = frozenset(addresses)

    def open(self, frame: bytes) -> Envelope | None:
        try:
            envelope = decode(frame)
        except FrameError as error:
            self.reject(error.rejection)
            return None
        if envelope.destination not in self._addresses:
            self.reject(Rejection.DESTINATION)
            return None
        return envelope

    def open_all(self, frames: Collection[bytes]) -> list[Envelope]:
        return [envelope for frame in frames if (envelope := self.open(frame)) is not None]

    def reject(self, rejection: Rejection) -> None:
        """Counts a refusal, also one that the caller decided on after opening the frame."""
        self.rejections[rejection] += 1
        self.rejected_frames += 1
