"""The odometer, its slide and slip models, and the radar."""

from net.records import Record


class OdometrySettings(Record):
    default_cog_min_um: int
    default_cog_max_um: int
    cali_min_ratio_permille: int
    cali_max_ratio_permille: int
    """These two widen a measured cog length, for the creep of a wheel that grips."""
    odo_max_cog_on_cycle: int
    odo_max_cog_on_interrupt: int
    odo_init_timeout_cycles: int
    odo_test_contradiction_duration_cycles: int
    max_motion_per_cycle_mm: int
    """The most by which one cycle's motion can exceed that of the cycle before."""

    braking_start_acc_mm_s2: int
    sliding_start_acc_mm_s2: int
    sliding_stop_acc_mm_s2: int
    sliding_coefficient_permille: int
    """The most that a braking train runs, as a share of what its wheel rolls."""
    sliding_grip_recovery_time_cycles: int
    sliding_excess_time_cycles: int
    sliding_timeout_cycles: int
    max_reversed_motion_mm: int

    odo_not_on_motorized_axle: bool
    traction_start_acc_mm_s2: int
    slipping_start_acc_mm_s2: int
    slipping_stop_acc_mm_s2: int
    slipping_coefficient_permille: int
    """The least that a motoring train runs, as a share of what its wheel rolls."""
    slipping_grip_recovery_time_cycles: int
    slipping_excess_time_cycles: int
    slipping_timeout_cycles: int

    odo_locked_axle_threshold_speed_mm_s: int
    odo_locked_axle_disabling_latency_cycles: int
    odo_locked_axle_enabling_latency_cycles: int
    odo_locked_axle_timeout_cycles: int

    radar_applied: bool
    radar_speed_threshold_mm_s: int
    radar_deviation_above_threshold_permille: int
    radar_deviation_below_threshold_mm_s: int
