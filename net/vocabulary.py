"""The ends, directions, places and periods that every message speaks of."""

from enum import IntEnum
from functools import cached_property
from typing import Final

from net.records import Record

INTERRUPT_MS: Final = 2
INTERRUPTS_PER_CYCLE: Final = 50
CYCLE_MS: Final = INTERRUPT_MS * INTERRUPTS_PER_CYCLE
CYCLES_PER_SECOND: Final = 1000 // CYCLE_MS
GROUND_TICK_MS: Final = 336
"""The period of the ZC's and the LC's loop hour."""
CBI_CYCLE_MS: Final = 500
HALF_METRE_MM: Final = 500
"""The unit of abscissae on the radio."""


class End(IntEnum):
    """An end of the train, and the core that sits there. Motion toward END_1 is positive."""

    END_1 = 1
    END_2 = 2

    @cached_property
    def other(self) -> "End":
        return End.END_2 if self is End.END_1 else End.END_1

    @cached_property
    def sign(self) -> int:
        """The sign of a motion toward this end."""
        return 1 if self is End.END_1 else -1


class Cpu(IntEnum):
    """One of a core's two CPUs."""

    CPU_1 = 1
    CPU_2 = 2

    @cached_property
    def other(self) -> "Cpu":
        return Cpu.CPU_2 if self is Cpu.CPU_1 else Cpu.CPU_1


class Direction(IntEnum):
    """A direction within a block. Its value is the sign of the change in abscissa."""

    UP = 1
    DOWN = -1

    @cached_property
    def opposite(self) -> "Direction":
        return Direction.DOWN if self is Direction.UP else Direction.UP


ENDS: Final = (End.END_1, End.END_2)
"""For loops that run each cycle: an enumeration is slow to go through."""


class TrackSide(IntEnum):
    """A side of the track, looking UP."""

    LEFT = 0
    RIGHT = 1
    BOTH = 2


class DoorSide(IntEnum):
    """A side of the train. A is on the left when looking toward END_1."""

    A = 0
    B = 1


DOOR_SIDES: Final = (DoorSide.A, DoorSide.B)


class Location(Record):
    """A point of the track, and the direction that it faces."""

    block: int
    abscissa_mm: int
    orientation: Direction

    def reversed(self) -> "Location":
        return Location(self.block, self.abscissa_mm, self.orientation.opposite)
