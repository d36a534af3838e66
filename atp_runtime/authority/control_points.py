"""The block-mode control points (BMCP), at which an interlocking learns of the train's approach."""

from dataclasses import dataclass

from atp_runtime.authority.variants import Variants
from atp_runtime.localization.result import TrainEnvelope
from net.loop_hours import REPORT_AGE_MAX


@dataclass(slots=True, init=False)
class ControlPointAges:
    """The ages are for the record: no variant lives longer because a control point was passed."""

    cbi_variant_report_last_age_cycles: int
    """Like the next two, of the CBI of the front's block."""
    cbi_variant_low_validity: bool
    cbi_min_production_age_cycles: int
    """The lesser of its report's age and its control point's."""
    _cycle: int
    _age_zero_at: dict[int, int]
    _presence_cycles: int

    def __init__(self, presence_cycles: int) -> None:
        self._forget_cbi()
        self._cycle = 0
        self._age_zero_at = {}
        self._presence_cycles = presence_cycles

    def step(
        self, passed_cbis: tuple[int, ...], envelope: TrainEnvelope | None, variants: Variants
    ) -> None:
        self._cycle += 1
        for cbi in passed_cbis:
            self._age_zero_at[cbi] = self._cycle - self._presence_cycles
        if envelope is None:
            self._forget_cbi()
            return
        cbi = envelope.path.spans[-1].block.cbi
        age_cycles = self.cbi_variant_report_last_age_cycles = variants.cbi_report_age_cycles(cbi)
        self.cbi_variant_low_validity = variants.is_cbi_recent(cbi)
        if cbi in self._age_zero_at:
            age_cycles = min(age_cycles, self._cycle - self._age_zero_at[cbi])
        self.cbi_min_production_age_cycles = age_cycles

    def _forget_cbi(self) -> None:
        self.cbi_variant_report_last_age_cycles = REPORT_AGE_MAX
        self.cbi_variant_low_validity = False
        self.cbi_min_production_age_cycles = REPORT_AGE_MAX
