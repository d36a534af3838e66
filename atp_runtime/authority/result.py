"""What the authority area hands to the rest of the cycle."""

from typing import Protocol

from atp_runtime.data.track_objects import Variant, Zone
from net.records import Record
from net.vocabulary import Location


class VariantStates(Protocol):
    """The states of trackside objects in this cycle, from the source that the mode calls for."""

    def is_permissive(self, variant: Variant) -> bool: ...

    def is_restrictive(self, zone: Zone) -> bool:
        """For a PSD zone, protection zone or BSR: its variant, after coercion."""


class Authority(Record):
    """The defaults are those of power-up."""

    end_of_authority_valid: bool = False
    block_mode_eoa_valid: bool = False
    eoa: Location | None = None
    """The valid CBTC EOA. Without spacing, its abscissa may lie past a track end."""
    eoa_distance_mm: int | None = None
    """From the minimum front location to `eoa`."""
    eoa_validity_cycles: int = 0
    train_in_smi_zone: bool = False
    overlap_timer_permissive: bool = False
    overlap_releasable: bool = False
    approachable_signal_overrun: bool = False
    traction_authorized_end_1: bool = False
    traction_authorized_end_2: bool = False
