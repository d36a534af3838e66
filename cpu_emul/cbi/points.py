"""Driving the points, and proving them by their contacts."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass
from typing import Final

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Variant
from cpu_emul.cbi.detection import Detection
from cpu_emul.node import Log
from cpu_emul.signalling import PointPlan
from cpu_emul.world_view import VALIDITY_MS
from net.messages.field import DRIVES_AGE_MS, Readings

CLEARING_MS: Final = 5000
"""A point rests this long after a train, since the ATP's envelope trails the true tail."""
_IN_FLIGHT_MS: Final = DRIVES_AGE_MS + VALIDITY_MS
"""By then a drive has died on its way, or the contacts show what it did."""


@dataclass(slots=True)
class Point:
    """It lies on the joint of its toe block and its two branches."""

    plan: PointPlan
    branches: dict[int, bool]
    """Each branch's block, and whether it is the reverse one."""
    reverse: bool | None = None
    """What its contacts show."""
    thrown: bool | None = None
    """The lie that it has been driven to, until its contacts show it."""
    thrown_until_ms: int = 0
    resting_until_ms: int = 0
    withheld: bool = False
    """No train may count on it, however it lies."""

    @property
    def proven(self) -> Variant | None:
        """The variant of the way that it is proven to lie."""
        if self.reverse is None or self.thrown is not None or self.withheld:
            return None
        return self.plan.reverse if self.reverse else self.plan.normal

    def is_under(self, blocks: frozenset[int]) -> bool:
        return self.plan.toe_block in blocks and not blocks.isdisjoint(self.branches)


class Points:
    def __init__(self, plans: Collection[PointPlan], track_map: TrackMap, log: Log) -> None:
        self.by_id = {plan.id: Point(plan, _branches(plan, track_map)) for plan in plans}
        self.by_variant = {
            variant: point
            for point in self.by_id.values()
            for variant in (point.plan.normal, point.plan.reverse)
        }
        self._log = log

    def remember(self) -> tuple[tuple[int, bool], ...]:
        points = self.by_id.items()
        return tuple((number, each.thrown) for number, each in points if each.thrown is not None)

    def restore(self, now_ms: int, throws: Iterable[tuple[int, bool]]) -> None:
        """After a restart, any point may just have been left by a train."""
        thrown = dict(throws)
        for number, point in self.by_id.items():
            point.thrown, point.thrown_until_ms = thrown.get(number), now_ms + _IN_FLIGHT_MS
            point.resting_until_ms = 0 if number in thrown else now_ms + CLEARING_MS

    def hear(self, now_ms: int, readings: Readings, occupied: frozenset[int]) -> None:
        lies = dict.fromkeys(readings.normal_points, False)
        lies |= dict.fromkeys(readings.reverse_points, True)
        for number, point in self.by_id.items():
            point.reverse = lies.get(number)
            if point.reverse == point.thrown or now_ms >= point.thrown_until_ms:
                point.thrown = None
            if point.is_under(occupied):
                point.resting_until_ms = now_ms + CLEARING_MS

    def withhold_unlocked(self, now_ms: int, demanded: Mapping[int, bool], doubt: bool) -> None:
        """While locks may have been lost, a train must stop short of a point that none holds."""
        for number, point in self.by_id.items():
            held = demanded.get(number) == point.reverse or now_ms < point.resting_until_ms
            point.withheld = doubt and not held

    def drive(
        self, now_ms: int, demanded: Mapping[int, bool], detection: Detection
    ) -> tuple[tuple[int, bool], ...]:
        """The throws of this cycle."""
        throws = []
        for number, reverse in demanded.items():
            point = self.by_id[number]
            if point.reverse not in (None, reverse) and self._is_free(now_ms, point, detection):
                if point.thrown is None:
                    self._log("point moving", point=point.plan.name, reverse=reverse)
                point.thrown, point.thrown_until_ms = reverse, now_ms + _IN_FLIGHT_MS
                throws.append((number, reverse))
        return tuple(throws)

    def is_permissive(self, variant: Variant) -> bool:
        return variant in self.by_variant and self.by_variant[variant].proven == variant

    def are_proven(self, lies: Mapping[int, bool]) -> bool:
        points = ((self.by_id[number], reverse) for number, reverse in lies.items())
        return all(point.proven and point.reverse == reverse for point, reverse in points)

    def variants_if(self, lies: Mapping[int, bool]) -> set[Variant | None]:
        """Those that would be proven with some of the points lying so."""
        plans = [(self.by_id[number].plan, reverse) for number, reverse in lies.items()]
        others = {point.proven for number, point in self.by_id.items() if number not in lies}
        return others | {plan.reverse if reverse else plan.normal for plan, reverse in plans}

    def lying(self, *, reverse: bool) -> tuple[int, ...]:
        return tuple(number for number in self.by_id if self.are_proven({number: reverse}))

    def _is_free(self, now_ms: int, point: Point, detection: Detection) -> bool:
        return detection.is_sound and now_ms >= point.resting_until_ms


def _branches(plan: PointPlan, track_map: TrackMap) -> dict[int, bool]:
    toe = track_map.blocks[plan.toe_block]
    return {
        way.block: way.variant == plan.reverse
        for way in (*toe.up.connections, *toe.down.connections)
        if way.variant in (plan.normal, plan.reverse)
    }
