"""When reports are sent, and how long a core may run."""

from net.records import Record


class OutputSettings(Record):
    location_report_period_cycles: int
    version_report_period_cycles: int
    """It bounds how long a new TSR takes to reach the train."""
    version_report_retry_period_cycles: int
    """While an LC's time or TSRs are missing."""
    cbi_variant_request_period_cycles: int
    ci_setting_period_cycles: int
    max_reset_time_cycles: int
