"""What the driver sees from the cab, and knows of the line."""

from typing import Final

from cpu_emul.driving.outlook import Outlook, horizon_m
from cpu_emul.layout import Place, Stretch
from cpu_emul.train.motion import GRAVITY_M_S2
from cpu_emul.world.line import Line
from cpu_emul.world.rails import Leg, Rails
from net.vocabulary import End

_CLEARANCE_M: Final = 1.0
_BEHIND_TRAIN_M: Final = 5.0


class Lookout:
    def __init__(self, train: int, rails: Rails, line: Line) -> None:
        self._train = train
        self._rails = rails
        self._line = line
        self._clear_signals: tuple[int, ...] = ()
        self._open_psds: tuple[int, ...] = ()
        self._other_train_ends: list[tuple[int, float]] = []

    def look(self, block_mode: bool) -> None:
        """A signal has a lamp for each mode, and he heeds that of the one he has selected."""
        lineside = self._line.field.lineside
        self._clear_signals = lineside.block_clear_signals if block_mode else lineside.clear_signals
        self._open_psds = lineside.open_psds

    def open_psds_nearby(self) -> tuple[int, ...]:
        if not self._open_psds:
            return ()
        edges = (edge for leg in self._rails.legs for edge in leg.track.platforms)
        nearby = {edge.psd for edge in edges}
        return tuple(psd for psd in self._open_psds if psd in nearby)

    def survey(self, outlook: Outlook, front: End, call: Place, doubt_m: float) -> None:
        """Fills the outlook in. `doubt_m` is how far out the ATP's idea of the place may be."""
        rails, sign = self._rails, front.sign
        front_m = rails.end_m(front) + sign * (doubt_m + _CLEARANCE_M)
        tail_m = (rails.end_m(front.other) - front_m) * sign - doubt_m
        self._other_train_ends = self._line.edges_of_trains(but=self._train)
        reach_m = 0.0
        for leg in rails.onward(front):
            self._survey_leg(outlook, leg, front, front_m, tail_m)
            if outlook.call_m is None:
                outlook.call_m = rails.distance_m(front, call, leg)
            reach_m = (leg.edge_m(front) - front_m) * sign
            if reach_m > horizon_m(outlook.speed_m_s):
                return
        outlook.note_stop(reach_m)

    def _survey_leg(
        self, outlook: Outlook, leg: Leg, front: End, front_m: float, tail_m: float
    ) -> None:
        track, heading = leg.track, leg.heading(front)

        def extent_m(low_m: float, high_m: float) -> list[float]:
            return sorted((leg.ruler_m(at_m) - front_m) * front.sign for at_m in (low_m, high_m))

        descent_permil = max(-heading * stretch.value for stretch in track.gradients_permil)
        outlook.note_descent(extent_m(0, track.length_m)[0], GRAVITY_M_S2 * descent_permil / 1000)
        closed = [
            Stretch(e.low_m, e.high_m, 0.0) for e in track.platforms if e.psd in self._open_psds
        ]
        for limit in (*track.limits_kmh, *closed):
            start_m, end_m = extent_m(limit.low_m, limit.high_m)
            if end_m > tail_m:
                outlook.note_limit(start_m, limit.value / 3.6)
        for signal in track.signals:
            at_m = leg.ruler_m(signal.abscissa_m)
            in_view = (
                signal.direction is heading and (at_m - self._rails.end_m(front)) * front.sign > 0
            )
            if in_view and signal.id not in self._clear_signals:
                outlook.note_stop((at_m - front_m) * front.sign)
        for block, abscissa_m in self._other_train_ends:
            at_m = leg.ruler_m(abscissa_m)
            if block == track.id and (at_m - self._rails.end_m(front.other)) * front.sign > 0:
                outlook.note_stop((at_m - front_m) * front.sign - _BEHIND_TRAIN_M)
