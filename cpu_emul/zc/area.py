"""One zone controller: how far a train may run in its area, and by leave in the next."""

from collections.abc import Mapping, Sequence
from typing import Final

from atp_runtime.data.track_map import Obstacle, Path, Span
from atp_runtime.data.vital_data import VitalData
from cpu_emul.node import Log
from cpu_emul.zc.interlocking_view import InterlockingView
from net.records import Record, replace
from net.vocabulary import Location

SPACING_MM: Final = 20_000
"""Kept clear behind another train."""
CLEARANCE_MM: Final = 1_000
"""Kept clear before a buffer stop or a point that is not set."""
_HANDOVER_VALIDITY_MS: Final = 5_000


class Request(Record):
    """Asks an area for authority. Distances count from the train's reported head."""

    train_id: int
    authorized_zcs: tuple[int, ...]
    start: Location
    """The head, or the border at which the train will enter the area."""
    start_mm: int
    horizon_mm: int
    """How far to look."""
    head_reach_mm: int
    """How far the true head may be by now."""
    passed_signals: tuple[int, ...]
    """Those that the CBI has seen this train pass."""


class Reach(Record):
    """The distances from the reported head to the two ends of authority."""

    classic_mm: int
    without_spacing_mm: int


def nearest(limits: Sequence[Reach]) -> Reach:
    return Reach(
        min(limit.classic_mm for limit in limits),
        min(limit.without_spacing_mm for limit in limits),
    )


class Area:
    def __init__(
        self,
        zc: int,
        data: VitalData,
        view: InterlockingView,
        peers: Mapping[int, "Area"],
        log: Log,
    ) -> None:
        self._zc = zc
        self._track_map = data.track_map
        self._open_end_mm = data.settings.supervision.open_track_end_distance_mm
        self._view = view
        self._peers = peers
        self._log = log
        self._held_until_ms: dict[int, int] = {}

    def authorize(self, now_ms: int, request: Request) -> Reach:
        """For a train that this area holds: up to the first thing that it must not pass."""
        self._held_until_ms[request.train_id] = now_ms + _HANDOVER_VALIDITY_MS
        distance_mm = request.horizon_mm - request.start_mm
        path = self._track_map.walk(request.start, distance_mm, self._view.is_permissive)
        limits = []
        for span in path.spans:
            if span.block.zc != self._zc:
                limits.append(self._hand_over(now_ms, request, span))
                break
            limits += self._limits_in(span, request)
        else:
            limits.append(self._end_of(path, request.start_mm))
        return nearest(limits)

    def take_over(self, now_ms: int, request: Request) -> Reach | None:
        """The answer to a neighbour. A train is refused until the LC authorizes its map of here."""
        if self._held_until_ms.get(request.train_id, 0) <= now_ms:
            if self._zc not in request.authorized_zcs:
                return None
            self._log("handover accepted", zc=self._zc, train=request.train_id)
        return self.authorize(now_ms, request)

    def _hand_over(self, now_ms: int, request: Request, span: Span) -> Reach:
        entry = span.entry()
        border_mm = request.start_mm + span.distance_to(entry.abscissa_mm)
        onward = replace(request, start=entry, start_mm=border_mm)
        granted = self._peers[span.block.zc].take_over(now_ms, onward)
        return Reach(border_mm, border_mm) if granted is None else granted

    def _limits_in(self, span: Span, request: Request) -> list[Reach]:
        limits = []
        for signal in span.block.signals:
            met = span.low_mm <= signal.abscissa_mm <= span.high_mm
            if met and signal.direction is span.direction:
                signal_mm = request.start_mm + span.distance_to(signal.abscissa_mm)
                # Reports lag, so the train's own passage can put a signal back ahead of them.
                passed = signal.id in request.passed_signals and signal_mm <= request.head_reach_mm
                if not (passed or self._view.is_permissive(signal.variant)):
                    limits.append(Reach(signal_mm, signal_mm))
        return limits

    def _end_of(self, path: Path, start_mm: int) -> Reach:
        end_mm = start_mm + path.length_mm
        match path.obstacle:
            case None:
                return Reach(end_mm, end_mm)
            case Obstacle.CLOSED_TRACK_END:
                return Reach(end_mm - CLEARANCE_MM, end_mm)
            case Obstacle.OPEN_TRACK_END:
                return Reach(end_mm - self._open_end_mm, end_mm - self._open_end_mm)
            case _:
                return Reach(end_mm - CLEARANCE_MM, end_mm - CLEARANCE_MM)
