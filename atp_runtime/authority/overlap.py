"""How long the interlocking keeps overlaps for a train in block mode."""

from dataclasses import dataclass

from atp_runtime.authority.variants import Variants
from atp_runtime.data.track_objects import Signal
from atp_runtime.inputs.result import Inputs


@dataclass(slots=True)
class OverlapTimer:
    overlap_releasable: bool = False
    overlap_timer_cycles: int = 0
    overlap_timer_permissive: bool = False

    def step(
        self,
        inputs: Inputs,
        filtered_stopped: bool,
        block_mode_eoa_valid: bool,
        passed_signals: tuple[Signal, ...],
        variants: Variants,
    ) -> None:
        """Rule: OverlapTimer. After a timer signal, every overlap counts as set for as long as that
        signal's variant stays valid, or until the stopped train releases it.
        """
        logical = inputs.logical
        self.overlap_releasable = (
            logical.bm_overlap_releasable_sendable
            and filtered_stopped
            and block_mode_eoa_valid
            and inputs.ato_control_time_valid
            and inputs.request.overlap_release
        )
        loads_cycles = [
            variants.block_mode_reading(signal.variant).remaining_cycles
            for signal in passed_signals
            if signal.bm_overlap_timer_init and logical.bm_variant_valid_while_temporally_valid
        ]
        if not block_mode_eoa_valid or self.overlap_releasable:
            self.overlap_timer_cycles = 0
        elif loads_cycles:
            self.overlap_timer_cycles = min(loads_cycles)
        else:
            self.overlap_timer_cycles = max(self.overlap_timer_cycles - 1, 0)
        self.overlap_timer_permissive = self.overlap_timer_cycles > 0
