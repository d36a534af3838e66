"""What the maximum front location has passed since the previous cycle."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.data.track_map import Path
from atp_runtime.data.track_objects import Signal
from atp_runtime.localization.result import Position
from net.records import Record
from net.vocabulary import End, Location


class Passed(Record):
    """Only what faces the train."""

    signals: tuple[Signal, ...] = ()
    control_point_cbis: tuple[int, ...] = ()


_NOTHING: Final = Passed()


@dataclass(slots=True)
class FrontSweep:
    train_front_end_changed: bool = False
    _front_end: End = End.END_2
    _front_max: Location | None = None

    def step(self, position: Position) -> Passed:
        envelope, was_at = position.envelope, self._front_max
        self.train_front_end_changed = position.train_front_end is not self._front_end
        self._front_end = position.train_front_end
        self._front_max = None if envelope is None else envelope.front_max
        if envelope is None or was_at is None or self.train_front_end_changed:
            return _NOTHING
        # A front that has drawn back has left its last place outside the envelope.
        from_mm = envelope.path.distance_to(was_at.block, was_at.abscissa_mm)
        return _NOTHING if from_mm is None else _passed(envelope.path, from_mm)


def _passed(path: Path, from_mm: int) -> Passed:
    """A place is passed on leaving it, so one on a boundary counts once in whichever block."""
    signals: list[Signal] = []
    cbis: list[int] = []
    for span in path.spans:
        for signal in span.block.signals:
            distance_mm = span.distance_to(signal.abscissa_mm)
            if signal.direction is span.direction and from_mm <= distance_mm < path.length_mm:
                signals.append(signal)
        for point in span.block.control_points:
            distance_mm = span.distance_to(point.abscissa_mm)
            if point.direction is span.direction and from_mm <= distance_mm < path.length_mm:
                cbis.append(span.block.cbi)
    return Passed(tuple(signals), tuple(cbis))
