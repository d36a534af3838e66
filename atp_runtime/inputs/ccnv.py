"""The requests of this core's CCNV."""

from dataclasses import dataclass
from typing import Final

from net.frames import FrameError, Rejection
from net.freshness import Monologue
from net.messages.onboard import NonVitalRequest
from net.vocabulary import End

_SILENCE: Final = NonVitalRequest()


@dataclass(slots=True, init=False)
class CcnvInput:
    non_vital_request_ready: bool
    ato_control_time_valid: bool
    _end: End
    _link: Monologue
    _latest: NonVitalRequest

    def __init__(self, end: End, validity_cycles: int) -> None:
        self.non_vital_request_ready = False
        self.ato_control_time_valid = False
        self._end = end
        self._link = Monologue(validity_cycles)
        self._latest = _SILENCE

    @property
    def request(self) -> NonVitalRequest:
        return self._latest if self.ato_control_time_valid else _SILENCE

    def advance(self, now: int) -> None:
        """Rule: ATOcontrolTimeValid. A request lapses once the CCNV has been silent too long."""
        self.non_vital_request_ready = False
        self.ato_control_time_valid = self._link.is_valid(now)

    def receive(self, now: int, sender: int, request: NonVitalRequest) -> None:
        """Rule: NonVitalRequestReady. A new request came from this core's CCNV in this cycle."""
        if sender != self._end:
            raise FrameError(Rejection.SOURCE)
        self._link.hear(now, request.loop_hour)
        self._latest = request
        self.non_vital_request_ready = True
        self.ato_control_time_valid = True
