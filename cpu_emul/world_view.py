"""What a ground node knows of the world: the latest reports, and the book of orders."""

from typing import Final

from net.frames import Rejection
from net.loop_hours import age
from net.messages.desk import DeskReport, Orders
from net.messages.field import FieldReport, PlaceReport
from net.records import Record

Report = DeskReport | FieldReport | PlaceReport
VALIDITY_MS: Final = 2000


class Book(Record):
    revision: int = -1
    """No desk has this one, so a node that has lost its book is sent it again."""
    orders: Orders = Orders()


class WorldView:
    def __init__(self, tick_ms: int) -> None:
        self.book = Book()
        self.desk: DeskReport | None = None
        self.field: FieldReport | None = None
        self.places: dict[int, PlaceReport] = {}
        """By each scripted train's serial. A report of any kind is kept only while it is fresh."""
        self._tick_ms = tick_ms

    @property
    def has_orders(self) -> bool:
        """Whether the book is the one that the desk has."""
        return self.desk is not None and self.desk.revision == self.book.revision

    def expire(self, hour: int) -> None:
        if self.desk is not None and self._is_stale(hour, self.desk):
            self.desk = None
        if self.field is not None and self._is_stale(hour, self.field):
            self.field = None
        self.places = {
            serial: each for serial, each in self.places.items() if not self._is_stale(hour, each)
        }

    def hear(self, hour: int, report: Report) -> Rejection | None:
        if self._is_stale(hour, report):
            return Rejection.AGE
        last = self._last_like(report)
        if last is not None and (report.time_ms, report.sequence) <= (last.time_ms, last.sequence):
            return Rejection.SEQUENCE
        match report:
            case DeskReport(revision=revision, orders=orders):
                self.desk = report
                if orders is not None:
                    self.book = Book(revision, orders)
            case FieldReport():
                self.field = report
            case PlaceReport(train=train):
                self.places[train.serial] = report
        return None

    def true_time_ms(self, own_ms: int, hour: int) -> int:
        """The node's own clock, held to what the desk's latest report allows the time to be."""
        if self.desk is None:
            return own_ms
        most_ms = (age(hour, self.desk.echoed_loop_hour) + 1) * self._tick_ms
        return min(max(own_ms, self.desk.time_ms), self.desk.time_ms + most_ms)

    def _last_like(self, report: Report) -> Report | None:
        if isinstance(report, PlaceReport):
            return self.places.get(report.train.serial)
        return self.desk if isinstance(report, DeskReport) else self.field

    def _is_stale(self, hour: int, report: Report) -> bool:
        return age(hour, report.echoed_loop_hour) * self._tick_ms > VALIDITY_MS
