"""What the trackside says of the way ahead."""

from collections.abc import Iterable
from enum import IntEnum

from atp_runtime.data.settings.etcs import FaultReaction
from atp_runtime.etcs.steps import Stretch
from net.records import Record, replace


class ReleaseSource(IntEnum):
    TRACKSIDE = 0
    NATIONAL = 1
    ON_BOARD = 2


class MovementAuthority(Record):
    end_mm: int
    """The EOA, or with a speed the LOA."""
    supervised_mm: int
    """The SvL: the danger point or the end of the overlap, and else the EOA itself."""
    end_speed_mm_s: int = 0
    release_source: ReleaseSource = ReleaseSource.TRACKSIDE
    release_speed_mm_s: int = 0
    timer_cycles: int | None = None

    def cut_at(self, position_mm: int) -> "MovementAuthority":
        """Reaching no further than that, with no release speed if it had to give way."""
        if position_mm >= self.supervised_mm:
            return self
        return MovementAuthority(
            min(self.end_mm, position_mm), position_mm, timer_cycles=self.timer_cycles
        )


class AxleLoadLimit(Record):
    from_axle_load_kg: int
    limit: Stretch


class Track(Record):
    """Speeds are in mm/s and gradients in per mille. Each profile is in running order."""

    authority: MovementAuthority | None = None
    static_speeds: tuple[Stretch, ...] = ()
    gradients: tuple[Stretch, ...] = ()
    axle_load_speeds: tuple[AxleLoadLimit, ...] = ()
    temporary_speeds: tuple[Stretch, ...] = ()
    signalling_speeds: tuple[Stretch, ...] = ()
    slippery: tuple[Stretch, ...] = ()
    """Their values are not used: the national values give the cap."""
    on_sight: tuple[Stretch, ...] = ()
    """The mode profile, with its speeds."""

    def shifted(self, offset_mm: int) -> "Track":
        def moved(stretches: Iterable[Stretch]) -> tuple[Stretch, ...]:
            return tuple([each.shifted(offset_mm) for each in stretches])

        authority = self.authority and replace(
            self.authority,
            end_mm=self.authority.end_mm + offset_mm,
            supervised_mm=self.authority.supervised_mm + offset_mm,
        )
        loads = [
            AxleLoadLimit(load.from_axle_load_kg, load.limit.shifted(offset_mm))
            for load in self.axle_load_speeds
        ]
        return Track(
            authority,
            moved(self.static_speeds),
            moved(self.gradients),
            tuple(loads),
            moved(self.temporary_speeds),
            moved(self.signalling_speeds),
            moved(self.slippery),
            moved(self.on_sight),
        )


class Link(Record):
    """Announces a balise group."""

    balise: int
    position_mm: int
    accuracy_mm: int
    reaction: FaultReaction = FaultReaction.TRIP
    nominal_direction: bool = True


class TrackMessage(Record):
    track: Track
    links: tuple[Link, ...] | None = None
    """In running order. None leaves the linking as it is."""
    reference: int | None = None
    """The balise group from which its distances count. With none they are positions already."""
    lifts_temporary_speeds: bool = False
