"""What ETCS needs beyond the train's guaranteed performance: its national values, chiefly."""

from enum import IntEnum

from net.records import Record


class FaultReaction(IntEnum):
    """To a linking error or a silent radio."""

    NONE = 0
    SERVICE_BRAKE = 1
    TRIP = 2


class EtcsSettings(Record):
    service_brake_interface: bool
    service_brake_build_up_ms: int
    linking_reaction: FaultReaction
    staff_responsible_speed_mm_s: int
    roll_away_distance_mm: int
    post_trip_distance_mm: int
    override_speed_mm_s: int
    override_distance_mm: int
    override_time_cycles: int
