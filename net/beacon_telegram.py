"""A beacon's message as the VPB latches it.

    id u32 | variants u16 | default message u8 | ATCkey u16 | both check words | available u8

The beacon reader mixes in the ATCkey that it was last given, which dates the telegram. The last
flag, that variants are available, is outside the check words.
"""

import struct
from typing import Final

from net.check_words import sealed, unsealed
from net.records import Record, values_of

ATC_KEY_MODULUS: Final = 1 << 16
NO_ATC_KEY: Final = 0
"""What the reader holds at power-up. The ATP never issues it."""
_LAYOUT: Final = struct.Struct(">IH?H")


class BeaconTelegram(Record):
    beacon_id: int
    variants: int
    default_message: bool
    atc_key: int
    variants_available: bool


def fits_a_telegram(beacon_id: int, variants: int) -> bool:
    return 0 <= beacon_id < 1 << 32 and 0 <= variants < 1 << 16


def write_telegram(telegram: BeaconTelegram) -> bytes:
    *covered, variants_available = values_of(telegram)
    return sealed(_LAYOUT.pack(*covered)) + bytes([variants_available])


def read_telegram(content: bytes) -> BeaconTelegram | None:
    """None if its length or a check word is wrong."""
    covered = unsealed(content[:-1])
    if covered is None or len(covered) != _LAYOUT.size:
        return None
    beacon_id, variants, default_message, atc_key = _LAYOUT.unpack(covered)
    return BeaconTelegram(beacon_id, variants, default_message, atc_key, content[-1] == 1)
