"""A course over time in a bounded number of points."""

from collections.abc import Callable
from typing import Final, Generic, TypeVar

T = TypeVar("T")
MOST_POINTS: Final = 256


class Series(Generic[T]):
    """Each point stands for as many readings. When it is full, each two points become one."""

    def __init__(self, join: Callable[[T, T], T]) -> None:
        self.points: list[T] = []
        self._join = join
        self._offered = 0
        self._stride = 1

    def add(self, reading: T) -> None:
        points = self.points
        if self._offered % self._stride:
            points[-1] = self._join(points[-1], reading)
        else:
            if len(points) == MOST_POINTS:
                points[:] = map(self._join, points[::2], points[1::2])
                self._stride *= 2
            points.append(reading)
        self._offered += 1
