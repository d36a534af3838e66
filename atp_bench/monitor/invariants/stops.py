"""For `limits`: the places of stop that the train has run past."""

from collections import deque
from collections.abc import Iterator
from itertools import pairwise
from math import copysign
from typing import Final

from atp_bench.monitor.evidence.core import Channel
from atp_bench.monitor.evidence.scene import Scene, end_of, signalling_channel
from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.graph import overrun_m
from atp_bench.monitor.hazards import Hazard, Kind, unproven
from atp_bench.monitor.invariants.restrictions import Restriction, restriction
from atp_bench.monitor.violations import Party
from cpu_emul.layout import Place, PlacedSignal
from cpu_emul.train.sample import TrainSample
from net.messages.rbc import OrderKind, Overlap, RbcOrder, RbcReply, ReplyKind
from net.records import Record, replace
from net.vocabulary import CYCLE_MS, Direction

_AUTHORITY_REACH_M: Final = 5000.0
_MAX_AUTHORITIES: Final = 8


def crossed_m(train: TrainSample, previous: TrainSample, mark: Place) -> float | None:
    """How far the train is beyond a mark that it has passed since its previous sample."""
    beyond_m, run_m = overrun_m(train, mark), abs(train.travelled_m - previous.travelled_m)
    return beyond_m if beyond_m is not None and round(beyond_m - run_m, 6) <= 0 else None


def crossed_signals(
    scene: Scene, train: TrainSample, previous: TrainSample
) -> Iterator[tuple[PlacedSignal, float]]:
    for part in train.occupied:
        for signal in scene.graph.tracks[part.block].signals:
            mark = Place(part.block, signal.abscissa_m, signal.direction)
            if (beyond_m := crossed_m(train, previous, mark)) is not None:
                yield signal, beyond_m


def red_lamp(train: TrainSample, signal: int) -> Hazard:
    return Hazard(Kind.RED_BLOCK_SIGNAL if train.block_mode else Kind.RED_SIGNAL, signal)


def passed_points(scene: Scene, train: TrainSample, previous: TrainSample) -> Iterator[Restriction]:
    """Those with no detection that the train has just entered. Any other unset one derails it."""
    toward_end_1 = train.velocity_m_s > 0
    for behind, ahead in pairwise(train.occupied if toward_end_1 else train.occupied[::-1]):
        if ahead.block in [part.block for part in previous.occupied]:
            continue
        heading = behind.toward_end_1 if toward_end_1 else behind.toward_end_1.opposite
        for way in scene.graph.ways_out(Place(behind.block, 0.0, heading)):
            if way.block == ahead.block and way.point is not None:
                hazard = unproven(way.point, reverse=way.reverse)
                if hazard in scene.line.hazards:
                    stop = restriction(scene, hazard, signalling_channel(train))
                    yield replace(stop, name=f"undetected {stop.name}")


def passed_orders(scene: Scene, train: TrainSample, previous: TrainSample) -> Iterator[Restriction]:
    """Those of the RBC."""
    orders = scene.line.orders
    for order in orders.rbc_orders:
        hazard = Hazard(Kind.RBC_ORDER, order)
        if order.kind is OrderKind.UNCONDITIONAL_STOP:
            yield replace(restriction(scene, hazard, Channel.RBC), name="the RBC's order to stop")
        elif is_place_of_stop(scene, order):
            marks = (Place(order.block, order.abscissa_mm / 1000, way) for way in Direction)
            if any(crossed_m(train, previous, mark) is not None for mark in marks):
                name = "the place at which the RBC stops it"
                yield replace(restriction(scene, hazard, Channel.RBC), name=name)
    if orders.lapses_at_ms is not None and train.time_ms >= orders.lapses_at_ms:
        # A timer that the train has heard of runs on board, whatever the links do.
        hazard = Hazard(Kind.TIMER, orders.lapses_at_ms)
        heard_ms = scene.deadline_ms(Channel.RBC, hazard)
        deadline_ms = max(orders.lapses_at_ms + scene.reaction_ms, heard_ms)
        yield Restriction("the time of its authority", 0.0, deadline_ms, hazard)


def is_place_of_stop(scene: Scene, order: RbcOrder) -> bool:
    """A train may refuse a shorter authority. Once it has granted one, it is held to it."""
    if order.kind is OrderKind.SHORTEN_AUTHORITY:
        return RbcReply(ReplyKind.SHORTENING_GRANTED, order.id) in scene.news.commander.replies
    return order.kind is OrderKind.CONDITIONAL_STOP


