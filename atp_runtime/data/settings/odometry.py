"""The odometer, its slide and slip models, and the radar."""

from typing import NamedTuple


class OdometrySettings(NamedTuple):
    default_cog_min_um: int
    default_cog_max_um: int
    odo_locked_axle_threshold_speed_mm_s: int
    radar_applied: bool
