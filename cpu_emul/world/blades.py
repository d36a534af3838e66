"""The blades of the points. They obey their drive, whatever stands on them."""

from collections.abc import Iterable, Mapping
from typing import Final

from cpu_emul.layout import World

TRAVEL_MS: Final = 3000


class Blades:
    def __init__(self, world: World) -> None:
        points = {way.point for track in world.tracks for way in (*track.up, *track.down)}
        self.lies = {point: point in world.reverse_points for point in points if point is not None}
        """Each point that is at rest, and whether it lies reverse."""
        self.undetected: set[int] = set()
        """Their contacts have failed. They still carry a train."""
        self._arrivals: dict[int, tuple[bool, int]] = {}

    @property
    def detected(self) -> Mapping[int, bool]:
        """The points that their contacts, and so the driver, show set."""
        if not self.undetected:
            return self.lies
        return {point: lie for point, lie in self.lies.items() if point not in self.undetected}

    def throw(self, now_ms: int, throws: Iterable[tuple[int, bool]]) -> None:
        for point, reverse in throws:
            if self.lies.get(point, reverse) != reverse:
                del self.lies[point]
                self._arrivals[point] = reverse, now_ms + TRAVEL_MS

    def step(self, now_ms: int) -> bool:
        """Whether any have come to rest."""
        arrived = [point for point, (_, at_ms) in self._arrivals.items() if at_ms <= now_ms]
        for point in arrived:
            self.lies[point], _ = self._arrivals.pop(point)
        return bool(arrived)


def lying(lies: Mapping[int, bool], *, reverse: bool) -> tuple[int, ...]:
    return tuple(sorted(point for point, lie in lies.items() if lie == reverse))
