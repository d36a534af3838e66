"""The speed limits that lie under the train, and the places of stop that it has run past."""

from collections.abc import Iterator
from itertools import pairwise
from math import copysign
from typing import Final, NamedTuple

from atp_bench.monitor.graph import is_under, overrun_m
from atp_bench.monitor.notices import Notices
from atp_bench.monitor.scene import LONG_AGO_MS, Scene
from cpu_emul.layout import Place, PlacedSignal
from cpu_emul.train.sample import TrainSample

_ON_SIGHT_KMH: Final = 30.0


class Restriction(NamedTuple):
    name: str
    limit_kmh: float
    deadline_ms: int
    """By when a train that could no longer keep to it had to be under the emergency brake."""


class _Overlap(NamedTuple):
    """The room beyond a restrictive signal that the train has entered."""

    end_travelled_m: float
    sign: float
    deadline_ms: int


def speed_limits(scene: Scene, notices: Notices, train: TrainSample) -> Iterator[Restriction]:
    for part in train.occupied:
        track = scene.graph.tracks[part.block]
        for stretch in track.limits_kmh:
            if stretch.low_m < part.high_m and part.low_m < stretch.high_m:
                yield Restriction("the line's limit", stretch.value, LONG_AGO_MS)
        for kind, raised, areas in (
            ("protection zone", notices.zones, track.protection_zones),
            ("block speed restriction", notices.bsrs, track.speed_restrictions),
        ):
            for area in areas:
                raised_ms = raised.joined_ms.get(area.id)
                if raised_ms is not None and is_under(train, track.id, area.low_m, area.high_m):
                    deadline_ms = notices.signalling.deadline_ms(raised_ms)
                    yield Restriction(f"{kind} {area.id}", area.limit_kmh, deadline_ms)
    for tsr in scene.lc.tsrs:
        if is_under(train, tsr.block, tsr.low_m, tsr.high_m):
            key = tsr._replace(sent=True)
            deadline_ms = notices.line_controller.deadline_ms(
                notices.tsrs.joined_ms[key], notices.sent_tsrs.joined_ms.get(key)
            )
            yield Restriction("a TSR", tsr.limit_kmh, deadline_ms)
    for area_part in scene.zc.on_sight:
        if is_under(train, area_part.block, area_part.low_mm / 1000, area_part.high_mm / 1000):
            deadline_ms = notices.signalling.deadline_ms(notices.on_sight.joined_ms[area_part])
            yield Restriction("the on-sight limit", _ON_SIGHT_KMH, deadline_ms)


def passed_authorities(scene: Scene, notices: Notices, train: TrainSample) -> Iterator[Restriction]:
    for end, since_ms in notices.authorities:
        if overrun_m(train, end) is not None:
            name = f"the end of its authority at {scene.graph.position_m(end):.1f} m"
            yield Restriction(name, 0.0, notices.signalling.deadline_ms(since_ms))
    lapses_at_ms = scene.zc.lapses_at_ms
    if lapses_at_ms is not None and train.time_ms >= lapses_at_ms:
        # A timer that the train has had time to hear runs on board, whatever the links do.
        heard_ms = notices.signalling.deadline_ms(notices.timers.joined_ms[lapses_at_ms])
        deadline_ms = max(lapses_at_ms + scene.reaction_ms, heard_ms)
        yield Restriction("the time of its authority", 0.0, deadline_ms)


def passed_points(
    scene: Scene, notices: Notices, train: TrainSample, previous: TrainSample
) -> Iterator[Restriction]:
    """Those with no detection that the train has just entered. Any other unset one derails it."""
    toward_end_1 = train.velocity_m_s > 0
    for behind, ahead in pairwise(train.occupied if toward_end_1 else train.occupied[::-1]):
        if ahead.block in [part.block for part in previous.occupied]:
            continue
        heading = behind.toward_end_1 if toward_end_1 else behind.toward_end_1.opposite
        proven = (*scene.cbi.normal_points, *scene.cbi.reverse_points)
        for way in scene.graph.ways_out(Place(behind.block, 0.0, heading)):
            if way.block == ahead.block and way.point is not None and way.point not in proven:
                lost_ms = notices.point_lost_ms.get(way.point, LONG_AGO_MS)
                name = f"undetected point {way.point}"
                yield Restriction(name, 0.0, notices.signalling.deadline_ms(lost_ms))


class PassedSignals:
    """A signal counts as it stands when the train reaches it, for the train itself replaces it."""

    def __init__(self, scene: Scene, notices: Notices) -> None:
        self._scene = scene
        self._notices = notices
        self._overlaps: dict[int, _Overlap] = {}

    def forget(self) -> None:
        self._overlaps.clear()

    def step(self, train: TrainSample, previous: TrainSample) -> Iterator[Restriction]:
        run_m = abs(train.travelled_m - previous.travelled_m)
        for part in train.occupied:
            for signal in self._scene.graph.tracks[part.block].signals:
                beyond_m = overrun_m(train, Place(part.block, signal.abscissa_m, signal.direction))
                just_passed = beyond_m is not None and round(beyond_m - run_m, 6) <= 0
                if just_passed and signal.id not in self._scene.cbi.block_clear_signals:
                    yield from self._pass(train, signal, beyond_m or 0.0)
        for signal_id, overlap in list(self._overlaps.items()):
            if signal_id in self._scene.cbi.block_clear_signals:
                del self._overlaps[signal_id]
            elif (train.travelled_m - overlap.end_travelled_m) * overlap.sign > 0:
                del self._overlaps[signal_id]
                name = f"the overlap of restrictive signal {signal_id}"
                yield Restriction(name, 0.0, overlap.deadline_ms)

    def _pass(
        self, train: TrainSample, signal: PlacedSignal, beyond_m: float
    ) -> Iterator[Restriction]:
        notices = self._notices
        dropped_ms = notices.signal_dropped_ms.get(signal.id, LONG_AGO_MS)
        deadline_ms = notices.signalling.deadline_ms(dropped_ms)
        if signal.id not in self._scene.cbi.established_overlaps:
            imposed_ms = max(dropped_ms, notices.overlap_released_ms.get(signal.id, LONG_AGO_MS))
            name = f"restrictive signal {signal.id}"
            yield Restriction(name, 0.0, notices.signalling.deadline_ms(imposed_ms))
        elif train.time_ms > deadline_ms:
            sign = copysign(1, train.velocity_m_s)
            end_m = train.travelled_m + sign * (signal.overlap_m - beyond_m)
            self._overlaps[signal.id] = _Overlap(end_m, sign, deadline_ms)
