"""For `limits`: the speed limits that lie under the train."""

from collections.abc import Iterator
from typing import Final

from atp_bench.monitor.evidence.core import Channel
from atp_bench.monitor.evidence.scene import Scene, signalling_channel
from atp_bench.monitor.evidence.since import LONG_AGO_MS
from atp_bench.monitor.graph import is_under
from atp_bench.monitor.hazards import Hazard, Kind
from cpu_emul.train.sample import TrainSample
from net.messages.desk import SpeedOrder
from net.records import Record

_ON_SIGHT_KMH: Final = 30.0


class Restriction(Record):
    name: str
    limit_kmh: float
    deadline_ms: int
    """By when a train that could no longer keep to it had to be under the emergency brake."""
    hazard: Hazard | None = None


def restriction(scene: Scene, hazard: Hazard, channel: Channel, kmh: float = 0.0) -> Restriction:
    name = scene.briefing.name(hazard)
    return Restriction(name, kmh, scene.deadline_ms(channel, hazard), hazard)


def speed_limits(scene: Scene, train: TrainSample) -> Iterator[Restriction]:
    line, body = scene.line, train.occupied
    for part in body:
        track = scene.graph.tracks[part.block]
        for stretch in track.limits_kmh:
            if stretch.low_m < part.high_m and part.low_m < stretch.high_m:
                yield Restriction("the line's limit", stretch.value, LONG_AGO_MS)
        for kind, areas in (
            (Kind.RAISED_ZONE, track.protection_zones),
            (Kind.RAISED_BSR, track.speed_restrictions),
        ):
            for area in areas:
                hazard = Hazard(kind, area.id)
                if hazard in line.hazards and is_under(body, track.id, area.low_m, area.high_m):
                    yield restriction(scene, hazard, signalling_channel(train), area.limit_kmh)
    for tsr in line.orders.tsrs:
        if is_under(body, tsr.block, tsr.low_mm / 1000, tsr.high_mm / 1000):
            yield from _temporary_limits(scene, tsr)
    for sight in line.orders.on_sight:
        if is_under(body, sight.block, sight.low_mm / 1000, sight.high_mm / 1000):
            yield restriction(scene, Hazard(Kind.ON_SIGHT, sight), Channel.RBC, _ON_SIGHT_KMH)


def _temporary_limits(scene: Scene, tsr: SpeedOrder) -> Iterator[Restriction]:
    """A train that has been told that there is no list must keep to the default limit."""
    hazard = Hazard(Kind.TSR, tsr)
    yield restriction(scene, hazard, Channel.TSRS, tsr.speed_kmh)
    lc = scene.briefing.lc_of_zc[scene.briefing.zc_of_block[tsr.block]]
    unlisted_ms = scene.news.commander.unlisted_ms.get(lc)
    if unlisted_ms is not None:
        limit_kmh = max(tsr.speed_kmh, scene.world.bounds.default_tsr_kmh)
        deadline_ms = max(unlisted_ms, scene.line.hazards[hazard]) + scene.reaction_ms
        yield Restriction("the default TSR", limit_kmh, deadline_ms, hazard)
