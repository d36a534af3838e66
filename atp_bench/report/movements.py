"""Gathers from a recording where each train was, and how far it might go."""

from collections import defaultdict
from typing import Final

from atp_bench.explain.explainer import Explainer
from atp_bench.explain.traffic import name_of
from atp_bench.recording.mcap_file import Event
from atp_bench.report.thinning import Curve, Point
from cpu_emul.layout import World
from cpu_emul.sample import Sample
from cpu_emul.train.sample import Body, TrainSample

_EVERY_MS: Final = 500
_MOST_BUCKETS: Final = 600
_GAP_MS: Final = 2000
_JUMP_M: Final = 100
"""More than a train runs between two points: it was put elsewhere, or line positions jump."""
_FRESH_MS: Final = 300
_START_UP_MS: Final = 15_000
"""Every train enters cold, and is silent until it has found its place."""


class Movement:
    def __init__(self) -> None:
        self.band = Curve(_MOST_BUCKETS)
        """From the lower line position of its ends to the higher."""
        self.authority = Curve(_MOST_BUCKETS)
        """From the end of its authority to its front."""
        self.silence = Curve(_MOST_BUCKETS)
        """Its middle, while the ZC does not know where that is."""
        self._last: Point | None = None

    def is_due(self, time_ms: int) -> bool:
        return self._last is None or time_ms - self._last.time_ms >= _EVERY_MS

    def add(self, band: Point, authority: Point, *, silent: bool) -> None:
        time_ms, low_m, high_m = band
        last, self._last = self._last or band, band
        if time_ms - last.time_ms > _GAP_MS or abs(high_m - last.position_m) > _JUMP_M:
            low_m = None
        gap = Point(time_ms, None)
        self.band.add(gap if low_m is None else band)
        self.authority.add(gap if low_m is None else authority)
        self.silence.add(
            Point(time_ms, (low_m + high_m) / 2) if silent and low_m is not None else gap
        )


class Movements:
    """It listens after the explainer, which knows each train's authority and silence."""

    def __init__(self, world: World, explainer: Explainer) -> None:
        self.equipped: dict[int, Movement] = defaultdict(Movement)
        self.scripted: dict[str, Movement] = defaultdict(Movement)
        self._narrators = explainer.narrators
        self._length_m = world.stock.length_m
        self._start_m = {track.id: track.start_m for track in world.tracks}

    def note(self, event: Event) -> None:
        """A gap in the recording shows as one between two samples."""

    def observe(self, node: str, sample: Sample) -> None:
        if isinstance(sample, TrainSample) and self.equipped[sample.number].is_due(sample.time_ms):
            time_ms, narrator = sample.time_ms, self._narrators[sample.number]
            is_starting = time_ms - (narrator.account.entered_ms or 0) < _START_UP_MS
            self.equipped[sample.number].add(
                self._band(time_ms, [sample.front_m, sample.rear_m]),
                Point(time_ms, narrator.authority_m(sample, _FRESH_MS), sample.front_m),
                silent=narrator.is_silent and not is_starting,
            )
            for body in sample.surroundings.other_trains if sample.surroundings else ():
                self._observe_scripted(time_ms, body)

    def _observe_scripted(self, time_ms: int, body: Body) -> None:
        ends_m = [
            self._start_m[part.block] + at_m
            for part in body.occupied
            for at_m in (part.low_m, part.high_m)
        ]
        if ends_m and (movement := self.scripted[name_of(body)]).is_due(time_ms):
            movement.add(self._band(time_ms, ends_m), Point(time_ms, None), silent=body.silent)

    def _band(self, time_ms: int, ends_m: list[float]) -> Point:
        """It has no value while the train lies across a jump in the line positions."""
        low_m, high_m = min(ends_m), max(ends_m)
        return Point(time_ms, None if high_m - low_m > self._length_m + _JUMP_M else low_m, high_m)
