"""What supervision hands to the rest of the cycle."""

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from net.messages.rbc import RbcReply
from net.records import Record


class Supervision(Record):
    emergency_causes: tuple[EmergencyCause, ...] = ()
    parking_causes: tuple[ParkingCause, ...] = ()
    """On a moving train, this wire applies the full service brake."""
    hazardous_motion_on_non_exclusive_route: bool = False
    route_guaranteed: bool = False
    """Toward the front end, whatever the driving mode."""
    traction_cut_off: bool = False
    advised_speed_mm_s: int | None = None
    rbc_replies: tuple[RbcReply, ...] = ()
