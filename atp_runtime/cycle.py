"""The deferred task's work: one cycle, from inputs to outputs."""

from collections.abc import Sequence
from dataclasses import dataclass

from atp_runtime.authority.area import AuthorityArea
from atp_runtime.authority.result import Authority
from atp_runtime.authority.variants import Variants
from atp_runtime.data.settings.supervision import System
from atp_runtime.data.vital_data import VitalData
from atp_runtime.doors.area import DoorsArea
from atp_runtime.etcs.area import EtcsArea
from atp_runtime.inputs.area import InputsArea
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.area import LocalizationArea
from atp_runtime.localization.result import Position
from atp_runtime.odometry.area import OdometryArea
from atp_runtime.outputs.area import OutputsArea
from atp_runtime.outputs.result import Outputs, Vitality
from atp_runtime.supervision.area import SupervisionArea
from atp_runtime.supervision.result import Supervision
from net.frames import Receiver
from net.messages.board import LockedOdometer
from net.messages.dpram import Identity


@dataclass(slots=True, init=False)
class Application:
    """The areas, and the few results that flow from one cycle back into the next."""

    inputs: InputsArea
    odometry: OdometryArea
    variants: Variants
    localization: LocalizationArea
    authority: AuthorityArea
    supervision: SupervisionArea
    etcs: EtcsArea
    _supervisor: SupervisionArea | EtcsArea
    """The one of those two that the settings choose. The other stays at rest."""
    doors: DoorsArea
    outputs: OutputsArea

    last_position: Position
    last_authority: Authority
    last_supervision: Supervision
    eb_was_on: bool

    def __init__(
        self, data: VitalData, identity: Identity, receiver: Receiver, memory: bytes
    ) -> None:
        self.inputs = InputsArea(data, identity, receiver)
        self.odometry = OdometryArea(data, identity)
        self.variants = Variants(data)
        self.localization = LocalizationArea(data, identity, memory)
        self.authority = AuthorityArea(data)
        self.supervision = SupervisionArea(data)
        self.etcs = EtcsArea(data, identity, self.supervision.speeds)
        by_etcs = data.settings.supervision.system is System.ETCS
        self._supervisor = self.etcs if by_etcs else self.supervision
        self.doors = DoorsArea(data)
        self.outputs = OutputsArea(data, identity)
        self.last_position = Position()
        self.last_authority = Authority()
        self.last_supervision = Supervision()
        self.eb_was_on = True

    def step(
        self,
        frames: Sequence[bytes],
        odometers: tuple[LockedOdometer, LockedOdometer],
        vitality: Vitality,
    ) -> tuple[Inputs, Outputs]:
        """One cycle, on the frames that both CPUs hold and on CPU1's and CPU2's odometers."""
        was_at = self.last_position
        inputs = self.inputs.step(
            frames, was_at.permissive_zone_inputs, was_at.not_restrictive_zone_inputs
        )
        kinematics = self.odometry.step(odometers, inputs, was_at.train_front_end)
        variants = self.variants
        variants.step(inputs, kinematics, was_at)
        position = self.localization.step(
            inputs, kinematics, variants.is_permissive, self.last_authority.block_mode_eoa_valid
        )
        authority = self.authority.step(
            inputs,
            kinematics,
            variants,
            position,
            self.last_supervision.hazardous_motion_on_non_exclusive_route,
        )
        supervision = self._supervisor.step(
            inputs, kinematics, variants, position, authority, self.eb_was_on
        )
        doors = self.doors.step(inputs, kinematics, position, self.eb_was_on)
        outputs = self.outputs.step(
            vitality, inputs, kinematics, position, authority, supervision, doors
        )

        self.last_position = position
        self.last_authority = authority
        self.last_supervision = supervision
        self.eb_was_on = not outputs.inhibit_emergency_brake
        return inputs, outputs
