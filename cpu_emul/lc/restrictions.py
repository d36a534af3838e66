"""The temporary speed restrictions in force."""

from collections.abc import Collection
from dataclasses import dataclass

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Block
from cpu_emul.lc.commands import Restriction
from cpu_emul.lc.sample import RestrictedStretch
from net.messages.ground import Tsr
from net.vocabulary import HALF_METRE_MM


@dataclass(slots=True)
class _Part:
    """What one restriction covers of one block."""

    block: Block
    low_mm: int
    high_mm: int
    speed_kmh: int
    sent: bool = False


class Restrictions:
    def __init__(self, track_map: TrackMap) -> None:
        self._track_map = track_map
        self._parts: dict[Restriction, list[_Part]] = {}

    def impose(self, restriction: Restriction) -> None:
        parts = []
        for block in self._track_map.blocks.values():
            low_mm = max(restriction.low_mm - block.chainage_mm, 0)
            high_mm = min(restriction.high_mm - block.chainage_mm, block.length_mm)
            if low_mm < high_mm:
                parts.append(_Part(block, low_mm, high_mm, restriction.speed_kmh))
        self._parts.setdefault(restriction, parts)

    def lift(self, restriction: Restriction) -> None:
        self._parts.pop(restriction, None)

    def lift_between(self, low_mm: int, high_mm: int) -> None:
        for restriction in list(self._parts):
            if restriction.low_mm < high_mm and low_mm < restriction.high_mm:
                self.lift(restriction)

    def send(self, zcs: Collection[int]) -> tuple[Tsr, ...]:
        """The TSR part of an answer that covers these areas."""
        by_block: dict[int, list[_Part]] = {}
        for part in self._all_parts():
            if part.block.zc in zcs:
                part.sent = True
                by_block.setdefault(part.block.id, []).append(part)
        return tuple(_merged(parts) for parts in by_block.values())

    def stretches(self) -> tuple[RestrictedStretch, ...]:
        return tuple(
            RestrictedStretch(
                part.block.id, part.low_mm / 1000, part.high_mm / 1000, part.speed_kmh, part.sent
            )
            for part in self._all_parts()
        )

    def _all_parts(self) -> list[_Part]:
        return [part for parts in self._parts.values() for part in parts]


def _merged(parts: list[_Part]) -> Tsr:
    """The ATP keeps one TSR a block, so several become the lowest speed over their whole reach."""
    return Tsr(
        speed_kmh=min(part.speed_kmh for part in parts),
        blocks=(parts[0].block.id,),
        start_half_m=min(part.low_mm for part in parts) // HALF_METRE_MM,
        end_half_m=ceil_div(max(part.high_mm for part in parts), HALF_METRE_MM),
    )
