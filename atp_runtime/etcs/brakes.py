"""Gathers every demand of ETCS into its three commands."""

from dataclasses import dataclass

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.etcs.modes import SUPERVISED, Mode
from atp_runtime.etcs.monitoring import SpeedMonitoring
from atp_runtime.etcs.protections import MovementProtections
from atp_runtime.etcs.system_data import TrainData
from net.records import Record


class Commands(Record):
    emergency_causes: tuple[EmergencyCause, ...] = ()
    service_causes: tuple[ParkingCause, ...] = ()
    traction_cut_off: bool = False


@dataclass(slots=True)
class BrakeCommands:
    _train: TrainData
    etcs_eb_for_trip: bool = False
    etcs_eb_for_missing_curves: bool = False
    etcs_eb_for_service_brake: bool = False
    etcs_sb_for_reaction: bool = False

    def react(self, fault: bool, standstill: bool) -> None:
        """The service brake, as the reaction to a linking error or a silent radio."""
        self.etcs_sb_for_reaction = fault or (self.etcs_sb_for_reaction and not standstill)

    def step(
        self, mode: Mode, has_curves: bool, speed: SpeedMonitoring, movement: MovementProtections
    ) -> Commands:
        """Rule: EtcsBrakeCommands. A command stands while any function asks for it. Where ETCS
        cannot command the service brake, the emergency brake stands in, for just as long."""
        service: tuple[ParkingCause, ...] = ()
        if speed.etcs_sb_for_over_speed:
            service += (ParkingCause.ETCS_OVER_SPEED,)
        if self.etcs_sb_for_reaction:
            service += (ParkingCause.ETCS_REACTION,)
        self.etcs_eb_for_service_brake = bool(service) and not self._train.has_service_brake
        self.etcs_eb_for_trip = mode is Mode.TR
        self.etcs_eb_for_missing_curves = mode in SUPERVISED and not has_curves
        requests = {
            EmergencyCause.ETCS_TRIP: self.etcs_eb_for_trip,
            EmergencyCause.ETCS_CEILING_SPEED: speed.etcs_eb_for_ceiling_speed,
            EmergencyCause.ETCS_TARGET: speed.etcs_eb_for_target,
            EmergencyCause.ETCS_RELEASE_SPEED: speed.etcs_eb_for_release_speed,
            EmergencyCause.ETCS_ROLL_AWAY: movement.etcs_eb_for_roll_away,
            EmergencyCause.ETCS_REVERSE_MOVEMENT: movement.etcs_eb_for_reverse_movement,
            EmergencyCause.ETCS_STANDSTILL: movement.etcs_eb_for_standstill,
            EmergencyCause.ETCS_MISSING_CURVES: self.etcs_eb_for_missing_curves,
            EmergencyCause.ETCS_NO_SERVICE_BRAKE: self.etcs_eb_for_service_brake,
        }
        return Commands(
            tuple([cause for cause, requested in requests.items() if requested]),
            service if self._train.has_service_brake else (),
            speed.etcs_traction_cut_off and self._train.has_traction_cut_off,
        )
