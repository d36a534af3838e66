"""The track ahead as the train holds it."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from math import inf
from typing import Final

from atp_runtime.arithmetic import ceil_div
from atp_runtime.etcs.steps import FAR_MM, Stretch, lowest_under_train
from atp_runtime.etcs.track import Track
from net.records import replace

RECORDS: Final = 1200
"""In each profile: 400 at each quantum."""


def quantum_mm(target_distance_mm: int) -> int:
    """Rule: EtcsQuantum. Gradients are stored to 0.5 m within 200 m of the end of the authority, to
    5 m within 2 km, and to 50 m further off; in each cell the worst counts."""
    if target_distance_mm <= 200_000:
        return 500
    return 5_000 if target_distance_mm <= 2_000_000 else 50_000


def on_grid(gradients: Sequence[Stretch], target_mm: int) -> tuple[Stretch, ...]:
    first_mm, last_mm = gradients[0].start_mm, gradients[-1].end_mm
    widened = []
    for stretch in gradients:
        start_mm, end_mm = stretch.start_mm, stretch.end_mm
        near_mm, far_mm = quantum_mm(target_mm - start_mm), quantum_mm(target_mm - end_mm)
        low_mm, high_mm = start_mm // near_mm * near_mm, ceil_div(end_mm, far_mm) * far_mm
        widened.append(Stretch(max(low_mm, first_mm), min(high_mm, last_mm), stretch.value))
    steps = lowest_under_train(widened, 0, inf)
    edges_m, worst = steps.edges, steps.values
    to_tail = any(each.until_tail_clears for each in gradients)
    return tuple(
        [
            Stretch(round(start_m * 1000), round(end_m * 1000), permil, to_tail)
            for start_m, end_m, permil in zip(edges_m, edges_m[1:], worst[1:], strict=False)
            if permil < inf
        ]
    )


@dataclass(slots=True)
class TrackDatabase:
    etcs_end_of_authority_mm: int | None = None
    etcs_supervised_location_mm: int | None = None
    etcs_authority_timer_cycles: int | None = None
    _track: Track = field(default_factory=Track)
    _room_until_mm: int = FAR_MM
    _lost_restriction_mm: int = FAR_MM
    """Where a temporary restriction found no room. No authority passes it until all are lifted."""

    @property
    def track(self) -> Track:
        return self._track

    def store(self, new: Track, behind_mm: int, lifts_temporary_speeds: bool = False) -> None:
        """Rule: EtcsTrackDatabase. A new authority replaces each profile from where its own begins,
        but temporary restrictions stay; what ends before `behind_mm` makes room for it.

        The authority reaches only as far as speeds and gradients are known and have found room,
        so one that comes without them can shorten the old one but not extend it.
        """
        held, authority = self._track, new.authority
        if lifts_temporary_speeds:
            held, self._lost_restriction_mm = replace(held, temporary_speeds=()), FAR_MM
        self._room_until_mm = self._lost_restriction_mm
        restrictions = sorted({*held.temporary_speeds, *new.temporary_speeds})
        held = replace(held, temporary_speeds=self._within_room(restrictions, behind_mm))
        self._lost_restriction_mm = self._room_until_mm
        if authority is not None and new.static_speeds and new.gradients:
            gradients = on_grid(new.gradients, authority.supervised_mm)
            held = replace(
                new,
                authority=replace(authority, timer_cycles=None),
                static_speeds=self._within_room(
                    _overlaid(held.static_speeds, new.static_speeds), behind_mm
                ),
                gradients=self._within_room(_overlaid(held.gradients, gradients), behind_mm),
                temporary_speeds=held.temporary_speeds,
            )
            known_mm = min(_known_until_mm(held.static_speeds), _known_until_mm(held.gradients))
            # The grid may have closed a gap in the gradients, which is unknown track all the same.
            self._room_until_mm = min(self._room_until_mm, known_mm, _known_until_mm(new.gradients))
            self.etcs_authority_timer_cycles = authority.timer_cycles
        elif authority is not None and held.authority is not None:
            self._room_until_mm = min(self._room_until_mm, held.authority.supervised_mm)
            held = replace(held, authority=replace(authority, timer_cycles=None))
            self.etcs_authority_timer_cycles = authority.timer_cycles
        self._hold(held)
        self.cut_at(self._room_until_mm)

    def cut_at(self, position_mm: int) -> None:
        authority = self._track.authority
        if authority is not None and position_mm < authority.supervised_mm:
            self._hold(replace(self._track, authority=authority.cut_at(position_mm)))

    def withdraw_authority(self) -> None:
        self._hold(Track(temporary_speeds=self._track.temporary_speeds))
        self.etcs_authority_timer_cycles = None

    def run_timer(self) -> bool:
        """Returns whether the authority's time is up."""
        if self.etcs_authority_timer_cycles is None:
            return False
        self.etcs_authority_timer_cycles = max(self.etcs_authority_timer_cycles - 1, 0)
        return self.etcs_authority_timer_cycles == 0

    def _within_room(self, stretches: Sequence[Stretch], behind_mm: int) -> tuple[Stretch, ...]:
        """The first RECORDS not yet left behind. It notes where any others would begin."""
        ahead = [each for each in stretches if each.end_mm >= behind_mm]
        if len(ahead) > RECORDS:
            self._room_until_mm = min(self._room_until_mm, ahead[RECORDS].start_mm)
        return tuple(ahead[:RECORDS])

    def _hold(self, track: Track) -> None:
        self._track, authority = track, track.authority
        self.etcs_end_of_authority_mm = None if authority is None else authority.end_mm
        self.etcs_supervised_location_mm = None if authority is None else authority.supervised_mm


def _overlaid(held: Sequence[Stretch], new: Sequence[Stretch]) -> list[Stretch]:
    """`new`, after as much of `held` as lies before it."""
    from_mm = new[0].start_mm if new else FAR_MM
    kept = [each for each in held if each.start_mm < from_mm]
    return [*[replace(each, end_mm=min(each.end_mm, from_mm)) for each in kept], *new]


def _known_until_mm(profile: Sequence[Stretch]) -> int:
    """As far as its first gap."""
    known_mm = profile[0].start_mm if profile else -FAR_MM
    for stretch in profile:
        if stretch.start_mm <= known_mm:
            known_mm = max(known_mm, stretch.end_mm)
    return known_mm
