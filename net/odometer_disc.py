"""The odometer's coded disc, which the VPB reads and the ATP predicts."""

from typing import Final

COGS_PER_TURN: Final = 100
CODE_BITS: Final = 8

C4_ARRAY: Final = tuple(
    int(bit)
    for bit in "11001010011011110001111011100010000111111011010111"
    "10101101000100111011000000110001010001110010010111"
)
"""The code track, 1 where it conducts. No eight bits in a row occur twice, or are all alike."""

CODE_AT_COG: Final = bytes(
    sum(C4_ARRAY[cog - age] << (CODE_BITS - 1 - age) for age in range(CODE_BITS))
    for cog in range(COGS_PER_TURN)
)
"""What the shift register holds at each cog.

A rising count shifts it right and brings in the highest bit. A falling count shifts it left and
brings in the lowest. So its content depends on the cog alone, and not on the way there.
"""

COG_OF_CODE: Final = {code: cog for cog, code in enumerate(CODE_AT_COG)}
