"""Writes each block twice: for the ATP, rounded to the safe side, and as it really is."""

from collections.abc import Sequence

from atp_bench.offline.gradients import Compensation, Profiles
from atp_bench.offline.network import Exit, LineBlock
from atp_bench.offline.trackside import Trackside
from atp_bench.units import in_kmh, speed_limit_mm_s
from atp_runtime.data.track_objects import (
    Beacon,
    Block,
    Connection,
    Heading,
    SpeedSection,
    ZoneKind,
)
from cpu_emul.layout import Guarded, PlacedBeacon, PlacedSignal, PlatformEdge, Stretch, Track, Way
from net.vocabulary import Direction


def vital_block(
    block: LineBlock, profiles: Profiles, compensation: Compensation, trackside: Trackside
) -> Block:
    def heading(direction: Direction) -> Heading:
        ways = block.exits[direction]
        return Heading(
            tuple(_connection(way, direction, len(ways) == 1, trackside) for way in ways),
            compensation.descents(block, direction),
            compensation.worst_descent_mm_s2(block, direction),
            open_end=not ways and block.track.end(direction) == "open",
        )

    limits = profiles.limits[block]
    return Block(
        block.id,
        block.length_mm,
        block.low_mm,
        block.zc,
        block.cbi,
        heading(Direction.UP),
        heading(Direction.DOWN),
        tuple(SpeedSection(low, high, speed_limit_mm_s(speed)) for low, high, speed in limits),
        tuple(trackside.zones[block]),
        tuple(trackside.signals[block]),
        tuple(trackside.control_points[block]),
    )


def _connection(way: Exit, leaving: Direction, trailing: bool, trackside: Trackside) -> Connection:
    pole = way.direction is not leaving
    if way.point is None:
        return Connection(way.block.id, pole)
    point = trackside.points[way.point]
    own, other = (point.reverse, point.normal) if way.reverse else (point.normal, point.reverse)
    return Connection(way.block.id, pole, own, other if trailing else None)


def true_block(
    block: LineBlock, profiles: Profiles, trackside: Trackside, beacons: Sequence[Beacon]
) -> Track:
    def ways(leaving: Direction) -> tuple[Way, ...]:
        return tuple(
            Way(way.block.id, way.direction is not leaving, way.point, way.reverse)
            for way in block.exits[leaving]
        )

    def guarded(kind: ZoneKind) -> tuple[Guarded, ...]:
        sources = trackside.zone_sources[kind]
        return tuple(
            Guarded(
                zone.id, zone.low_mm / 1000, zone.high_mm / 1000, in_kmh(sources[zone.id - 1].speed)
            )
            for zone in trackside.zones[block]
            if zone.kind is kind
        )

    slopes, limits = profiles.slopes[block], profiles.limits[block]
    return Track(
        block.id,
        block.low_mm / 1000,
        block.length_mm / 1000,
        ways(Direction.UP),
        ways(Direction.DOWN),
        tuple(Stretch(low / 1000, high / 1000, round(rise * 1e3, 9)) for low, high, rise in slopes),
        tuple(Stretch(low / 1000, high / 1000, in_kmh(speed)) for low, high, speed in limits),
        tuple(PlacedBeacon(beacon.id, beacon.abscissa_mm / 1000) for beacon in beacons),
        tuple(
            PlacedSignal(each.id, each.abscissa_mm / 1000, each.direction, each.overlap_mm / 1000)
            for each in trackside.signals[block]
        ),
        _platform_edges(block, trackside),
        guarded(ZoneKind.PROTECTION),
        guarded(ZoneKind.BSR),
        block.track.name,
    )


def _platform_edges(block: LineBlock, trackside: Trackside) -> tuple[PlatformEdge, ...]:
    zones = trackside.zones[block]
    psds = {zone.id: zone.id for zone in zones if zone.kind is ZoneKind.PSD}
    return tuple(
        PlatformEdge(zone.id, zone.low_mm / 1000, zone.high_mm / 1000, zone.side, psds.get(zone.id))
        for zone in zones
        if zone.kind is ZoneKind.VPEZ
    )
