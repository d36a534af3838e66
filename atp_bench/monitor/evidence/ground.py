"""What the ZC, the LC and the CBI could have known when they spoke.

The world's reports carry the true time. An answer is made after its question has come, so it
must hold all that its maker had been told by then. The judge dates each answer by that, and by
nothing that the answer says. A node whose news has expired knows that anything may have happened.
"""

from collections import OrderedDict
from typing import Final

from atp_bench.monitor.evidence.since import LONG_AGO_MS
from net.messages.desk import DeskReport
from net.messages.field import FieldReport
from net.messages.trackside import InterlockingStatus, ZoneStatus
from net.records import Record
from net.topology import Role

_REPORT_LIFE_MS: Final = 3000
_STATUS_LIFE_MS: Final = 5000
"""Of the world's reports and of the CBI's status: 2 s and 4 s, counted in whole ticks."""
_REPORTS: Final[dict[str, tuple[type, ...]]] = {
    Role.ZC: (DeskReport, FieldReport),
    Role.LC: (DeskReport,),
    Role.CBI: (DeskReport, FieldReport),
}
_KEPT_QUESTIONS: Final = 2000


class Horizon(Record):
    """Whatever was so at these times, and still is, the maker of an answer knew."""

    direct_ms: int
    """Of what the world tells it."""
    signalling_ms: int
    """Of signals, points and zones, which the ZC learns through the CBI."""


UNDATED: Final = Horizon(LONG_AGO_MS, LONG_AGO_MS)


class Ground:
    def __init__(self, trains: int) -> None:
        self._told_ms = {
            node: dict.fromkeys(kinds, LONG_AGO_MS) for node, kinds in _REPORTS.items()
        }
        self._asked: OrderedDict[tuple[type, int, int], tuple[int, Horizon]] = OrderedDict()
        """By a question's kind, train and loop hour: when it came, and what was known then."""
        self._kept = _KEPT_QUESTIONS * trains
        self.heard_ms: dict[str, int] = {}
        """When each node last gave a sample."""
        self.located_ms: dict[int, int] = {}
        """The date of each train's latest report to reach the ZC with a place for both its ends."""
        self.listeners: set[str] = set()
        """The nodes that the world has told anything. An outside program may ask for nothing."""
        self._status_asked_ms = self._status_ms = LONG_AGO_MS

    def see_report(self, node: str, report: DeskReport | FieldReport) -> None:
        told_ms = self._told_ms.get(node, {})
        if type(report) in told_ms:
            self.listeners.add(node)
            told_ms[type(report)] = max(told_ms[type(report)], report.time_ms)

    def see_question(self, time_ms: int, node: str, kind: type, train: int, hour: int) -> None:
        """The ZC's own questions are those of train 0."""
        if (kind, train, hour) not in self._asked:
            self._asked[kind, train, hour] = time_ms, self.horizon(time_ms, node)
        if len(self._asked) > self._kept:
            self._asked.popitem(last=False)

    def see_status(self, status: InterlockingStatus) -> Horizon | None:
        """Gives what the CBI knew, unless the ZC has had a later status."""
        asked = self._asked.get((ZoneStatus, 0, status.echoed_zc_loop_hour))
        if asked is None or asked[0] < self._status_asked_ms:
            return None
        self._status_asked_ms, self._status_ms = asked[0], asked[1].direct_ms
        return asked[1]

    def horizon(self, now_ms: int, node: str) -> Horizon:
        told_ms = min(self._told_ms[node].values())
        direct_ms = told_ms if now_ms - told_ms <= _REPORT_LIFE_MS else now_ms
        if node != Role.ZC:
            return Horizon(direct_ms, direct_ms)
        is_alive = now_ms - self._status_asked_ms <= _STATUS_LIFE_MS
        return Horizon(direct_ms, self._status_ms if is_alive else now_ms)

    def horizon_of(self, question: type, train: int, hour: int, asked_ms: int) -> Horizon:
        """That of an answer to the question of that loop hour, which is dated `asked_ms`.

        A train may accept the echo of an hour in which it asked nothing, as in an answer meant for
        another. That is held to what its maker knew at the last question before.
        """
        if asked := self._asked.get((question, train, hour)):
            return asked[1]
        for (kind, _, _), (came_ms, horizon) in reversed(self._asked.items()):
            if kind is question and came_ms <= asked_ms:
                return horizon
        return UNDATED

    def report_age_ms(self, now_ms: int, node: str) -> int:
        return now_ms - min(self._told_ms[node].values())

    def status_age_ms(self, now_ms: int) -> int:
        return now_ms - self._status_asked_ms
