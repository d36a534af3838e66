"""Passing a signal at danger."""

from dataclasses import dataclass

from atp_runtime.authority.variants import Variants
from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.track_objects import Signal


@dataclass(slots=True)
class SignalOverrun:
    restrictive_signal_overrun: bool = False
    approachable_signal_overrun: bool = False

    def step(
        self,
        signals: tuple[Signal, ...],
        logical: LogicalInputs,
        variants: Variants,
        overlap_timer_was_permissive: bool,
    ) -> None:
        """`signals` are those that the maximum front passed in this cycle.

        Which way the wheel turned does not count: the front also advances when a slide is made up
        for, and no other rule looks at a signal that is behind it.
        """
        self.restrictive_signal_overrun = any(
            _is_restrictive(signal, logical, variants) for signal in signals
        )
        self.approachable_signal_overrun = (
            not logical.motion_protection_inhibition
            and not self.approachable_signal_overrun
            and any(
                _is_approachable(signal, variants, overlap_timer_was_permissive)
                for signal in signals
            )
        )


def _is_restrictive(signal: Signal, logical: LogicalInputs, variants: Variants) -> bool:
    """Rule: RestrictiveSignalOverrun. In block mode, passing a signal that is not proven clear is
    an overrun, overlap or not.
    """
    in_block_mode = logical.block_mode_used or logical.bm_variant_valid_while_temporally_valid
    return in_block_mode and not variants.block_mode_reading(signal.variant).permissive


def _is_approachable(signal: Signal, variants: Variants, overlap_timer_permissive: bool) -> bool:
    """Rule: ApproachableSignalOverrun. An established overlap lets the train close up to a signal
    at danger, but not pass it.
    """
    if not signal.approachable or variants.is_permissive(signal.variant):
        return False
    overlap = signal.overlap_variant
    return overlap_timer_permissive or (overlap is not None and variants.is_permissive(overlap))
