"""The locations that the requirements name, as plain numbers for the recording."""

from dataclasses import dataclass

from atp_runtime.localization.geometry import Estimate, Fix
from atp_runtime.localization.result import TrainEnvelope
from net.vocabulary import Location


@dataclass(slots=True)
class LocationRecord:
    """No rule reads these. Each is None in a cycle that has no such location."""

    train_location_block: int | None = None
    train_location_abscissa_mm: int | None = None
    """Of Ext2, as is the location before relocalization."""
    location_before_reloc_block: int | None = None
    location_before_reloc_abscissa_mm: int | None = None
    location_before_reloc_uncertainty_mm: int | None = None
    beacon_location_min_mm: int | None = None
    beacon_location_max_mm: int | None = None
    """END_2's offset from the beacon just read, toward END_1."""
    train_front_location_max_block: int | None = None
    train_front_location_max_abscissa_mm: int | None = None
    train_front_location_min_block: int | None = None
    train_front_location_min_abscissa_mm: int | None = None
    train_rear_location_max_block: int | None = None
    train_rear_location_max_abscissa_mm: int | None = None
    train_rear_location_min_block: int | None = None
    train_rear_location_min_abscissa_mm: int | None = None
    motion_since_last_reloc_mm: int | None = None
    motion_since_mem_loc_mm: int | None = None

    def step(
        self,
        fix: Fix | None,
        envelope: TrainEnvelope | None,
        before_reloc: Estimate | None,
        beacon_offsets_mm: tuple[int, int] | None,
    ) -> None:
        self._note_fix(fix)
        self._note_envelope(envelope)
        self._note_prediction(before_reloc)
        self.beacon_location_min_mm, self.beacon_location_max_mm = beacon_offsets_mm or (None, None)

    def _note_fix(self, fix: Fix | None) -> None:
        if fix is None:
            self.train_location_block = self.train_location_abscissa_mm = None
            self.motion_since_last_reloc_mm = self.motion_since_mem_loc_mm = None
        else:
            self.train_location_block, self.train_location_abscissa_mm = _place(fix.estimate.ext_2)
            self.motion_since_last_reloc_mm = fix.pedigree.motion_since_last_reloc_mm
            self.motion_since_mem_loc_mm = fix.pedigree.motion_since_mem_loc_mm

    def _note_prediction(self, estimate: Estimate | None) -> None:
        ext_2 = None if estimate is None else estimate.ext_2
        self.location_before_reloc_block, self.location_before_reloc_abscissa_mm = _place(ext_2)
        self.location_before_reloc_uncertainty_mm = (
            None if estimate is None else estimate.uncertainty_mm
        )

    def _note_envelope(self, envelope: TrainEnvelope | None) -> None:
        front_max = front_min = rear_max = rear_min = _place(None)
        if envelope is not None:
            front_max, front_min = _place(envelope.front_max), _place(envelope.front_min)
            rear_max, rear_min = _place(envelope.rear_max), _place(envelope.rear_min)
        self.train_front_location_max_block, self.train_front_location_max_abscissa_mm = front_max
        self.train_front_location_min_block, self.train_front_location_min_abscissa_mm = front_min
        self.train_rear_location_max_block, self.train_rear_location_max_abscissa_mm = rear_max
        self.train_rear_location_min_block, self.train_rear_location_min_abscissa_mm = rear_min


def _place(location: Location | None) -> tuple[int | None, int | None]:
    return (None, None) if location is None else (location.block, location.abscissa_mm)
