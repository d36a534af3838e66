"""Reads the variants in a frame, and finds those that the world contradicts."""

from collections.abc import Callable, Iterable

from atp_bench.monitor.briefing import Bit
from atp_bench.monitor.evidence.line import Line
from atp_bench.monitor.hazards import Hazard
from net.variant_bits import unpack_bits

IsPermissive = Callable[[Bit], bool]


def by_section(sections: Iterable[tuple[int, bytes]]) -> IsPermissive:
    words = {section: unpack_bits(bits) for section, bits in sections}
    return lambda bit: bool(words.get(bit.section, 0) >> bit.section_index & 1)


def by_cbi(cbi: int, bits: bytes) -> IsPermissive:
    word = unpack_bits(bits)
    return lambda bit: bit.cbi == cbi and bool(word >> bit.cbi_index & 1)


def denied(line: Line, known_ms: int, is_permissive: IsPermissive) -> list[Hazard]:
    """The hazards that have stood since that time, and whose variants are permissive."""
    bits = line.briefing.bits
    return [
        hazard
        for hazard, since_ms in line.hazards.items()
        if since_ms <= known_ms and hazard in bits and is_permissive(bits[hazard])
    ]
