"""The driver's leave to pass an end of authority."""

from dataclasses import dataclass

from atp_runtime.etcs.system_data import NationalValues


@dataclass(slots=True)
class Override:
    _national: NationalValues
    etcs_override_active: bool = False
    etcs_former_eoa_mm: int | None = None
    _left_cycles: int = 0
    _left_mm: int = 0

    def select(self, speed_mm_s: int, eoa_mm: int | None) -> bool:
        """Rule: EtcsOverride. Override can be selected only at or below its selection speed, and
        lets the train pass one end of authority or stop order within a set time and distance."""
        if speed_mm_s > self._national.override_selection_speed_mm_s:
            return False
        self.etcs_override_active = True
        self._left_cycles = self._national.override_cycles
        self._left_mm = self._national.override_distance_mm
        if eoa_mm is not None:
            self.etcs_former_eoa_mm = eoa_mm
        return True

    def passes_former_eoa(self, antenna_min_mm: int) -> bool:
        former_mm = self.etcs_former_eoa_mm
        return former_mm is not None and antenna_min_mm > former_mm

    def spend(self, run_mm: int, antenna_min_mm: int, passed_stop_order: bool) -> None:
        """After the mode is decided, so that the passage that ends it is itself still covered."""
        self._left_cycles = max(self._left_cycles - 1, 0)
        self._left_mm = max(self._left_mm - run_mm, 0)
        if self.passes_former_eoa(antenna_min_mm):
            self.end()
        elif passed_stop_order or self._left_cycles == 0 or self._left_mm == 0:
            self.etcs_override_active = False

    def end(self) -> None:
        self.etcs_override_active, self.etcs_former_eoa_mm = False, None
