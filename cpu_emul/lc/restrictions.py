"""The temporary speed restrictions in force."""

from collections.abc import Collection, Sequence

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.track_map import TrackMap
from cpu_emul.lc.sample import RestrictedStretch
from net.messages.desk import SpeedOrder
from net.messages.ground import Tsr
from net.vocabulary import HALF_METRE_MM


class Restrictions:
    def __init__(self, track_map: TrackMap) -> None:
        self._blocks = track_map.blocks
        self._sent: dict[SpeedOrder, bool] = {}

    def follow(self, orders: Sequence[SpeedOrder]) -> None:
        self._sent = {
            order: self._sent.get(order, False) for order in orders if order.block in self._blocks
        }

    def send(self, zcs: Collection[int]) -> tuple[Tsr, ...]:
        """The TSR part of an answer that covers these areas."""
        by_block: dict[int, list[SpeedOrder]] = {}
        for order in self._sent:
            if self._blocks[order.block].zc in zcs:
                self._sent[order] = True
                by_block.setdefault(order.block, []).append(order)
        return tuple(_merged(parts) for parts in by_block.values())

    def stretches(self) -> tuple[RestrictedStretch, ...]:
        return tuple(
            RestrictedStretch(
                tsr.block, tsr.low_mm / 1000, tsr.high_mm / 1000, float(tsr.speed_kmh), sent
            )
            for tsr, sent in self._sent.items()
        )


def _merged(parts: list[SpeedOrder]) -> Tsr:
    """The ATP keeps one TSR a block, so several become the lowest speed over their whole reach."""
    return Tsr(
        speed_kmh=min(part.speed_kmh for part in parts),
        blocks=(parts[0].block,),
        start_half_m=min(part.low_mm for part in parts) // HALF_METRE_MM,
        end_half_m=ceil_div(max(part.high_mm for part in parts), HALF_METRE_MM),
    )
