"""What a scenario can do to a VIOM."""

from enum import IntEnum
from typing import NamedTuple


class Unit(IntEnum):
    A = 0
    B = 1


class SetUnitFailed(NamedTuple):
    unit: Unit
    failed: bool
