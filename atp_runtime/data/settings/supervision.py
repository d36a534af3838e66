"""The train's guaranteed performance, and the limits on its motion."""

from typing import NamedTuple


class TractionStep(NamedTuple):
    """The greatest acceleration that traction gives from this speed to the next step's."""

    from_speed_mm_s: int
    acceleration_mm_s2: int


class SupervisionSettings(NamedTuple):
    mp_auth_limit_speed_mm_s: int
    eb_traction_cutoff_latency_ms: int
    eb_traction_to_braking_latency_ms: int
    eb_guaranteed_normal_grip_mm_s2: int
    """A deceleration, so positive."""
    eb_guaranteed_reduced_grip_mm_s2: int
    traction_max_acc: tuple[TractionStep, ...]
    mp_inhibition_limit_speed_mm_s: tuple[int, ...]
    """One for each ConditionForRMlimitSpeed; the first that is true wins."""
    open_track_end_distance_mm: int
