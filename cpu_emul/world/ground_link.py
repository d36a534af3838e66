"""The world's end of its link with one ground node."""

from typing import Final

from net.addresses import TRAIN_ADDRESS
from net.frames import Rejection, encode
from net.messages.desk import Description, DeskReport, Orders, Readback
from net.messages.field import FieldReport, PlaceReport, Readings, Whereabouts
from net.records import Record

_SILENCE_MS: Final = 2000
"""After this long without a readback, the node would refuse the echo."""


class GroundLink:
    """It says nothing to a node that does not read back, which may not know these messages."""

    def __init__(self, tick_ms: int) -> None:
        self.readback: Readback | None = None
        self._tick_ms = tick_ms
        self._address = 0
        self._heard_ms = self._told_ms = self._sequence = 0
        self._told: object = None

    def hear(self, now_ms: int, source: int, readback: Readback) -> Rejection | None:
        last = self.readback
        is_old = last is not None and _date(readback) <= _date(last)
        if is_old and not self._is_silent(now_ms):
            return Rejection.SEQUENCE
        self.readback, self._address, self._heard_ms = readback, source, now_ms
        return None

    def tell(
        self,
        time_ms: int,
        revision: int,
        orders: Orders,
        readings: Readings | None = None,
        described: tuple[Description, ...] = (),
        trains: tuple[Whereabouts, ...] = (),
    ) -> list[bytes]:
        """The frames that are due: on a change, on a readback, and once in the node's tick."""
        readback = self.readback
        news = readback, revision, readings, described, trains
        due = news != self._told or time_ms - self._told_ms >= self._tick_ms
        if readback is None or not due or self._is_silent(time_ms):
            return []
        self._told, self._told_ms = news, time_ms
        self._sequence += 1
        stamp = time_ms, self._sequence, readback.loop_hour
        book = None if readback.revision == revision else orders
        messages: list[Record] = [DeskReport(*stamp, revision, book, described)]
        if readings is not None:
            messages.append(FieldReport(*stamp, readings))
        messages += (PlaceReport(*stamp, train) for train in trains)
        return [encode(TRAIN_ADDRESS, self._address, message) for message in messages]

    def _is_silent(self, now_ms: int) -> bool:
        return now_ms - self._heard_ms > _SILENCE_MS


def _date(readback: Readback) -> tuple[int, int]:
    return readback.boot_ms, readback.loop_hour
