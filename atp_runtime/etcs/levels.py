"""The level, which follows from the equipment of the line and of the train."""

from dataclasses import dataclass
from enum import IntEnum

from net.records import Record


class Level(IntEnum):
    NTC = -1
    LEVEL_0 = 0
    LEVEL_1 = 1
    LEVEL_2 = 2
    LEVEL_3 = 3


class LevelOrder(Record):
    levels: tuple[Level, ...]
    """At least one, the trackside's first choice first."""
    position_mm: int


@dataclass(slots=True)
class Levels:
    etcs_level: Level
    _fitted: tuple[Level, ...] = (Level.LEVEL_1, Level.LEVEL_2, Level.LEVEL_3)
    _announced: LevelOrder | None = None

    def step(self, order: LevelOrder | None, estimated_front_mm: int) -> Level:
        """Rule: EtcsLevels. The level changes when the estimated front reaches the border, to the
        first one offered for which the train is fitted, or else to the last."""
        border = self._announced = order or self._announced
        if border is not None and estimated_front_mm >= border.position_mm:
            usable = (level for level in border.levels if level in self._fitted)
            self.etcs_level, self._announced = next(usable, border.levels[-1]), None
        return self.etcs_level
