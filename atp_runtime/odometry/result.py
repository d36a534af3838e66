"""What odometry hands to the rest of the cycle.

Motions are signed, positive toward END_1. "Maximum" and "minimum" rank their magnitude: running
toward END_2, the maximum is the more negative. The cycle's true motion lies between the two.
"""

from net.records import Record


class BeaconMessage(Record):
    id: int
    variants: int = 0
    default_message: bool = False
    block_mode_variant_available: bool = False


class Kinematics(Record):
    """The defaults are those of power-up."""

    odometer_initialized: bool = False
    valid_train_kinematic: bool = False
    calibrated: bool = False
    wheel_filtered_stopped: bool = False
    train_stopped: bool = False
    train_filtered_stopped: bool = False
    train_has_moved: bool = False
    maximum_train_motion_mm: int = 0
    minimum_train_motion_mm: int = 0
    train_max_speed_mm_s: int = 0
    train_min_speed_mm_s: int = 0
    end1_running_forward: bool = False
    end2_running_forward: bool = False
    """Both are true while the train may be moving and its direction is unknown."""
    new_beacon: BeaconMessage | None = None
    """A sound message, in this cycle, from a beacon that is in the map: NewBeaconObtained."""
    beacon_last_obtained: int | None = None
    beacon_before_last_obtained: int | None = None
    dist_last_beacon_max_mm: int = 0
    dist_last_beacon_min_mm: int = 0
    """The antenna's motion since the last beacon's top-loc, signed and ranked as motions are."""
    cog_length_max_mm: int = 0
    """A count of cogs tells the wheel's place only to within this."""
