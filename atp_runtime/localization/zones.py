"""Which zones the train's envelope touches, and which contain it."""

from typing import Final

from atp_runtime.data.offline import ZONE_INPUT_COUNT
from atp_runtime.data.track_map import Path, Span
from atp_runtime.data.track_objects import Zone, ZoneKind

_ALL_ZONE_INPUTS: Final = (1 << ZONE_INPUT_COUNT) - 1


def zones_touched(path: Path, kind: ZoneKind) -> list[Zone]:
    """A zone that spans blocks appears once for each."""
    return [
        zone
        for span in path.spans
        for zone in span.block.zones
        if zone.kind is kind and zone.low_mm <= span.high_mm and span.low_mm <= zone.high_mm
    ]


def lies_within(path: Path, zone: Zone) -> bool:
    return all(span.low_mm == span.high_mm or _is_covered(span, zone) for span in path.spans)


def _is_covered(span: Span, zone: Zone) -> bool:
    return any(
        part.low_mm <= span.low_mm and span.high_mm <= part.high_mm
        for part in span.block.zones
        if part.kind is zone.kind and part.id == zone.id
    )


def zone_inputs(path: Path) -> tuple[int, int]:
    """The vital zones that wholly contain the train, and those that it is clear of, as bits."""
    inside, clear = 0, _ALL_ZONE_INPUTS
    for zone in zones_touched(path, ZoneKind.VITAL):
        bit = 1 << zone.id - 1
        clear &= ~bit
        if lies_within(path, zone):
            inside |= bit
    return inside, clear
