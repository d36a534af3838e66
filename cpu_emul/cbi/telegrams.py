"""The permissive variants, as bits for the ZC, for the radio and for the beacons."""

from collections import defaultdict
from collections.abc import Collection, Mapping

from atp_runtime.data.track_objects import BlockModeData, Variant
from net.variant_bits import pack_bits


def section_bits(permissive: Collection[Variant]) -> tuple[tuple[int, bytes], ...]:
    sections: dict[int, int] = defaultdict(int)
    for variant in permissive:
        sections[variant.section] |= 1 << variant.section_index
    return tuple((section, pack_bits(bits)) for section, bits in sorted(sections.items()))


def radio_bits(permissive: Collection[Variant], cbi: int) -> bytes:
    return pack_bits(sum({1 << variant.cbi_index for variant in permissive if variant.cbi == cbi}))


def beacon_bits(
    permissive: Collection[Variant], beacons: Mapping[int, BlockModeData]
) -> tuple[tuple[int, int], ...]:
    return tuple(
        (beacon, sum((each.variant in permissive) << bit for bit, each in enumerate(data.variants)))
        for beacon, data in beacons.items()
    )
