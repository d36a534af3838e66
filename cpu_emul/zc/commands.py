"""What a scenario can tell the ZC: the doings of the other trains, each known by a number."""

from typing import Final, NamedTuple

from net.vocabulary import Direction


class PlaceTrain(NamedTuple):
    number: int
    tail_mm: int
    """A line position."""
    speed_mm_s: int
    facing: Direction | None = None
    """None: as our train would there, or UP if the place is not ahead of it."""


class RunTrain(NamedTuple):
    number: int
    speed_mm_s: int


class StopTrain(NamedTuple):
    """It stops dead, which is the worst case for the train behind."""

    number: int
    stopped: bool


class RemoveTrain(NamedTuple):
    number: int


COMMANDS: Final = (PlaceTrain, RunTrain, StopTrain, RemoveTrain)
