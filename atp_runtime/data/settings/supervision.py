"""The train's guaranteed performance, and the limits on its motion."""

from enum import IntEnum

from net.records import OrderedRecord, Record


class TractionStep(OrderedRecord):
    """The greatest acceleration that traction gives from this speed to the next step's."""

    from_speed_mm_s: int
    acceleration_mm_s2: int


class BackwardStep(Record):
    """The speed allowed once the train is further back than this. 0 ends the allowance."""

    from_distance_mm: int
    speed_mm_s: int


class ImmoBehaviour(IntEnum):
    """Which brake a hazard asks for at standstill."""

    EMERGENCY_BRAKE = 0
    EMERGENCY_BRAKE_WHEN_TRIGGERED = 1
    """It keeps an emergency brake that is already on, and applies none."""
    PARKING_BRAKE = 2


class System(IntEnum):
    """Which rules supervise the train's speed and distance."""

    CBTC = 0
    ETCS = 1


class SupervisionSettings(Record):
    system: System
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
    closed_track_end_speed_mm_s: int
    """The impact that a buffer stop may take."""
    mp_auth_altitude_max_error_mm: int
    """The height by which the map's gradients may be wrong."""
    mp_auth_immo_behaviour_at_fs: ImmoBehaviour
    mem_loc_limit_speed_mm_s: int
    mt_timeout_cycles: int
    mt_area_length_mm: int
    mt_immo_behaviour_at_fs: ImmoBehaviour
    nude_limit_distance_mm: int
    nude_distance_without_motion_available_mm: int
    nude_train_stop_duration_before_eb_release_cycles: int
    nude_immo_behaviour_at_fs: ImmoBehaviour
    mp_not_auth_limit_speed: tuple[BackwardStep, ...]
    """For a rollback."""
    rollback_dist_without_motion_available_mm: int
    """Distances back are positive, here and in the tables."""
    reverse_limit: tuple[BackwardStep, ...]
    reverse_dist_without_motion_available_mm: int
