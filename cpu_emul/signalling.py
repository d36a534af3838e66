"""The interlocking's plan: which variant tells the state of each trackside object."""

from atp_runtime.data.track_objects import Variant
from net.records import Record


class PointPlan(Record):
    id: int
    name: str
    toe_block: int
    normal: Variant
    reverse: Variant


class SignalPlan(Record):
    id: int
    name: str
    variant: Variant
    overlap: Variant | None


class RoutePlan(Record):
    name: str
    signal: int | None
    """The signal that it clears."""
    blocks: tuple[int, ...]
    """In running order, from that signal."""
    normal_points: tuple[int, ...]
    reverse_points: tuple[int, ...]
    automatic: bool
    """Set from the start, and again after each train."""


class ZonePlan(Record):
    """A PSD (permissive while closed), a protection zone or a BSR (permissive unless raised)."""

    id: int
    name: str
    variant: Variant


class Signalling(Record):
    points: tuple[PointPlan, ...] = ()
    signals: tuple[SignalPlan, ...] = ()
    routes: tuple[RoutePlan, ...] = ()
    psds: tuple[ZonePlan, ...] = ()
    protection_zones: tuple[ZonePlan, ...] = ()
    speed_restrictions: tuple[ZonePlan, ...] = ()
