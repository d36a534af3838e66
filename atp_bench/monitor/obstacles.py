"""Whether something on the track just ahead is a good reason for the train to wait."""

from collections.abc import Iterator
from functools import partial
from typing import Final

from atp_bench.monitor.graph import turned
from atp_bench.monitor.scene import Scene
from cpu_emul.layout import Place, Way
from cpu_emul.train.sample import TrainSample
from net.vocabulary import Direction, End

SIGHT_M: Final = 200.0
"""A careful driver stops within this of an obstacle, even with the widest envelope."""
_RADIO_STEP_M: Final = 0.5


def is_blocked(scene: Scene, train: TrainSample) -> bool:
    front = _front(train)
    for distance_m, entry in scene.graph.walk(front, SIGHT_M, partial(_is_set, scene)):
        stops = [(at_m, at_m) for at_m in _places_of_stop_m(scene, entry, train.block_mode)]
        if _meets(entry, SIGHT_M - distance_m, [*stops, *_closed_stretches_m(scene, entry.block)]):
            return True
    length_m = scene.world.stock.length_m
    return _has_overrun_signal(scene, front) or any(
        _meets(entry, length_m - distance_m, list(_closed_stretches_m(scene, entry.block)))
        for distance_m, entry in scene.graph.walk(turned(front), length_m, partial(_is_set, scene))
    )


def is_at_track_end(scene: Scene, train: TrainSample) -> bool:
    front = _front(train)
    return any(
        _meets(entry, SIGHT_M - distance_m, [(_exit_m(scene, entry),) * 2])
        for distance_m, entry in scene.graph.walk(front, SIGHT_M, partial(_is_set, scene))
        if not scene.graph.ways_out(entry)
    )


def _front(train: TrainSample) -> Place:
    return train.end_1 if train.front_end == End.END_1 else train.end_2


def _has_overrun_signal(scene: Scene, front: Place) -> bool:
    """Under ETCS: the train stands in the overlap of a signal at which its authority still ends."""
    graph = scene.graph
    return any(
        signal.direction != entry.direction
        and signal.id not in scene.cbi.clear_signals
        and _meets(entry, max(signal.overlap_m - distance_m, 0), [(signal.abscissa_m,) * 2])
        and _authority_ends_at(scene, entry._replace(abscissa_m=signal.abscissa_m))
        for distance_m, entry in graph.walk(turned(front), SIGHT_M, partial(_is_set, scene))
        for signal in graph.tracks[entry.block].signals
    )


def _authority_ends_at(scene: Scene, place: Place) -> bool:
    end_m = scene.zc.authority_m
    return end_m is not None and abs(end_m - scene.graph.position_m(place)) <= _RADIO_STEP_M


def _exit_m(scene: Scene, entry: Place) -> float:
    return scene.graph.tracks[entry.block].length_m if entry.direction == Direction.UP else 0.0


def _is_set(scene: Scene, way: Way) -> bool:
    points = scene.cbi.reverse_points if way.reverse else scene.cbi.normal_points
    return way.point is None or way.point in points


def _meets(entry: Place, reach_m: float, stretches: list[tuple[float, float]]) -> bool:
    from_m, to_m = sorted((entry.abscissa_m, entry.abscissa_m + reach_m * entry.direction))
    return any(low_m <= to_m and from_m <= high_m for low_m, high_m in stretches)


def _places_of_stop_m(scene: Scene, entry: Place, block_mode: bool) -> Iterator[float]:
    track = scene.graph.tracks[entry.block]
    clear = scene.cbi.block_clear_signals if block_mode else scene.cbi.clear_signals
    for signal in track.signals:
        if signal.direction == entry.direction and signal.id not in clear:
            yield signal.abscissa_m
    for other in scene.zc.other_trains:
        yield from (end.abscissa_m for end in other if end.block == track.id)
    ways = scene.graph.ways_out(entry)
    if ways and not any(_is_set(scene, way) for way in ways):
        yield _exit_m(scene, entry)


def _closed_stretches_m(scene: Scene, block: int) -> Iterator[tuple[float, float]]:
    for zone in scene.graph.tracks[block].protection_zones:
        if zone.id in scene.cbi.raised_protection_zones:
            yield zone.low_m, zone.high_m
    for tsr in scene.lc.tsrs:
        if tsr.block == block and tsr.limit_kmh == 0:
            yield tsr.low_m, tsr.high_m
