"""The limits within which a location is trusted."""

from typing import NamedTuple


class LocalizationSettings(NamedTuple):
    location_max_uncertainty_confirmed_mm: int
    beacon_pair_max_distance_mm: int
    beacon_validity_distance_mm: int
