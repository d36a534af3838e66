"""What the CBIs send: radio variants, the state of platform doors, and their own requests."""

from typing import Final

from atp_runtime.data.vital_data import VitalData
from atp_runtime.inputs.answers import NEVER, Answers
from atp_runtime.inputs.clock import AtpClock
from atp_runtime.inputs.other_atp import OtherAtpInput
from atp_runtime.inputs.result import CbiVariants, PsdReport
from net.frames import FrameError, Rejection
from net.freshness import Monologue
from net.loop_hours import REPORT_AGE_MAX
from net.messages.ground import CbiVariantReport, CcVariantRequest, CiStatus
from net.variant_bits import unpack_bits
from net.vocabulary import CBI_CYCLE_MS, CYCLE_MS

_REQUEST_PATIENCE_CYCLES: Final = 2 * CBI_CYCLE_MS // CYCLE_MS


class CbiInput:
    def __init__(self, data: VitalData, clock: AtpClock, other_atp: OtherAtpInput) -> None:
        self.request_hours: dict[int, int] = {}
        self.status_hours: dict[int, int] = {}
        self.psd_reports: tuple[PsdReport, ...] = ()
        self._clock = clock
        self._cbis = frozenset(block.cbi for block in data.track_map.blocks.values())
        # How old variants may be depends on their use, so the authority area judges that.
        self._variant_answers = Answers(clock, other_atp, REPORT_AGE_MAX)
        psd_validity_cycles = data.settings.doors.psd_status_validity_cycles
        self._status_answers = Answers(clock, other_atp, psd_validity_cycles)
        self._requests = {cbi: Monologue(_REQUEST_PATIENCE_CYCLES) for cbi in self._cbis}
        self._variant_bits: dict[int, int] = {}
        self._variants_asked_at: dict[int, int] = {}
        self._status_asked_at: dict[int, int] = {}

    def advance(self) -> None:
        self.psd_reports = ()

    def receive(self, cbi: int, message: CbiVariantReport | CiStatus | CcVariantRequest) -> None:
        if cbi not in self._cbis:
            raise FrameError(Rejection.SOURCE)
        if isinstance(message, CbiVariantReport):
            self._receive_variants(cbi, message)
        elif isinstance(message, CiStatus):
            self._receive_status(cbi, message)
        else:
            self._requests[cbi].hear(self._clock.atp_time, message.cbi_loop_hour)
            self.request_hours = self.request_hours | {cbi: message.cbi_loop_hour}

    def variants(self) -> dict[int, CbiVariants]:
        cycle = self._clock.cycle
        return {
            cbi: CbiVariants(bits, cycle - self._variants_asked_at[cbi])
            for cbi, bits in self._variant_bits.items()
        }

    def _receive_variants(self, cbi: int, report: CbiVariantReport) -> None:
        answer = self._variant_answers.date(cbi, report.echoed_loop_hour)
        if answer is not None and answer.supersedes(self._variants_asked_at.get(cbi, NEVER)):
            self._variants_asked_at[cbi] = answer.asked_at
            self._variant_bits[cbi] = unpack_bits(report.bits)

    def _receive_status(self, cbi: int, status: CiStatus) -> None:
        answer = self._status_answers.date(cbi, status.echoed_loop_hour, status.cbi_loop_hour)
        if answer is None or not (answer.own or status.doors):
            return
        if answer.supersedes(self._status_asked_at.get(cbi, NEVER)):
            self._status_asked_at[cbi] = answer.asked_at
            self.status_hours = self.status_hours | {cbi: status.cbi_loop_hour}
            self.psd_reports += (PsdReport(status.doors, self._clock.cycle - answer.asked_at),)
