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
from collections.abc import Collection
from enum import StrEnum
from typing import Final, TypeVar

from net.addresses import equipment_of
from net.catalogue import KIND_OF_CODE, KIND_OF_TYPE
from net.check_words import WORD_BYTES, both_words, plain_word, word_of
from net.codec import RecordError, unpack
from net.messages.kind import Kind
from net.records import Record, packer
from net.vocabulary import Cpu

T = TypeVar("T")
PROTOCOL_VERSION: Final = 1
MAX_FRAME_BYTES: Final = 65_536
_HEADER: Final = struct.Struct(">BBHH")
_pack_header: Final = _HEADER.pack
_HEADER_BYTES: Final = 6
_MIN_FRAME_BYTES: Final = _HEADER_BYTES + 1 + WORD_BYTES
_KEPT_RESULTS: Final = 128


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


_HEADERS: Final[dict[bytes, Header]] = {}
_OPENED: Final[dict[bytes, Envelope]] = {}
"""Recent results. Equal bytes always give the same, and in `sim` most frames are opened twice."""


def encode(source: int, destination: int, message: Record) -> bytes:
    kind = KIND_OF_TYPE[type(message)]
    content = _pack_header(PROTOCOL_VERSION, kind.code, source, destination) + packer(message)
    return content + (both_words(content) if kind.vital else plain_word(content))


def decode(frame: bytes) -> Envelope:
    envelope = _OPENED.get(frame)
    if envelope is None:
        header = read_header(frame)
        vital = header.kind.vital
        content = frame[: -2 * WORD_BYTES if vital else -WORD_BYTES]
        if not frame.endswith(both_words(content) if vital else plain_word(content)):
            raise FrameError(Rejection.CHECK_WORD)
        envelope = _kept(_OPENED, frame, _open(header, content))
    return envelope


def encode_half(cpu: Cpu, source: int, destination: int, message: Record) -> bytes:
    code = KIND_OF_TYPE[type(message)].code
    content = _pack_header(PROTOCOL_VERSION, code, source, destination) + packer(message)
    return content + word_of(cpu, content)


def decode_half(cpu: Cpu, half: bytes) -> Envelope:
    header, content = read_header(half), half[:-WORD_BYTES]
    if not half.endswith(word_of(cpu, content)):
        raise FrameError(Rejection.CHECK_WORD)
    return _open(header, content)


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
    packed = frame[:_HEADER_BYTES]
    return _HEADERS.get(packed) or _parse_header(packed)


def _parse_header(packed: bytes) -> Header:
    version, code, source, destination = _HEADER.unpack(packed)
    if version != PROTOCOL_VERSION:
        raise FrameError(Rejection.VERSION)
    kind = KIND_OF_CODE.get(code)
    if kind is None:
        raise FrameError(Rejection.KIND)
    return _kept(_HEADERS, packed, Header(kind, source, destination))


def _open(header: Header, content: bytes) -> Envelope:
    if equipment_of(header.source) != header.kind.sender:
        raise FrameError(Rejection.SOURCE)
    try:
        message = unpack(header.kind.message_type, content[_HEADER_BYTES:])
    except RecordError as error:
        raise FrameError(Rejection.CONTENT) from error
    return Envelope(header.source, header.destination, message)


def _kept(results: dict[bytes, T], given: bytes, result: T) -> T:
    if len(results) >= _KEPT_RESULTS:
        results.clear()
    results[given] = result
    return result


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
