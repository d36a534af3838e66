"""How long each received message stays valid."""

from net.records import Record


class InputSettings(Record):
    first_loop_hour: int
    """Where in its range ATPtime is at the train's power-up. Only a test of the wrap changes it."""
    ccnv_validity_cycles: int
    viom_validity_cycles: int
    other_atp_validity_cycles: int
    other_atp_max_delay_cycles: int
    eoa_validity_cycles: int
    cbtc_variant_validity_cycles: int
    lc_loop_hour_validity_cycles: int
    version_authorization_validity_cycles: int
    tsr_validity_cycles: int
    tsr_default_limit_speed_mm_s: int
