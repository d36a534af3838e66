"""Which platforms, platform doors and hazardous zones lie along each side of the train."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.data.track_objects import ZoneKind
from atp_runtime.localization.result import Position
from net.vocabulary import Direction, DoorSide, End, TrackSide

Overlaps = dict[tuple[ZoneKind, int], int]
"""For each zone that the train may touch, by kind and id: the length that they share."""

_KINDS: Final = frozenset({ZoneKind.VPEZ, ZoneKind.PSD, ZoneKind.HAZARDOUS_EVACUATION})


def zones_alongside(position: Position) -> tuple[Overlaps, Overlaps]:
    """On sides A and B, from the minimum rear to the maximum front."""
    sides: tuple[Overlaps, Overlaps] = ({}, {})
    if position.envelope is None:
        return sides
    leads_with_end_1 = position.train_front_end is End.END_1
    for span in position.envelope.path.spans:
        for zone in span.block.zones:
            if zone.kind not in _KINDS:
                continue
            shared_mm = min(zone.high_mm, span.high_mm) - max(zone.low_mm, span.low_mm)
            if shared_mm < 0:
                continue
            end_1_faces_up = (span.direction is Direction.UP) == leads_with_end_1
            key = (zone.kind, zone.id)
            for side in door_sides(zone.side, end_1_faces_up):
                sides[side][key] = sides[side].get(key, 0) + shared_mm
    return sides


def door_sides(track_side: TrackSide, end_1_faces_up: bool) -> tuple[DoorSide, ...]:
    if track_side is TrackSide.BOTH:
        return DoorSide.A, DoorSide.B
    return (DoorSide.A,) if (track_side is TrackSide.LEFT) == end_1_faces_up else (DoorSide.B,)


@dataclass(slots=True)
class Alignment:
    """Of one side of the train."""

    train_inter_vpez: bool = False
    vpez_id: int | None = None
    train_included_in_vpez: bool = False
    align_psd_zone: bool = False
    psd_id: int | None = None
    evacuation_not_possible: bool = False

    def step(self, overlaps: Overlaps, position: Position) -> None:
        self._find_platform(overlaps)
        self._check_inclusion(overlaps, position)
        self._find_platform_doors(overlaps)
        self._find_hazard(overlaps, position)

    def _find_platform(self, overlaps: Overlaps) -> None:
        """Rules: TrainInterVPEZ, VPEZid. A localized train knows, for each side, whether it may
        touch a passenger exchange zone, and which."""
        self.vpez_id = _most_shared(overlaps, ZoneKind.VPEZ)
        self.train_inter_vpez = self.vpez_id is not None

    def _check_inclusion(self, overlaps: Overlaps, position: Position) -> None:
        """Rule: TrainIncludedInVPEZ. All the track that the train may be on lies within one
        passenger exchange zone on that side."""
        self.train_included_in_vpez = (
            self.vpez_id is not None
            and position.envelope is not None
            and overlaps[ZoneKind.VPEZ, self.vpez_id] == position.envelope.path.length_mm
        )

    def _find_platform_doors(self, overlaps: Overlaps) -> None:
        """Rule: AlignPSDzone. A localized train knows, for each side, whether it may touch a zone
        of platform doors, and which."""
        self.psd_id = _most_shared(overlaps, ZoneKind.PSD)
        self.align_psd_zone = self.psd_id is not None

    def _find_hazard(self, overlaps: Overlaps, position: Position) -> None:
        """Rule: EvacuationNotPossible. Passengers cannot leave by a side on which a train that
        knows its path may touch a hazardous zone."""
        self.evacuation_not_possible = (
            position.train_located_on_known_path
            and _most_shared(overlaps, ZoneKind.HAZARDOUS_EVACUATION) is not None
        )


def _most_shared(overlaps: Overlaps, wanted: ZoneKind) -> int | None:
    found, most_mm = None, -1
    for (kind, zone_id), shared_mm in overlaps.items():
        if kind is wanted and shared_mm > most_mm:
            found, most_mm = zone_id, shared_mm
    return found
