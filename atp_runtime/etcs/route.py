"""Lays the track map along ETCS's one axis, from the train's tail to the end of its authority."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Final

from atp_runtime.authority.result import VariantStates
from atp_runtime.data.track_map import Path, Span
from atp_runtime.data.track_objects import Beacon, ZoneKind
from atp_runtime.data.vital_data import VitalData
from atp_runtime.etcs.orders import Order
from atp_runtime.etcs.steps import Stretch
from atp_runtime.etcs.system_data import GRAVITY_M_S2, ROTATING_MASS_MAX
from atp_runtime.etcs.track import Link, MovementAuthority, Track, TrackMessage
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import TrainEnvelope
from net.messages.rbc import BlockPart, OrderKind, RbcOrder
from net.records import Record, replace
from net.vocabulary import Direction

_ZONES_THAT_CLOSE: Final = (ZoneKind.PSD, ZoneKind.PROTECTION)
_PLACELESS: Final = (OrderKind.UNCONDITIONAL_STOP, OrderKind.REVOCATION)


class Way(Record):
    """All that a description of the track depends on, in a form that is quick to compare."""

    blocks: tuple[tuple[int, Direction, int], ...]
    """Each with the position of its abscissa 0."""
    authority: MovementAuthority
    restrictions: tuple[Stretch, ...]
    on_sight: tuple[Stretch, ...]


class Route:
    def __init__(self, data: VitalData) -> None:
        self._map = data.track_map
        self._reaction = data.settings.etcs.linking_reaction
        self._beacons_in: dict[int, list[Beacon]] = defaultdict(list)
        for beacon in data.track_map.beacons.values():
            self._beacons_in[beacon.block].append(beacon)
        self._spans: list[Span] = []
        """Their distances are positions on the axis."""
        self.front_max_mm = 0
        """As localization has it."""
        self.end_mm = 0

    def follow(
        self, envelope: TrainEnvelope, ahead_mm: int, variants: VariantStates, front_mm: int
    ) -> bool:
        """Lays the route up to `ahead_mm` from the minimum front.

        Returns whether the axis is still the same; if not, it is laid anew from `front_mm`.
        """
        under_mm = envelope.path.length_mm
        reach_mm = under_mm - envelope.uncertainty_mm + ahead_mm
        path = self._map.walk(envelope.rear_min.reversed(), reach_mm, variants.is_permissive)
        known_mm = self._origin_mm(path)
        origin_mm = front_mm - under_mm if known_mm is None else known_mm
        self._spans = [replace(span, zero_at_mm=span.zero_at_mm + origin_mm) for span in path.spans]
        self.front_max_mm, self.end_mm = origin_mm + under_mm, origin_mm + path.length_mm
        return known_mm is not None

    def forget(self) -> None:
        self._spans = []

    def restrictions(self, inputs: Inputs, variants: VariantStates) -> Iterator[Stretch]:
        """Those that come and go, until the tail clears them. A speed of 0 closes the track."""
        tail = self._spans[0]
        tail_mm, _ = tail.extent(tail.low_mm, tail.high_mm)
        for span in self._spans:
            block = span.block
            found = [
                (zone.low_mm, zone.high_mm, zone.speed_mm_s if zone.kind is ZoneKind.BSR else 0)
                for zone in block.zones
                if zone.kind in _ZONES_THAT_CLOSE or zone.kind is ZoneKind.BSR
                if variants.is_restrictive(zone)
            ]
            if tsr := inputs.tsr_table.restriction(block, self._map.areas[block.zc].lc):
                found.append((tsr.low_mm, tsr.high_mm, tsr.speed_mm_s))
            if block.zc not in inputs.authorized_zcs:
                found.append((0, block.length_mm, 0))
            for low_mm, high_mm, speed_mm_s in found:
                start_mm, end_mm = span.extent(low_mm, high_mm)
                if end_mm > tail_mm:
                    yield Stretch(start_mm, end_mm, speed_mm_s)

    def stretches(self, parts: tuple[BlockPart, ...], speed_mm_s: int) -> Iterator[Stretch]:
        for part in parts:
            for span in self._spans:
                if span.block.id == part.block:
                    start_mm, end_mm = span.extent(part.low_mm, part.high_mm)
                    yield Stretch(start_mm, end_mm, speed_mm_s)

    def way(
        self,
        authority: MovementAuthority,
        restrictions: tuple[Stretch, ...],
        on_sight: tuple[Stretch, ...],
    ) -> Way:
        blocks = [(span.block.id, span.direction, span.zero_at_mm) for span in self._spans]
        return Way(tuple(blocks), authority, restrictions, on_sight)

    def describe(self, way: Way) -> TrackMessage:
        """The map's gradients are already the worst under the train, so they end with the front."""
        speeds, gradients, slippery, links = [], [], [], []
        for span in self._spans:
            block = span.block
            for section in block.speed_limits:
                speeds.append(
                    Stretch(*span.extent(section.low_mm, section.high_mm), section.speed_mm_s)
                )
            for descent in block.heading(span.direction).descents:
                start_mm, end_mm = span.extent(descent.low_mm, descent.high_mm)
                gradients.append(
                    Stretch(start_mm, end_mm, _permil(descent.acceleration_mm_s2), False)
                )
                if descent.reduced_grip:
                    slippery.append(gradients[-1])
            for beacon in self._beacons_in[block.id]:
                at_mm = span.distance_to(beacon.abscissa_mm)
                links.append(Link(beacon.id, at_mm, beacon.tolerance_mm, self._reaction))
        track = Track(
            way.authority,
            static_speeds=tuple(sorted(speeds)),
            gradients=tuple(gradients),
            temporary_speeds=way.restrictions,
            slippery=tuple(slippery),
            on_sight=way.on_sight,
        )
        links.sort(key=lambda link: link.position_mm)
        return TrackMessage(track, tuple(links), lifts_temporary_speeds=True)

    def placed(self, orders: tuple[RbcOrder, ...]) -> Iterator[Order]:
        """One for a block that is not on the route waits until it is."""
        for order in orders:
            if order.kind in _PLACELESS:
                yield Order(order.kind, order.id)
            elif span := next((each for each in self._spans if each.block.id == order.block), None):
                yield Order(order.kind, order.id, span.distance_to(order.abscissa_mm))

    def _origin_mm(self, path: Path) -> int | None:
        for span in path.spans:
            for known in self._spans:
                if known.block is span.block and known.direction is span.direction:
                    return known.zero_at_mm - span.zero_at_mm
        return None


def _permil(descent_mm_s2: int) -> float:
    """The map has allowed for rotating masses uphill, which the curves do again."""
    inertia = 1 + ROTATING_MASS_MAX if descent_mm_s2 < 0 else 1
    return -descent_mm_s2 * inertia / GRAVITY_M_S2
