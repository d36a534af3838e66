"""The limits within which a location is trusted."""

from net.records import Record


class LocalizationSettings(Record):
    location_max_uncertainty_confirmed_mm: int
    beacon_pair_max_distance_mm: int
    beacon_validity_distance_mm: int
    """How far the train may run from the beacon that last confirmed its location."""
    mem_location_max_distance_mm: int
    """How far it may run on a memorized location before a beacon confirms it."""
