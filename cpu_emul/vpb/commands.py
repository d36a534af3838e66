"""The faults that a VPB can be given. Each lasting one ends with its default value."""

from enum import StrEnum
from typing import NamedTuple

from net.vocabulary import Cpu


class SensorFault(StrEnum):
    STUCK = "stuck"
    """High, even without power."""
    DEAD = "dead"


class FailSensor(NamedTuple):
    sensor: int
    """1 to 3."""
    fault: SensorFault | None = None


class Miscount(NamedTuple):
    cogs: int
    """Added to the counter once, while the disc's code goes on as it was."""


class IgnoreSensorTest(NamedTuple):
    active: bool = False


class BeaconFault(StrEnum):
    MISSED = "missed"
    CORRUPT = "corrupt"
    STALE = "stale"
    DEFAULT = "default"
    """The beacon is cut off from the interlocking, and sends its default message."""


class FailBeacons(NamedTuple):
    fault: BeaconFault | None = None


class FailNextBeacon(NamedTuple):
    fault: BeaconFault


class MisplaceNextBeacon(NamedTuple):
    further_m: float


class LoseRadar(NamedTuple):
    active: bool = False


class SkewTopLoc(NamedTuple):
    cpu: Cpu
    late_interrupts: int = 0


class DriftSafeTimer(NamedTuple):
    cpu: Cpu
    share: float = 0.0
    """By which it runs fast."""


class FailInitialization(NamedTuple):
    active: bool = False


class SplitInitialRegisters(NamedTuple):
    """The cog counter in CPU2's VpbReady differs from CPU1's."""

    active: bool = False
