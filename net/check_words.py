"""The two vital check words, one for each CPU, and the plain one of non-vital frames.

The three are CRCs on different polynomials, so an error that escapes one is no likelier to escape
another.
"""

import sys
import zlib
from collections.abc import Callable
from typing import Final

import crcmod

from net.vocabulary import Cpu

WORD_BYTES: Final = 4
_ONES: Final = 0xFFFFFFFF


def _crc32(polynomial: int) -> Callable[[bytes], bytes]:
    # crcmod's initCrc is the catalogue's initial value (all ones) XOR xorOut.
    crc: Callable[[bytes], int] = crcmod.mkCrcFun(polynomial, initCrc=0, rev=True, xorOut=_ONES)
    return lambda data: crc(data).to_bytes(WORD_BYTES)


check_word_1: Final = _crc32(0x1_1EDC6F41)
"""CRC-32C (Castagnoli): CPU1's word."""
check_word_2: Final = _crc32(0x1_F4ACFB13)
"""CRC-32/AUTOSAR: CPU2's word."""

CHECK_WORD_OF: Final = {Cpu.CPU_1: check_word_1, Cpu.CPU_2: check_word_2}


def plain_word(data: bytes) -> bytes:
    """CRC-32/ISO-HDLC: guards against transmission errors, and proves nothing about the CPUs."""
    return zlib.crc32(data).to_bytes(WORD_BYTES)


def both_words(data: bytes) -> bytes:
    return check_word_1(data) + check_word_2(data)


def sealed(data: bytes) -> bytes:
    """`data` followed by both check words."""
    return data + both_words(data)


def unsealed(sealed_data: bytes) -> bytes | None:
    """What `sealed` was given, or None if it is empty or either check word is wrong."""
    data = sealed_data[: -2 * WORD_BYTES]
    return data if data and sealed_data[-2 * WORD_BYTES :] == both_words(data) else None


def is_accelerated() -> bool:
    """Whether crcmod has its C extension. Without it, it is silently 40 times slower."""
    return bool(sys.modules["crcmod.crcmod"]._usingExtension)
