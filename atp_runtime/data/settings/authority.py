"""The end of authority, and the variants of block mode."""

from typing import NamedTuple


class AuthoritySettings(NamedTuple):
    eoa_max_distance_mm: int
    bm_init_area_length_mm: int
    variants_bm_full_validity_cycles: int
