"""What a cycle decided. The executive signs it, and merges it with the twin's."""

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from net.messages.onboard import AtpStatus, ViomOut
from net.records import Record


class Vitality(Record):
    """What the executive knows, and the outputs depend on or carry."""

    vital_time: int
    trace: int
    dt: int
    safe_timer_failed: bool
    train_known: bool


class Report(Record):
    """A vital message for the ground or the other core."""

    destination: int
    message: Record


class Outputs(Record):
    viom_outs: tuple[ViomOut, ViomOut]
    """For VIOM1 and VIOM2."""
    reports: tuple[Report, ...]
    status: AtpStatus
    inhibit_emergency_brake: bool
    emergency_causes: tuple[EmergencyCause, ...]
    """Those that ask for the brake in this cycle; a latched brake may have none."""
    parking_causes: tuple[ParkingCause, ...]
