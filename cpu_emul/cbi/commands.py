"""What a scenario can tell the CBI."""

from enum import StrEnum
from typing import Final, NamedTuple


class Condition(StrEnum):
    """A lasting state that a scenario can put an object in."""

    SIGNAL_HELD = "signal held at danger"
    POINT_UNDETECTED = "point undetected"
    PROTECTION_RAISED = "protection zone raised"
    RESTRICTION_RAISED = "block speed restriction raised"
    PSD_FORCED_OPEN = "platform door forced open"
    PSD_JAMMED = "platform door jammed"


class Impose(NamedTuple):
    condition: Condition
    id: int
    in_force: bool


class RequestRoute(NamedTuple):
    """A request waits until nothing conflicts. Withdrawing it cancels the route."""

    name: str
    requested: bool


class BarRoute(NamedTuple):
    """Cancels a route and keeps it from being set, until it is unbarred or requested."""

    name: str
    barred: bool


COMMANDS: Final = (Impose, RequestRoute, BarRoute)