class PassedAuthorities:
    """The ends of authority that have reached the core in command."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._ends: deque[tuple[Place, int]] = deque(maxlen=_MAX_AUTHORITIES)
        """Ever shorter ones, each with the time since which none has reached beyond it."""
        self._overlap: Overlap | None = None
        self._overlap_ms = LONG_AGO_MS

    def follow(self, now_ms: int) -> None:
        core, ends = self._scene.news.commander, self._ends
        since_ms = now_ms - CYCLE_MS
        if core.overlap != self._overlap:
            self._overlap, self._overlap_ms = core.overlap, since_ms
        if core.authority is None or (ends and ends[-1][0] == core.authority):
            return
        while ends:
            gain_m = self._scene.graph.offset_m(ends[-1][0], core.authority, _AUTHORITY_REACH_M)
            if gain_m is None:
                ends.clear()
            elif gain_m < 0:
                break
            else:
                # An extension is no news that the train could need time for.
                since_ms = ends.pop()[1]
        ends.append((core.authority, since_ms))

    def passed(self, train: TrainSample) -> Iterator[Restriction]:
        scene, overlap = self._scene, self._overlap
        for end, since_ms in self._ends:
            beyond_m = overrun_m(train, end)
            if beyond_m is None:
                continue
            place = end.block, round(end.abscissa_m * 1000)
            if overlap and (overlap.block, overlap.abscissa_mm) == place:
                if beyond_m <= overlap.length_mm / 1000:
                    continue
            elif overlap is None:
                since_ms = max(since_ms, self._overlap_ms)
            name = f"the end of its authority at {scene.graph.position_m(end):.1f} m"
            yield Restriction(name, 0.0, since_ms + scene.reaction_ms)


class _Overlap(Record):
    """The room beyond a signal at danger that the train has entered."""

    end_travelled_m: float
    sign: float
    stop: Restriction


class PassedSignals:
    """A signal counts as it stands when the train reaches it, for the train itself replaces it."""

    def __init__(self, scene: Scene) -> None:
        self._scene = scene
        self._overlaps: dict[int, _Overlap] = {}

    def forget(self) -> None:
        self._overlaps.clear()

    def step(self, train: TrainSample, previous: TrainSample) -> Iterator[Restriction]:
        for signal, beyond_m in crossed_signals(self._scene, train, previous):
            if stop := self._stop_at(train, signal.id):
                yield from self._pass(train, signal, beyond_m, stop)
        for signal_id, entered in list(self._overlaps.items()):
            if self._stop_at(train, signal_id) is None:
                del self._overlaps[signal_id]
            elif (train.travelled_m - entered.end_travelled_m) * entered.sign > 0:
                stop = self._overlaps.pop(signal_id).stop
                if stop.hazard and self._is_authorized(train):
                    self._scene.line.misreported.setdefault(stop.hazard, Party.ZC)
                yield replace(stop, name=f"the overlap of {stop.name}")

    def _is_authorized(self, train: TrainSample) -> bool:
        """Whether the ZC has told the train that it may be where it is."""
        end, front = self._scene.news.commander.authority, end_of(train, train.front_end)
        if end is None or train.block_mode:
            return False
        return (self._scene.graph.offset_m(front, end, _AUTHORITY_REACH_M) or 0) > 0

    def _stop_at(self, train: TrainSample, signal: int) -> Restriction | None:
        """A held signal is at danger, whatever its lamp shows."""
        scene = self._scene
        reasons = (Hazard(Kind.HELD_SIGNAL, signal), red_lamp(train, signal))
        stops = (
            restriction(scene, each, signalling_channel(train))
            for each in reasons
            if each in scene.line.hazards
        )
        stop = min(stops, key=lambda each: each.deadline_ms, default=None)
        return stop and replace(stop, name=f"{stop.name} at danger")

    def _pass(
        self, train: TrainSample, signal: PlacedSignal, beyond_m: float, stop: Restriction
    ) -> Iterator[Restriction]:
        scene = self._scene
        if not (train.block_mode or scene.line.orders.gives_overlaps):
            yield stop
        elif signal.id not in scene.line.cbi.established_overlaps:
            lost_ms = scene.line.overlap_lost_ms.get(signal.id, LONG_AGO_MS)
            heard_ms = scene.news.deadline_ms(signalling_channel(train), lost_ms)
            yield replace(stop, deadline_ms=max(stop.deadline_ms, heard_ms))
        elif train.time_ms > stop.deadline_ms:
            sign = copysign(1, train.velocity_m_s)
            end_m = train.travelled_m + sign * (signal.overlap_m - beyond_m)
            self._overlaps[signal.id] = _Overlap(end_m, sign, stop)
