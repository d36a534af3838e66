"""The point machines."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from typing import Final

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Variant
from cpu_emul.cbi.detection import Detection
from cpu_emul.node import Log
from cpu_emul.signalling import PointPlan

TRAVEL_MS: Final = 3000
CLEARING_MS: Final = 5000
"""A point rests this long after a train, since the ATP's envelope trails the true tail."""


@dataclass(slots=True)
class Point:
    """It lies on the joint of its toe block and its two branches."""

    plan: PointPlan
    branches: dict[int, bool]
    """Each branch's block, and whether it is the reverse one."""
    reverse: bool
    """How it lies, or will when it has stopped moving."""
    moving_until_ms: int | None = None
    resting_until_ms: int = 0
    detected: bool = True

    @property
    def proven(self) -> Variant | None:
        """The variant of the way that it is proven to lie."""
        if self.moving_until_ms is not None or not self.detected:
            return None
        return self.plan.reverse if self.reverse else self.plan.normal

    def is_under(self, train: frozenset[int]) -> bool:
        return self.plan.toe_block in train and not train.isdisjoint(self.branches)


class Points:
    def __init__(
        self, plans: Collection[PointPlan], track_map: TrackMap, reverse: Collection[int], log: Log
    ) -> None:
        self.by_id = {
            plan.id: Point(plan, _branches(plan, track_map), plan.id in reverse) for plan in plans
        }
        self.by_variant = {
            variant: point
            for point in self.by_id.values()
            for variant in (point.plan.normal, point.plan.reverse)
        }
        self._log = log

    def restore(self, now_ms: int, reverse: Collection[int], moving: Collection[int]) -> None:
        for number, point in self.by_id.items():
            point.reverse = number in reverse
            point.moving_until_ms = now_ms + TRAVEL_MS if number in moving else None

    def align_with(self, train: frozenset[int]) -> None:
        """At power-up: a point under a train lies the way that the train does."""
        for point in self.by_id.values():
            lies = [reverse for block, reverse in point.branches.items() if block in train]
            if point.is_under(train) and len(lies) == 1:
                point.reverse, point.moving_until_ms = lies[0], None

    def step(
        self,
        now_ms: int,
        demanded: Mapping[int, bool],
        undetected: Collection[int],
        detection: Detection,
    ) -> None:
        trains = (detection.ours, *detection.others)
        for number, point in self.by_id.items():
            point.detected = number not in undetected
            if point.moving_until_ms is not None and now_ms >= point.moving_until_ms:
                point.moving_until_ms = None
            if any(point.is_under(train) for train in trains):
                point.resting_until_ms = now_ms + CLEARING_MS
            free = detection.is_sound(now_ms) and now_ms >= point.resting_until_ms
            if free and demanded.get(number, point.reverse) != point.reverse:
                point.reverse = not point.reverse
                point.moving_until_ms = now_ms + TRAVEL_MS
                self._log("point moving", point=point.plan.name, reverse=point.reverse)

    def is_permissive(self, variant: Variant) -> bool:
        return variant in self.by_variant and self.by_variant[variant].proven == variant

    def are_proven(self, lies: Mapping[int, bool]) -> bool:
        points = ((self.by_id[number], reverse) for number, reverse in lies.items())
        return all(point.proven and point.reverse == reverse for point, reverse in points)

    def lying(self, *, reverse: bool) -> tuple[int, ...]:
        return tuple(number for number in self.by_id if self.are_proven({number: reverse}))

    def undetected(self) -> tuple[tuple[int, bool], ...]:
        """Those at rest, each with whether it lies reverse."""
        return tuple(
            (number, point.reverse)
            for number, point in self.by_id.items()
            if not point.detected and point.moving_until_ms is None
        )


def _branches(plan: PointPlan, track_map: TrackMap) -> dict[int, bool]:
    toe = track_map.blocks[plan.toe_block]
    return {
        way.block: way.variant == plan.reverse
        for way in (*toe.up.connections, *toe.down.connections)
        if way.variant in (plan.normal, plan.reverse)
    }
