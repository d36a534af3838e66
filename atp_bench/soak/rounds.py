"""Rolling faults, in rounds. The monitor excuses a faulty train, so each round ends in a calm.

calm      -> faults     each train has arrived at a stop
faults    -> settling   after a minute
settling  -> calm       the longest fault has run out; whatever is left is healed
"""

from collections.abc import Iterator, Sequence
from enum import Enum, auto
from operator import gt
from random import Random
from typing import Final

from atp_bench.campaign.schedule import Kind, Scheduled, fault_schedule
from cpu_emul.site import Site

FAULTS_MS: Final = 60_000
SETTLING_MS: Final = 25_000
HEAL: Final = "heal"


class _Phase(Enum):
    CALM = auto()
    FAULTS = auto()
    SETTLING = auto()


class Rounds:
    def __init__(self, site: Site, seed: int, mean_gap_ms: int, kinds: Sequence[Kind]) -> None:
        self.survived = 0
        self.faults = 0
        self._from_ms = max([0, *(duty.start_ms for duty in site.world.followers)])
        """On the schedule's clock. From then on it draws among all the trains."""
        self._schedule: Iterator[Scheduled] = fault_schedule(
            site, Random(f"soak {seed}"), self._from_ms, mean_gap_ms, kinds
        )
        self._next = next(self._schedule, None)
        self._phase = _Phase.CALM
        self._since_ms = 0
        self._begun = 0
        self._stops_when_healed: Sequence[int] = [0] * site.world.trains

    def actions(self, now_ms: int, stops_served: Sequence[int]) -> list[str]:
        elapsed_ms = now_ms - self._since_ms
        match self._phase:
            case _Phase.CALM if all(map(gt, stops_served, self._stops_when_healed)) and self._next:
                self._phase, self._since_ms = _Phase.FAULTS, now_ms
                self.survived = self._begun
                self._begun += 1
            case _Phase.FAULTS if elapsed_ms >= FAULTS_MS:
                self._phase, self._since_ms = _Phase.SETTLING, now_ms
            case _Phase.FAULTS:
                # The schedule's clock runs only while faults do.
                return self._due(self._from_ms + self.survived * FAULTS_MS + elapsed_ms)
            case _Phase.SETTLING if elapsed_ms >= SETTLING_MS:
                self._phase, self._stops_when_healed = _Phase.CALM, stops_served
                return [HEAL]
        return []

    def _due(self, schedule_ms: int) -> list[str]:
        due = []
        while self._next and self._next.at_ms <= schedule_ms:
            due.append(self._next.action)
            self._next = next(self._schedule)
        self.faults += len(due)
        return due
