"""Gathers every request to brake into the two brake commands."""

from dataclasses import dataclass

from atp_runtime.authority.result import Authority
from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.doors.result import Doors
from atp_runtime.inputs.result import Inputs
from atp_runtime.supervision.result import Supervision


@dataclass(slots=True)
class EmergencyBrake:
    eb_for_operational_request: bool = True
    train_emergency_brake_requested: bool = True
    inhibit_emergency_brake: bool = False

    def step(
        self,
        failures: tuple[EmergencyCause, ...],
        inputs: Inputs,
        authority: Authority,
        supervision: Supervision,
        doors: Doors,
        train_filtered_stopped: bool,
    ) -> tuple[EmergencyCause, ...]:
        """Rule: TrainEmergencyBrakeRequested. Any one control function can ask for the brake.

        `failures` are those of the core itself. Returns all that ask.
        """
        causes = failures + supervision.emergency_causes + doors.emergency_causes
        if authority.approachable_signal_overrun:
            causes += (EmergencyCause.APPROACHABLE_SIGNAL_OVERRUN,)
        if inputs.incompatible_distant_atp:
            causes += (EmergencyCause.INCOMPATIBLE_DISTANT_ATP,)
        causes += self._operational_request(inputs)
        self.train_emergency_brake_requested = bool(causes)
        self._latch(train_filtered_stopped)
        return causes

    def _operational_request(self, inputs: Inputs) -> tuple[EmergencyCause, ...]:
        """Rule: EBforOperationalRequest. The CCNV brakes the train by asking, or by its silence."""
        self.eb_for_operational_request = not (
            inputs.ato_control_time_valid and inputs.request.emergency_braking_not_requested
        )
        return (EmergencyCause.OPERATIONAL_REQUEST,) if self.eb_for_operational_request else ()

    def _latch(self, train_filtered_stopped: bool) -> None:
        """Rule: InhibitEmergencyBrake. The brake holds until the train stands and nothing asks."""
        self.inhibit_emergency_brake = not self.train_emergency_brake_requested and (
            self.inhibit_emergency_brake or train_filtered_stopped
        )


@dataclass(slots=True)
class ParkingBrake:
    pb_for_operational_request: bool = True
    train_parking_brake_requested: bool = True
    inhibit_parking_brake: bool = False

    def step(
        self, inputs: Inputs, supervision: Supervision, doors: Doors, inhibit_emergency_brake: bool
    ) -> tuple[ParkingCause, ...]:
        """Rule: InhibitParkingBrake. It is off only while nothing asks for it or for the EB.

        Returns all that ask.
        """
        causes = supervision.parking_causes + doors.parking_causes
        causes += self._operational_request(inputs)
        if not inhibit_emergency_brake:
            causes += (ParkingCause.EMERGENCY_BRAKE,)
        self.train_parking_brake_requested = bool(causes)
        self.inhibit_parking_brake = not causes
        return causes

    def _operational_request(self, inputs: Inputs) -> tuple[ParkingCause, ...]:
        """Rule: PBforOperationalRequest. The CCNV parks the train by asking, or by its silence."""
        self.pb_for_operational_request = not (
            inputs.ato_control_time_valid and inputs.request.parking_braking_not_requested
        )
        return (ParkingCause.OPERATIONAL_REQUEST,) if self.pb_for_operational_request else ()
