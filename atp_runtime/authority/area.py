"""The authority's part of a cycle."""

from dataclasses import dataclass

from atp_runtime.authority.block_mode import BlockModeAuthority
from atp_runtime.authority.cbtc import CbtcAuthority, ValidEoa
from atp_runtime.authority.control_points import ControlPointAges
from atp_runtime.authority.overlap import OverlapTimer
from atp_runtime.authority.overrun import SignalOverrun
from atp_runtime.authority.passing import FrontSweep
from atp_runtime.authority.result import Authority
from atp_runtime.authority.variants import Variants
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.result import Inputs
from atp_runtime.localization.result import Position
from atp_runtime.odometry.result import Kinematics
from net.vocabulary import End


@dataclass(slots=True, init=False)
class AuthorityArea:
    sweep: FrontSweep
    control_points: ControlPointAges
    overrun: SignalOverrun
    block_mode: BlockModeAuthority
    overlap: OverlapTimer
    cbtc: CbtcAuthority

    def __init__(self, data: VitalData) -> None:
        presence_cycles = data.settings.authority.variants_bm_als_presence_timer_cycles
        self.sweep = FrontSweep()
        self.control_points = ControlPointAges(presence_cycles)
        self.overrun = SignalOverrun()
        self.block_mode = BlockModeAuthority(data)
        self.overlap = OverlapTimer()
        self.cbtc = CbtcAuthority(data)

    def step(
        self,
        inputs: Inputs,
        kinematics: Kinematics,
        variants: Variants,
        position: Position,
        hazardous_motion_was: bool,
    ) -> Authority:
        logical, front_end = inputs.logical, position.train_front_end
        passed = self.sweep.step(position)
        self.control_points.step(passed.control_point_cbis, position.envelope, variants)
        self.overrun.step(passed.signals, logical, variants, self.overlap.overlap_timer_permissive)
        forfeited = (
            not logical.block_mode_used
            or self.sweep.train_front_end_changed
            or hazardous_motion_was
            or self.overrun.restrictive_signal_overrun
        )
        self.block_mode.step(position, variants, forfeited)
        self.overlap.step(
            inputs,
            kinematics.train_filtered_stopped,
            self.block_mode.block_mode_eoa_valid,
            passed.signals,
            variants,
        )
        speed_mm_s = kinematics.train_max_speed_mm_s
        eoa = self.cbtc.step(inputs, speed_mm_s, position, variants.is_permissive)
        return self._authority(eoa, front_end)

    def _authority(self, eoa: ValidEoa | None, front_end: End) -> Authority:
        """Rule: TractionAuthorization. Traction is authorized toward the front end, while the mode
        in use has a valid EOA.
        """
        is_valid = self.block_mode.block_mode_eoa_valid or eoa is not None
        return Authority(
            end_of_authority_valid=is_valid,
            block_mode_eoa_valid=self.block_mode.block_mode_eoa_valid,
            eoa=None if eoa is None else eoa.location,
            eoa_distance_mm=None if eoa is None else eoa.distance_mm,
            eoa_validity_cycles=0 if eoa is None else eoa.validity_cycles,
            train_in_smi_zone=self.cbtc.train_in_smi_zone,
            overlap_timer_permissive=self.overlap.overlap_timer_permissive,
            overlap_releasable=self.overlap.overlap_releasable,
            approachable_signal_overrun=self.overrun.approachable_signal_overrun,
            traction_authorized_end_1=is_valid and front_end is End.END_1,
            traction_authorized_end_2=is_valid and front_end is End.END_2,
        )
