"""A location as an interval of track, and the four points of the train that follow from it.

Every offset here is measured along the track, positive toward END_1.
"""

from itertools import pairwise
from typing import Final

from atp_runtime.data.track_map import Obstacle, Path, TrackMap, VariantLookup, way_out
from atp_runtime.data.track_objects import Connection
from atp_runtime.localization.result import TrainEnvelope
from net.records import Record
from net.vocabulary import End, Location

STANDSTILL_PLAY_COGS: Final = 3
"""At a filtered stop the count may stray by one either way, so the wheel has three cogs of play."""


class Estimate(Record):
    """END_2 lies between `ext_2`, which faces out of it, and `uncertainty_mm` toward END_1."""

    ext_2: Location
    uncertainty_mm: int


class Pedigree(Record):
    """What an estimate rests on. The defaults are those of one just made from a beacon."""

    path_known: bool = True
    from_memory: bool = False
    motion_since_last_reloc_mm: int = 0
    motion_since_mem_loc_mm: int = 0


class Fix(Record):
    estimate: Estimate
    pedigree: Pedigree


class Located(Record):
    fix: Fix
    occupied: Path
    """From Ext2 to Ext1."""


class Sighting(Record):
    offset_mm: int
    location: Location
    """Faces the way that END_2 would face there."""


class Track(Record):
    """The map, with its points as they are proven in this cycle, and the train to lay on it."""

    map: TrackMap
    is_permissive: VariantLookup
    train_length_mm: int

    def between(self, origin: Location, low_mm: int, high_mm: int) -> Estimate | Obstacle:
        """END_2 somewhere between two offsets from `origin`, which faces as END_2 does."""
        ext_2 = origin if low_mm == 0 else self.map.moved(origin, -low_mm, self.is_permissive)
        return ext_2 if isinstance(ext_2, Obstacle) else Estimate(ext_2, high_mm - low_mm)

    def occupied(self, estimate: Estimate) -> Path:
        """From Ext2 to Ext1, or to the obstacle that lies between them."""
        length_mm = self.train_length_mm + estimate.uncertainty_mm
        return self.map.walk(estimate.ext_2.reversed(), length_mm, self.is_permissive)

    def sight(
        self, ext_2: Location, block: int, abscissa_mm: int, reach_mm: int
    ) -> Sighting | None:
        """Where a place lies from `ext_2`, if a train could run to it within `reach_mm`."""
        for sign, start in ((1, ext_2.reversed()), (-1, ext_2)):
            path = self.map.walk(start, reach_mm, self.is_permissive)
            for span in path.spans:
                if span.block.id == block and span.low_mm <= abscissa_mm <= span.high_mm:
                    facing = span.direction.opposite if sign > 0 else span.direction
                    offset_mm = sign * span.distance_to(abscissa_mm)
                    return Sighting(offset_mm, Location(block, abscissa_mm, facing))
        return None

    def is_still_set(self, path: Path) -> bool:
        """Whether each point along a path of an earlier cycle is still proven to lie that way."""
        for span, following in pairwise(path.spans):
            way = way_out(span.block, span.direction, self.is_permissive)
            if not isinstance(way, Connection) or way.block != following.block.id:
                return False
        return True


def crosses_point(path: Path) -> bool:
    return any(
        way.variant is not None
        for span in path.spans[:-1]
        for way in span.block.heading(span.direction).connections
    )


def envelope_of(occupied: Path, uncertainty_mm: int, front_end: End) -> TrainEnvelope:
    """Rule: TrainFrontAndRearLocation. The front and the rear are each bounded by an outer and an
    inner point, an uncertainty apart.

    `occupied` runs from Ext2 to Ext1.
    """
    path = occupied if front_end is End.END_1 else occupied.reversed()
    return TrainEnvelope(
        front_max=path.end,
        front_min=path.location_at(path.length_mm - uncertainty_mm),
        rear_max=path.location_at(uncertainty_mm).reversed(),
        rear_min=path.location_at(0).reversed(),
        uncertainty_mm=uncertainty_mm,
        path=path,
    )
