"""Variants as they travel: variant n is bit n, little-endian.

Those past the last byte are restrictive.
"""


def pack_bits(bits: int) -> bytes:
    return bits.to_bytes(bits.bit_length() // 8 + 1, "little")


def unpack_bits(packed: bytes) -> int:
    return int.from_bytes(packed, "little")
