"""What a scenario can do to a VIOM."""

from enum import IntEnum

from net.records import Record


class Unit(IntEnum):
    A = 0
    B = 1


class SetUnitFailed(Record):
    unit: Unit
    failed: bool
