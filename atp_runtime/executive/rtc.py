"""The time of day, for non-vital uses."""

from dataclasses import dataclass
from typing import Final

from net.vocabulary import CYCLES_PER_SECOND

MAX_NTP_TIME_ERROR_S: Final = 2


@dataclass(slots=True)
class RealTimeClock:
    rtc_time_s: int
    _cycles: int = 0

    def step(self, ntp_time_s: int | None) -> None:
        """Rule: RTCtime. It counts seconds on from the board's, and jumps to a distant NTP time."""
        self._cycles = (self._cycles + 1) % CYCLES_PER_SECOND
        if self._cycles == 0:
            self.rtc_time_s += 1
        if ntp_time_s is not None and abs(ntp_time_s - self.rtc_time_s) > MAX_NTP_TIME_ERROR_S:
            self.rtc_time_s = ntp_time_s
