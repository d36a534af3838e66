"""What supervision hands to the rest of the cycle."""

from typing import NamedTuple

from atp_runtime.brake_causes import EmergencyCause, ParkingCause


class Supervision(NamedTuple):
    emergency_causes: tuple[EmergencyCause, ...] = ()
    parking_causes: tuple[ParkingCause, ...] = ()
    hazardous_motion_on_non_exclusive_route: bool = False
    route_guaranteed: bool = False
    """Toward the front end, whatever the driving mode."""
