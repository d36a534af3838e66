"""The restrictive signal at which an ETCS authority ends, and the overlap behind it."""

from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Signal
from cpu_emul.zc.interlocking_view import InterlockingView
from net.messages.rbc import Overlap
from net.records import Record
from net.vocabulary import Location


class _Stop(Record):
    end: Location
    signal: Signal


class SignalStop:
    """A train that creeps past a signal looks to the CBI like one that passed it while clear.

    The ZC would then extend its authority, and nothing would trip it. So an authority that ends at
    a signal stays there until the signal clears, or the train has left the overlap.
    """

    def __init__(self, track_map: TrackMap, view: InterlockingView) -> None:
        self._map = track_map
        self._view = view
        self._stop: _Stop | None = None

    @property
    def overlap(self) -> Overlap | None:
        """While the CBI keeps it established."""
        if self._stop is None:
            return None
        end, signal = self._stop.end, self._stop.signal
        if signal.overlap_variant is None or not self._view.is_permissive(signal.overlap_variant):
            return None
        return Overlap(end.block, end.abscissa_mm, signal.overlap_mm)

    def follow(self, head: Location, reach_mm: int, end: Location) -> Location | None:
        """Where the authority must end, if at a signal. `end` is `reach_mm` as the radio has it."""
        if self._stop is None or not self._holds(self._stop, head, reach_mm):
            signal = self._signal_at(head, reach_mm)
            self._stop = None if signal is None else _Stop(end, signal)
        return None if self._stop is None else self._stop.end

    def forget(self) -> None:
        self._stop = None

    def _holds(self, stop: _Stop, head: Location, reach_mm: int) -> bool:
        if self._view.is_permissive(stop.signal.variant):
            return False
        overrun = self._leads_to(stop.end, stop.signal.overlap_mm, head)
        return overrun or self._leads_to(head, reach_mm, stop.end)

    def _leads_to(self, start: Location, distance_mm: int, place: Location) -> bool:
        return any(
            (span.block.id, span.direction) == (place.block, place.orientation)
            and span.low_mm <= place.abscissa_mm <= span.high_mm
            for span in self._map.walk(start, max(distance_mm, 0), self._view.is_permissive).spans
        )

    def _signal_at(self, head: Location, reach_mm: int) -> Signal | None:
        # One step further, so that a signal on a joint is seen in either block.
        for span in self._map.walk(head, max(reach_mm, 0) + 1, self._view.is_permissive).spans:
            for signal in span.block.signals:
                there = span.distance_to(signal.abscissa_mm) == reach_mm
                faces = signal.direction is span.direction
                if there and faces and not self._view.is_permissive(signal.variant):
                    return signal
        return None
