"""The faults that a VPB can be given. Each lasting one ends with its default value."""

from enum import StrEnum

from net.records import Record
from net.vocabulary import Cpu


class SensorFault(StrEnum):
    STUCK = "stuck"
    """High, even without power."""
    DEAD = "dead"


class FailSensor(Record):
    sensor: int
    """1 to 3."""
    fault: SensorFault | None = None


class Miscount(Record):
    cogs: int
    """Added to the counter once, while the disc's code goes on as it was."""


class IgnoreSensorTest(Record):
    active: bool = False


class BeaconFault(StrEnum):
    MISSED = "missed"
    CORRUPT = "corrupt"
    STALE = "stale"
    DEFAULT = "default"
    """The beacon is cut off from the interlocking, and sends its default message."""


class FailBeacons(Record):
    fault: BeaconFault | None = None


class FailNextBeacon(Record):
    fault: BeaconFault


class MisplaceNextBeacon(Record):
    further_m: float


class LoseRadar(Record):
    active: bool = False


class SkewTopLoc(Record):
    cpu: Cpu
    late_interrupts: int = 0


class DriftSafeTimer(Record):
    cpu: Cpu
    share: float = 0.0
    """By which it runs fast."""


class FailInitialization(Record):
    active: bool = False


class SplitInitialRegisters(Record):
    """The cog counter in CPU2's VpbReady differs from CPU1's."""

    active: bool = False
