"""Where every train truly is, and which of them another's authority ends behind."""

from collections.abc import Iterator
from typing import Final, NamedTuple

from cpu_emul.layout import Track, World
from cpu_emul.train.sample import Body, Lineside, Occupied, TrainSample
from net.topology import train_name
from net.vocabulary import Direction, End

_SIGHT_M: Final = 5000
_MARGIN_M: Final = 60
"""More than the ZC leaves behind a train that stands: its spacing, and the error of location."""
_REPORT_AGE_S: Final = 5
"""An authority ends where the train ahead was, up to this long ago."""
_STALE_MS: Final = 1000


class Neighbour(NamedTuple):
    """The next train on the track ahead. Distances are from the front of the one behind."""

    body: TrainSample | Body
    gap_m: float
    section_m: float
    """To the first axle counter section that it occupies."""
    signal_m: float | None
    """To the last signal before it."""

    @property
    def name(self) -> str:
        return name_of(self.body)

    def explains(self, authority_m: float, *, silent: bool) -> bool:
        """Whether the ZC would end an authority there for its sake."""
        if silent:
            return self.section_m - authority_m <= _MARGIN_M
        return self.gap_m - authority_m <= _MARGIN_M + self.body.speed_kmh / 3.6 * _REPORT_AGE_S

    def is_guarded_at(self, authority_m: float) -> bool:
        """Whether an authority that ends there ends at the signal that guards it."""
        return self.signal_m is not None and abs(self.signal_m - authority_m) <= _MARGIN_M


class Traffic:
    def __init__(self, world: World) -> None:
        self.zc_misses_a_train = False
        self._tracks = {track.id: track for track in world.tracks}
        self._equipped: dict[int, TrainSample] = {}

    def observe(self, train: TrainSample) -> None:
        self._equipped[train.number] = train

    def ahead_of(self, train: TrainSample) -> Neighbour | None:
        others: list[TrainSample | Body] = [
            each
            for each in self._equipped.values()
            if each.number != train.number
            and not each.has_left
            and train.time_ms - each.time_ms <= _STALE_MS
        ]
        others += train.surroundings.other_trains if train.surroundings else ()
        signals_m: list[float] = []
        for track, direction, section_m in self._onward(train) if others else ():
            zero_m = section_m if direction is Direction.UP else section_m + track.length_m
            signals_m += [
                zero_m + direction * signal.abscissa_m
                for signal in track.signals
                if signal.direction is direction
            ]
            met = [
                (max(min(ends_m), 0.0), other)
                for other in others
                for part in other.occupied
                if part.block == track.id and max(ends_m := _ends_m(part, zero_m, direction)) > 0
            ]
            if met:
                gap_m, other = min(met, key=lambda each: each[0])
                signal_m = max([at_m for at_m in signals_m if at_m <= gap_m], default=None)
                return Neighbour(other, gap_m, section_m, signal_m)
        return None

    def _onward(self, train: TrainSample) -> Iterator[tuple[Track, Direction, float]]:
        """Each block from the front on, as the points lie, with the distance to its near end."""
        front = train.end_1 if train.front_end == End.END_1 else train.end_2
        lineside = train.surroundings.lineside if train.surroundings else Lineside()
        track, direction = self._tracks[front.block], front.direction
        at_m = -front.abscissa_m if direction is Direction.UP else front.abscissa_m - track.length_m
        while at_m < _SIGHT_M:
            yield track, direction, at_m
            ways = [
                way
                for way in (track.up if direction is Direction.UP else track.down)
                if way.point is None or way.reverse == (way.point in lineside.reverse_points)
            ]
            if not ways:
                return
            at_m += track.length_m
            track = self._tracks[ways[0].block]
            direction = direction.opposite if ways[0].flips else direction


def name_of(train: TrainSample | Body) -> str:
    is_scripted = isinstance(train, Body)
    return f"scripted train {train.number}" if is_scripted else train_name(train.number)


def _ends_m(part: Occupied, zero_m: float, direction: Direction) -> tuple[float, float]:
    return zero_m + direction * part.low_m, zero_m + direction * part.high_m
