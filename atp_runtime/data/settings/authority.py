"""The end of authority, and the variants of block mode."""

from net.records import Record


class AuthoritySettings(Record):
    eoa_max_distance_mm: int
    bm_init_area_length_mm: int
    variants_bm_full_validity_cycles: int
    variants_bm_low_validity_cycles: int
    """The age up to which a CBI's report counts as recent, for coercion."""
    variants_bm_production_latency_radio_cycles: int
    variants_bm_production_latency_beacon_cycles: int
    """May be negative, so that a beacon just short of the initialization zone counts."""
    variants_bm_als_presence_timer_cycles: int
