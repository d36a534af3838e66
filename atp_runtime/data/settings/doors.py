"""Platform doors and evacuation."""

from typing import NamedTuple


class DoorSettings(NamedTuple):
    psd_status_validity_cycles: int
    psd_opening_command_validity_cycles: int
    evacuation_station_area_length_mm: int
