"""One cycle of supervision: each check of motion, then the brakes that they ask for."""

from dataclasses import dataclass

from atp_runtime.authority.result import Authority, VariantStates
from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.data.settings.supervision import ImmoBehaviour
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from atp_runtime.supervision.approachable_speeds import ApproachableSpeeds
from atp_runtime.supervision.backward_motion import BackwardMotion
from atp_runtime.supervision.energy import EnergySupervision
from atp_runtime.supervision.moral_time import MoralTime
from atp_runtime.supervision.result import Supervision
from atp_runtime.supervision.standstill import brakes_for
from atp_runtime.supervision.undetectable_danger import UndetectableDanger


@dataclass(slots=True, init=False)
class SupervisionArea:
    energy: EnergySupervision
    moral_time: MoralTime
    danger: UndetectableDanger
    speeds: ApproachableSpeeds
    backward: BackwardMotion
    train_possibly_over_energy: bool
    eb_for_over_energy: bool
    pb_for_over_energy: bool
    eb_for_rollback_over_speed: bool
    eb_for_reverse_over_speed: bool
    _over_energy_behaviour: ImmoBehaviour

    def __init__(self, data: VitalData) -> None:
        settings = data.settings.supervision
        self.energy = EnergySupervision(data)
        self.moral_time = MoralTime(settings)
        self.danger = UndetectableDanger(settings)
        self.speeds = ApproachableSpeeds(settings)
        self.backward = BackwardMotion(settings)
        self.train_possibly_over_energy = True
        self.eb_for_over_energy = self.pb_for_over_energy = False
        self.eb_for_rollback_over_speed = self.eb_for_reverse_over_speed = False
        self._over_energy_behaviour = settings.mp_auth_immo_behaviour_at_fs

    def step(
        self,
        inputs: Inputs,
        kinematics: Kinematics,
        variants: VariantStates,
        position: Position,
        authority: Authority,
        eb_was_on: bool,
    ) -> Supervision:
        logical, stopped = inputs.logical, kinematics.train_filtered_stopped
        self.train_possibly_over_energy = self.energy.step(
            inputs, kinematics, variants, position, authority
        )
        self._brake_for_energy(stopped, eb_was_on)
        self.moral_time.step(logical, variants, position, stopped, eb_was_on)
        self.danger.step(logical, kinematics, eb_was_on)
        self.speeds.step(logical, kinematics, position)
        self.backward.step(logical, kinematics, position.train_front_end)
        self.eb_for_rollback_over_speed = self.backward.rollback_over_speed
        self.eb_for_reverse_over_speed = self.backward.reverse_over_speed
        return Supervision(
            self._emergency_causes(),
            self._parking_causes(),
            self.moral_time.hazardous_motion_on_non_exclusive_route,
            self.moral_time.toward(position.train_front_end).route_exclusivity_guaranteed,
        )

    def _brake_for_energy(self, train_filtered_stopped: bool, eb_was_on: bool) -> None:
        """Rules: EBforOverEnergy, PBforOverEnergy. A train that is possibly over energy gets the
        emergency brake, or at standstill the brake that the project chose."""
        self.eb_for_over_energy, self.pb_for_over_energy = brakes_for(
            self.train_possibly_over_energy,
            self._over_energy_behaviour,
            train_filtered_stopped,
            eb_was_on,
        )

    def _emergency_causes(self) -> tuple[EmergencyCause, ...]:
        speeds = self.speeds
        causes: list[EmergencyCause] = []
        if self.eb_for_over_energy:
            causes.append(EmergencyCause.OVER_ENERGY)
        if self.moral_time.eb_on_non_exclusive_route:
            causes.append(EmergencyCause.NON_EXCLUSIVE_ROUTE)
        if self.danger.eb_for_undetectable_danger_risk:
            causes.append(EmergencyCause.UNDETECTABLE_DANGER)
        if speeds.eb_for_rm_over_speed:
            causes.append(EmergencyCause.RM_OVER_SPEED)
        if speeds.eb_for_memorized_location_over_speed:
            causes.append(EmergencyCause.MEMORIZED_LOCATION_OVER_SPEED)
        if self.eb_for_rollback_over_speed:
            causes.append(EmergencyCause.ROLLBACK)
        if self.eb_for_reverse_over_speed:
            causes.append(EmergencyCause.REVERSE)
        return tuple(causes)

    def _parking_causes(self) -> tuple[ParkingCause, ...]:
        causes: list[ParkingCause] = []
        if self.pb_for_over_energy:
            causes.append(ParkingCause.OVER_ENERGY)
        if self.moral_time.pb_on_non_exclusive_route:
            causes.append(ParkingCause.NON_EXCLUSIVE_ROUTE)
        if self.danger.pb_for_undetectable_danger_risk:
            causes.append(ParkingCause.UNDETECTABLE_DANGER)
        return tuple(causes)
