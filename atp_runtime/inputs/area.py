"""One cycle of the inputs: age what is held, take what came, and hand on what is still valid."""

from collections.abc import Sequence
from dataclasses import dataclass

from atp_runtime.data.identity import core_end
from atp_runtime.data.offline import LogicalInputs, Offline
from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.answers import Answers
from atp_runtime.inputs.ccnv import CcnvInput
from atp_runtime.inputs.clock import AtpClock
from atp_runtime.inputs.coupling import free_ends
from atp_runtime.inputs.interlockings import CbiInput
from atp_runtime.inputs.line_controllers import LcInput
from atp_runtime.inputs.other_atp import OtherAtpInput
from atp_runtime.inputs.rbc import RbcInput
from atp_runtime.inputs.result import Inputs
from atp_runtime.inputs.viom import UnitInput, ViomInput
from atp_runtime.inputs.zone_controllers import ZcInput
from net.addresses import VIOM_UNITS, number_of
from net.frames import Envelope, FrameError, Receiver, Rejection
from net.messages.dpram import Identity
from net.messages.ground import CbiVariantReport, CcVariantRequest, CiStatus, LcReport, ZcReport
from net.messages.onboard import NonVitalRequest, SyncReport, ViomInputs
from net.messages.rbc import RbcMessage
from net.vocabulary import End


@dataclass(slots=True, init=False)
class InputsArea:
    clock: AtpClock
    ccnv: CcnvInput
    viom_1: ViomInput
    viom_2: ViomInput
    other_atp: OtherAtpInput
    zc: ZcInput
    lc: LcInput
    logical: LogicalInputs
    _cbi: CbiInput
    _rbc: RbcInput
    _units: dict[int, UnitInput]
    _offline: Offline
    _receiver: Receiver

    def __init__(self, data: VitalData, identity: Identity, receiver: Receiver) -> None:
        settings, end = data.settings.inputs, core_end(identity)
        self.clock = AtpClock(end, settings.first_loop_hour)
        self.ccnv = CcnvInput(end, settings.ccnv_validity_cycles)
        self.viom_1 = ViomInput(settings.viom_validity_cycles)
        self.viom_2 = ViomInput(settings.viom_validity_cycles)
        self.other_atp = OtherAtpInput(identity, settings)
        self.zc = ZcInput(data.track_map, settings, self.clock, self.other_atp)
        self.lc = LcInput(data.track_map, settings, self.clock, self.other_atp)
        self.logical = LogicalInputs()
        self._cbi = CbiInput(data, self.clock, self.other_atp)
        answers = Answers(self.clock, self.other_atp, settings.eoa_validity_cycles)
        self._rbc = RbcInput(data.track_map, answers, settings.eoa_validity_cycles)
        self._units = {}
        for viom_end, viom in zip(End, (self.viom_1, self.viom_2), strict=True):
            self._units.update(zip(VIOM_UNITS[viom_end], (viom.unit_a, viom.unit_b), strict=True))
        self._offline = Offline(data.equations)
        self._receiver = receiver

    def step(
        self, frames: Sequence[bytes], permissive_zone_inputs: int, not_restrictive_zone_inputs: int
    ) -> Inputs:
        self._advance()
        for envelope in self._receiver.open_all(frames):
            try:
                self._receive(envelope)
            except FrameError as error:
                self._receiver.reject(error.rejection)
        self.viom_1.conclude(self.clock.atp_time)
        self.viom_2.conclude(self.clock.atp_time)
        self.zc.conclude()
        self.lc.conclude()
        self.logical = self._offline.evaluate(
            self.viom_1.identical_inputs,
            self.viom_2.identical_inputs,
            self.ccnv.request.nvid,
            permissive_zone_inputs,
            not_restrictive_zone_inputs,
        )
        return self._result()

    def _advance(self) -> None:
        self.clock.advance()
        self.ccnv.advance(self.clock.atp_time)
        self.viom_1.advance()
        self.viom_2.advance()
        self.other_atp.advance(self.clock.atp_time)
        self.zc.advance()
        self.lc.advance()
        self._cbi.advance()

    def _receive(self, envelope: Envelope) -> None:
        now, sender, message = self.clock.atp_time, number_of(envelope.source), envelope.message
        if isinstance(message, ViomInputs):
            if sender not in self._units:
                raise FrameError(Rejection.SOURCE)
            self._units[sender].receive(now, message)
        elif isinstance(message, NonVitalRequest):
            self.ccnv.receive(now, sender, message)
        elif isinstance(message, SyncReport):
            self.other_atp.receive(now, sender, message)
        elif isinstance(message, ZcReport):
            self.zc.receive(sender, message)
        elif isinstance(message, LcReport):
            self.lc.receive(sender, message)
        elif isinstance(message, CbiVariantReport | CiStatus | CcVariantRequest):
            self._cbi.receive(sender, message)
        elif isinstance(message, RbcMessage):
            self._rbc.receive(sender, message)
        else:
            raise FrameError(Rejection.KIND)

    def _result(self) -> Inputs:
        return Inputs(
            atp_time=self.clock.atp_time,
            tsr_table=self.lc.tsr_table,
            request=self.ccnv.request,
            ato_control_time_valid=self.ccnv.ato_control_time_valid,
            logical=self.logical,
            latest_viom_loop_hours=(
                self.viom_1.latest_viom_loop_hour,
                self.viom_2.latest_viom_loop_hour,
            ),
            other_atp=self.other_atp.report,
            latest_time_other_core=self.other_atp.latest_time_other_core,
            other_atp_versions_match=self.other_atp.other_atp_versions_match,
            incompatible_distant_atp=self.other_atp.incompatible_distant_atp,
            classic_eoa=self.zc.classic_eoa(),
            without_spacing_eoa=self.zc.without_spacing_eoa(),
            cbtc_variants=self.zc.variants(),
            authorized_zcs=self.lc.authorized_zcs,
            ground_times=self.lc.ground_times,
            cbi_variants=self._cbi.variants(),
            cbi_variant_requests=self._cbi.request_hours,
            cbi_loop_hours=self._cbi.status_hours,
            psd_reports=self._cbi.psd_reports,
            free_ends=free_ends(self.logical),
            rbc_orders=self._rbc.orders,
            rbc_terms=self._rbc.terms(self.clock.cycle),
        )
