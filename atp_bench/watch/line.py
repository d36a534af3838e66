"""The line around one train, in line positions."""

from collections.abc import Iterable
from typing import Final

from atp_bench.explain.traffic import name_of
from atp_bench.report.speed_chart import along, station_bands, tracks_shown
from atp_bench.run.run import Run
from atp_bench.watch.feed import Json
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.layout import Guarded, Stretch, Track, World
from cpu_emul.lc.sample import LcSample, RestrictedStretch
from cpu_emul.train.sample import Body, TrainSample
from net.records import replace
from net.topology import Role

_SIGHT_M: Final = 1500
"""More than the page shows, either way."""
_SEAM_M: Final = 0.01


class Line:
    """Of tracks that lie side by side, it shows the one that the train last ran on."""

    def __init__(self, world: World) -> None:
        self._world = world
        self._start_m = {track.id: track.start_m for track in world.tracks}
        self._occupied: set[int] = set()
        self._tracks: list[Track] = []
        self._stations = {name: sorted(ends_m) for name, ends_m in station_bands(world).items()}

    def view(self, run: Run, train: TrainSample, equipped: Iterable[TrainSample]) -> Json:
        occupied = {part.block for part in train.occupied}
        if occupied != self._occupied or not self._tracks:
            self._occupied, self._tracks = occupied, tracks_shown(self._world, occupied)
        near = [
            track
            for track in self._tracks
            if -_SIGHT_M < train.front_m - track.start_m < track.length_m + _SIGHT_M
        ]
        cbi, lc = run.latest.get(Role.CBI), run.latest.get(Role.LC)
        clear: tuple[int, ...] = ()
        if isinstance(cbi, CbiSample):
            clear = cbi.block_clear_signals if train.block_mode else cbi.clear_signals
        others: list[TrainSample | Body] = [each for each in equipped if each is not train]
        others += train.surroundings.other_trains if train.surroundings else ()
        return {
            "extent_m": [self._tracks[0].start_m, max(map(_end_m, self._tracks))],
            "stations": list(self._stations.items()),
            "limits": _joined(along(near, "limits_kmh")),
            "restrictions": _joined(sorted(self._restrictions(near, cbi, lc))),
            "beacons_m": [
                track.start_m + beacon.abscissa_m for track in near for beacon in track.beacons
            ],
            "signals": [
                {"at_m": track.start_m + signal.abscissa_m, "clear": signal.id in clear}
                for track in near
                for signal in track.signals
                if signal.direction == heading(train)
            ],
            "other_trains": [self._other(other) for other in others if other.occupied],
        }

    def _restrictions(self, near: list[Track], cbi: object, lc: object) -> Iterable[Stretch]:
        raised = cbi.raised_speed_restrictions if isinstance(cbi, CbiSample) else ()
        tsrs = lc.tsrs if isinstance(lc, LcSample) else ()
        for track in near:
            in_force: list[Guarded | RestrictedStretch] = [
                *(bsr for bsr in track.speed_restrictions if bsr.id in raised),
                *(tsr for tsr in tsrs if tsr.block == track.id),
            ]
            for each in in_force:
                low_m, high_m = track.start_m + each.low_m, track.start_m + each.high_m
                yield Stretch(low_m, high_m, each.limit_kmh)

    def _other(self, train: TrainSample | Body) -> Json:
        ends_m = [
            self._start_m[part.block] + at_m
            for part in train.occupied
            for at_m in (part.low_m, part.high_m)
        ]
        shown = {track.id for track in self._tracks}
        return {
            "name": name_of(train),
            "ends_m": [min(ends_m), max(ends_m)],
            "beside": shown.isdisjoint(part.block for part in train.occupied),
        }


def heading(train: TrainSample) -> int:
    """1 if the leading end faces rising positions, else -1."""
    return 1 if train.front_m >= train.rear_m else -1


def _end_m(track: Track) -> float:
    return track.start_m + track.length_m


def _joined(stretches: Iterable[Stretch]) -> list[tuple[float, float, float]]:
    """A limit that goes on over several blocks is one. The page reads each as an array."""
    joined: list[Stretch] = []
    for stretch in stretches:
        meets = joined and abs(stretch.low_m - joined[-1].high_m) < _SEAM_M
        if meets and joined[-1].value == stretch.value:
            joined[-1] = replace(joined[-1], high_m=stretch.high_m)
        else:
            joined.append(stretch)
    return [(each.low_m, each.high_m, each.value) for each in joined]
