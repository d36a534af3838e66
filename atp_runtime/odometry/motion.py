"""Bounds on a motion. Odometry works in micrometres, for a cog is no whole number of mm."""

from typing import Final

from net.records import Record
from net.vocabulary import CYCLE_MS

UM_PER_MM: Final = 1000
PERMILLE: Final = 1000
UM_PER_CYCLE_AT_1_MM_S: Final = CYCLE_MS


class Motion(Record):
    """Signed, positive toward END_1. "Maximum" and "minimum" rank the magnitude."""

    maximum_um: int = 0
    minimum_um: int = 0

    @property
    def low_um(self) -> int:
        return min(self.maximum_um, self.minimum_um)

    @property
    def high_um(self) -> int:
        return max(self.maximum_um, self.minimum_um)


class CogLength(Record):
    min_um: int
    max_um: int

    def motion(self, cogs: int) -> Motion:
        return Motion(cogs * self.max_um, cogs * self.min_um)


def sign(value: int) -> int:
    return (value > 0) - (value < 0)
