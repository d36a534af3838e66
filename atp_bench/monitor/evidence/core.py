"""What has reached one core, and how that core shows itself."""

from enum import IntEnum, auto
from typing import Final

from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.evidence.twins import CoreCycle, Twins
from cpu_emul.layout import Place
from net.addresses import VIOM_UNITS
from net.loop_hours import LOOP_HOURS, is_more_recent, owner
from net.messages.ground import LcReport
from net.messages.rbc import Overlap, RbcReply
from net.records import OrderedRecord
from net.vocabulary import CYCLE_MS, End

_CLOCK_LIFE_MS: Final = 3000


class Channel(IntEnum):
    """A way by which news of a hazard reaches a core."""

    SIGNALLING = auto()
    BLOCK_MODE = auto()
    TSRS = auto()
    RBC = auto()
    PLATFORM_DOORS = auto()
    WIRES = auto()


class Answered(OrderedRecord):
    """The latest news on a channel."""

    asked_ms: int = LONG_AGO_MS
    true_ms: int = LONG_AGO_MS
    """It holds every hazard that stood at this time."""


class Core:
    def __init__(self, end: End) -> None:
        self.end = end
        self.twins = Twins(end)
        self.asked_ms = dict.fromkeys(Channel, LONG_AGO_MS)
        """When it last put a question."""
        self.answered = dict.fromkeys(Channel, Answered())
        self.heard_ms = dict.fromkeys(Channel, LONG_AGO_MS)
        """When the latest question that it has heard answered was put, by either core."""
        self.authority: Place | None = None
        self.authority_asked_ms = LONG_AGO_MS
        self.authorized_ms = LONG_AGO_MS
        """The date of its latest authority, unless that has been withdrawn."""
        self.overlap: Overlap | None = None
        self.replies: tuple[RbcReply, ...] = ()
        self.lc_reports: dict[int, LcReport] = {}
        self.unlisted_ms: dict[int, int] = {}
        """Since when each LC has answered with no list of TSRs."""
        self.listed_ms = LONG_AGO_MS
        """When a list of TSRs last came to its CCNV."""
        self.inputs_ms = {unit: LONG_AGO_MS for units in VIOM_UNITS.values() for unit in units}
        """The date of each VIOM unit's latest inputs."""
        self.request_ms = self.drive_ms = LONG_AGO_MS
        """When its CCNV last spoke to it, and to the cab."""
        self.cycled_ms = self.split_ms = LONG_AGO_MS
        """When both its CPUs last ran a cycle, and when they last disagreed."""
        self.ports = 0
        self.has_location = self.has_kinematics = False
        """Its own word, which counts only against it or as the sign of a fault."""
        self._clock: tuple[int, int] | None = None

    def see_cycle(self, cycle: CoreCycle) -> None:
        first, second = cycle.first, cycle.second
        if second is None:
            return
        self.cycled_ms = cycle.sampled_ms
        self.ports = first.ports_1 & second.ports_1 & first.ports_2 & second.ports_2
        self.has_location = first.front_min is not None or second.front_min is not None
        self.has_kinematics = None not in (first.speed_max_kmh, second.speed_max_kmh)
        if (first.ports_1, first.ports_2) != (second.ports_1, second.ports_2):
            self.split_ms = cycle.sampled_ms

    def see_lc(self, time_ms: int, lc: int, report: LcReport) -> None:
        self.lc_reports[lc] = report
        if report.tsrs is None:
            self.unlisted_ms.setdefault(lc, time_ms)
        else:
            self.unlisted_ms.pop(lc, None)

    def see_hour(self, time_ms: int, hour: int) -> None:
        """A frame with that loop hour has just left the core."""
        clock = self._clock
        is_new = clock is None or time_ms - clock[1] > _CLOCK_LIFE_MS
        if owner(hour) is self.end and (is_new or (clock and is_more_recent(hour, clock[0]))):
            self._clock = hour, time_ms

    def date_ms(self, hour: int) -> int:
        """The true time of one of its loop hours."""
        if self._clock is None or owner(hour) is not self.end:
            return LONG_AGO_MS
        known_hour, known_ms = self._clock
        cycles = (hour - known_hour + LOOP_HOURS // 2) % LOOP_HOURS - LOOP_HOURS // 2
        return known_ms + cycles * CYCLE_MS
