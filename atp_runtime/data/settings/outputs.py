"""When reports are sent, and how long a core may run."""

from typing import NamedTuple


class OutputSettings(NamedTuple):
    location_report_period_cycles: int
    max_reset_time_cycles: int
