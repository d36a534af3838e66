"""Pairs the two CPUs' top-locs, and brackets the wheel's position at each."""

from dataclasses import dataclass

from atp_runtime.odometry.cogs import CogCount
from atp_runtime.odometry.merge import IdenticalOdometer, cogs_between
from net.messages.board import LockedOdometer, TopLoc
from net.records import OrderedRecord, replace
from net.vocabulary import INTERRUPTS_PER_CYCLE


class Passage(OrderedRecord):
    """A top-loc, with the teeth counter at the interrupts on either side of it."""

    telegram: bytes
    cog_position_before: int
    cog_position_after: int


class _Sighting(OrderedRecord):
    immediate_nb: int
    """-1 for the last interrupt of the cycle before."""
    latched_position: int
    passage: Passage


@dataclass(slots=True)
class TopLocPairing:
    top_loc_valid: bool = False

    _held: tuple[_Sighting | None, _Sighting | None] = (None, None)
    """One CPU's top-loc in a cycle's last interrupt: the other's may come in the next."""

    def step(
        self,
        odometers: tuple[LockedOdometer, LockedOdometer],
        merged: IdenticalOdometer,
        count: CogCount,
    ) -> Passage | None:
        """Rule: IdenticalLockedOdometer. A top-loc is valid if both CPUs have it within one
        interrupt, and the counters latched with it lie between those before and after.
        """
        self.top_loc_valid = False
        first = _sight(odometers[0].top_loc, merged, count) or self._held[0]
        second = _sight(odometers[1].top_loc, merged, count) or self._held[1]
        if first is None or second is None:
            self._held = (_carried_over(first), _carried_over(second))
            return None
        self._held = (None, None)
        earlier, later = sorted((first, second))
        before, after = earlier.passage.cog_position_before, later.passage.cog_position_after
        low, high = sorted((before, after))
        self.top_loc_valid = (
            later.immediate_nb - earlier.immediate_nb <= 1
            and low <= first.latched_position <= high
            and low <= second.latched_position <= high
        )
        if not self.top_loc_valid:
            return None
        # Telegrams that differ are no telegram, and fail their check words.
        same = first.passage.telegram == second.passage.telegram
        return Passage(first.passage.telegram if same else b"", before, after)


def _sight(top_loc: TopLoc | None, merged: IdenticalOdometer, count: CogCount) -> _Sighting | None:
    if top_loc is None:
        return None
    number = top_loc.immediate_nb
    before, after = [0, *merged.counts][number : number + 2]
    latched = cogs_between(merged.start_cog_counter, top_loc.cog_counter)
    passage = Passage(top_loc.telegram, count.position(before), count.position(after))
    return _Sighting(number, count.position(latched), passage)


def _carried_over(sighting: _Sighting | None) -> _Sighting | None:
    if sighting is None or sighting.immediate_nb != INTERRUPTS_PER_CYCLE - 1:
        return None
    return replace(sighting, immediate_nb=-1)
