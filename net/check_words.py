"""The two vital check words, one for each CPU, and the plain one of non-vital frames.

The three are CRCs on different polynomials, so an error that escapes one is no likelier to escape
another.
"""

import sys
from collections.abc import Callable
from struct import Struct
from typing import Final
from zlib import crc32

import crcmod

from net.vocabulary import Cpu

WORD_BYTES: Final = 4
_ONES: Final = 0xFFFFFFFF
_pack_one: Final = Struct(">I").pack
_pack_both: Final = Struct(">II").pack


def _crc32(polynomial: int) -> Callable[[bytes], int]:
    # crcmod's initCrc is the catalogue's initial value (all ones) XOR xorOut.
    crc: Callable[[bytes], int] = crcmod.mkCrcFun(polynomial, initCrc=0, rev=True, xorOut=_ONES)
    return crc


_crc_1: Final = _crc32(0x1_1EDC6F41)
"""CRC-32C (Castagnoli): CPU1's word."""
_crc_2: Final = _crc32(0x1_F4ACFB13)
"""CRC-32/AUTOSAR: CPU2's word."""
_CRC_OF: Final = {Cpu.CPU_1: _crc_1, Cpu.CPU_2: _crc_2}


def word_of(cpu: Cpu, data: bytes) -> bytes:
    return _pack_one(_CRC_OF[cpu](data))


def plain_word(data: bytes) -> bytes:
    """CRC-32/ISO-HDLC: guards against transmission errors, and proves nothing about the CPUs."""
    return _pack_one(crc32(data))


def both_words(data: bytes) -> bytes:
    return _pack_both(_crc_1(data), _crc_2(data))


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
