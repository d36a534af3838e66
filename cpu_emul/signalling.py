"""The interlocking's plan: which variant tells the state of each trackside object."""

from typing import NamedTuple

from atp_runtime.data.track_objects import Variant


class PointPlan(NamedTuple):
    id: int
    name: str
    toe_block: int
    normal: Variant
    reverse: Variant


class SignalPlan(NamedTuple):
    id: int
    name: str
    variant: Variant
    overlap: Variant | None


class RoutePlan(NamedTuple):
    name: str
    signal: int | None
    """The signal that it clears."""
    blocks: tuple[int, ...]
    """In running order, from that signal."""
    normal_points: tuple[int, ...]
    reverse_points: tuple[int, ...]
    automatic: bool
    """Set from the start, and again after each train."""


class ZonePlan(NamedTuple):
    """A PSD (permissive while closed), a protection zone or a BSR (permissive unless raised)."""

    id: int
    name: str
    variant: Variant


class Signalling(NamedTuple):
    points: tuple[PointPlan, ...] = ()
    signals: tuple[SignalPlan, ...] = ()
    routes: tuple[RoutePlan, ...] = ()
    psds: tuple[ZonePlan, ...] = ()
    protection_zones: tuple[ZonePlan, ...] = ()
    speed_restrictions: tuple[ZonePlan, ...] = ()
