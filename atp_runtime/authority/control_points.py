"""The block-mode control points (BMCP), at which an interlocking learns of the train's approach."""

from dataclasses import dataclass

from atp_runtime.authority.variants import Variants
from atp_runtime.localization.result import TrainEnvelope
from net.loop_hours import REPORT_AGE_MAX


@dataclass(slots=True, init=False)
class ControlPointAges:
    """The ages are for the record: no variant lives longer because a control point was passed."""

    cbi_min_production_age_cycles: int
    """Of the CBI of the front's block: the lesser of its report's age and its control point's."""
    _cycle: int
    _age_zero_at: dict[int, int]
    _presence_cycles: int

    def __init__(self, presence_cycles: int) -> None:
        self.cbi_min_production_age_cycles = REPORT_AGE_MAX
        self._cycle = 0
        self._age_zero_at = {}
        self._presence_cycles = presence_cycles

    def step(
        self, passed_cbis: tuple[int, ...], envelope: TrainEnvelope | None, variants: Variants
    ) -> None:
        self._cycle += 1
        for cbi in passed_cbis:
            self._age_zero_at[cbi] = self._cycle - self._presence_cycles
        age_cycles = REPORT_AGE_MAX
        if envelope is not None:
            cbi = envelope.path.spans[-1].block.cbi
            age_cycles = variants.cbi_report_age_cycles(cbi)
            if cbi in self._age_zero_at:
                age_cycles = min(age_cycles, self._cycle - self._age_zero_at[cbi])
        self.cbi_min_production_age_cycles = age_cycles
