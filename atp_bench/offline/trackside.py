"""Gives each point, signal, platform and zone its id, its variants and its place in the blocks."""

from collections import Counter, defaultdict
from typing import Final, NamedTuple

from atp_bench.offline.network import LineBlock, Network, Position, ahead
from atp_bench.offline.problems import Problems, ProjectError, metres
from atp_bench.offline.source import ProjectSource
from atp_bench.offline.track_source import (
    Extent,
    PlatformSource,
    SignalSource,
    TrackSource,
    ZoneSource,
)
from atp_bench.units import speed_limit_mm_s
from atp_runtime.data.track_objects import Coercion, ControlPoint, Signal, Variant, Zone, ZoneKind
from cpu_emul.signalling import PointPlan, SignalPlan, ZonePlan
from net.records import replace
from net.vocabulary import Direction

_VARIANTS_PER_SECTION: Final = 224
_VARIANTS_PER_CBI: Final = 512
_SWITCHED_KINDS: Final = (ZoneKind.PROTECTION, ZoneKind.BSR)


class Platform(NamedTuple):
    id: int
    track: TrackSource
    source: PlatformSource


class _VariantNumbers:
    """Each ZC fills line sections of its own. Indices count from 0, as bits do."""

    def __init__(self) -> None:
        self._sections: dict[tuple[int, int], int] = {}
        self._used_of_zc: Counter[int] = Counter()
        self.used_of_cbi: Counter[int] = Counter()

    def take(self, block: LineBlock) -> Variant:
        page, index = divmod(self._used_of_zc[block.zc], _VARIANTS_PER_SECTION)
        section = self._sections.setdefault((block.zc, page), len(self._sections) + 1)
        variant = Variant(section, index, block.cbi, self.used_of_cbi[block.cbi])
        self._used_of_zc[block.zc] += 1
        self.used_of_cbi[block.cbi] += 1
        return variant


class Trackside:
    """Ids count from 1 for each kind of object, in the order of the file."""

    def __init__(self, project: ProjectSource, network: Network, problems: Problems) -> None:
        self._network = network
        self._numbers = _VariantNumbers()
        self.points: dict[int, PointPlan] = {}
        self.platforms: dict[str, Platform] = {}
        self.signal_plans: dict[Position, SignalPlan] = {}
        self.zone_plans: dict[ZoneKind, list[ZonePlan]] = defaultdict(list)
        self.zone_sources: dict[ZoneKind, list[ZoneSource]] = defaultdict(list)
        self.variants_of: dict[str, tuple[Variant, ...]] = {}
        self.signals: dict[LineBlock, list[Signal]] = defaultdict(list)
        self.zones: dict[LineBlock, list[Zone]] = defaultdict(list)
        self.control_points: dict[LineBlock, list[ControlPoint]] = defaultdict(list)
        self._add_points(project)
        for track in project.tracks:
            self._add_track(track, problems)
        for cbi, count in self._numbers.used_of_cbi.items():
            if count > _VARIANTS_PER_CBI:
                cause = f"{count} variants, but its report holds {_VARIANTS_PER_CBI}; add a CBI"
                problems.add(f"CBI {cbi}", cause)

    def _add_points(self, project: ProjectSource) -> None:
        toes = {
            ways[0].point: block
            for block in self._network.blocks
            for ways in block.exits.values()
            if len(ways) > 1
        }
        for number, point in enumerate(project.points, start=1):
            toe = toes[number]
            normal, reverse = self._take(point.name, toe, 2)
            self.points[number] = PointPlan(number, point.name, toe.id, normal, reverse)

    def _add_track(self, track: TrackSource, problems: Problems) -> None:
        for signal in track.signals:
            with problems.at(f"signal {signal.name!r}"):
                self._add_signal(track, signal)
        for platform in track.platforms:
            self._add_platform(track, platform)
        for zone in track.zones:
            self._add_zone(track, zone)
        for marker in track.control_points:
            at = self._network.position(track, marker.at_mm, marker.direction)
            self.control_points[at.block].append(ControlPoint(at.abscissa_mm, at.direction))

    def _take(self, name: str, block: LineBlock, count: int) -> tuple[Variant, ...]:
        self.variants_of[name] = tuple(self._numbers.take(block) for _ in range(count))
        return self.variants_of[name]

    def _add_signal(self, track: TrackSource, source: SignalSource) -> None:
        at = self._network.position(track, source.at_mm, source.direction)
        if at.room_mm:
            raise ProjectError("it stands at the very start of its track; put it on the one before")
        if at in self.signal_plans:
            raise ProjectError(f"{self.signal_plans[at].name!r} already stands there")
        variants = self._take(source.name, at.block, 2 if source.overlap_mm else 1)
        overlap = variants[1] if source.overlap_mm else None
        plan = SignalPlan(len(self.signal_plans) + 1, source.name, variants[0], overlap)
        self.signal_plans[at] = plan
        self.signals[at.block].append(
            Signal(
                plan.id,
                at.abscissa_mm,
                at.direction,
                plan.variant,
                overlap,
                source.overlap_mm,
                bm_initialization=source.initialization,
                bm_overlap_timer_init=source.overlap_timer,
                approachable=source.approachable,
            )
        )
        _check_overlap(at, source.overlap_mm)

    def _add_platform(self, track: TrackSource, source: PlatformSource) -> None:
        number = len(self.platforms) + 1
        self.platforms[source.name] = Platform(number, track, source)
        self._spread(track, source, Zone(ZoneKind.VPEZ, number, 0, 0, source.side))
        if source.psd:
            variant = self._plan_zone(ZoneKind.PSD, number, track, source)
            coercion = Coercion(**source.coercion.model_dump())
            doors = Zone(ZoneKind.PSD, number, 0, 0, source.side, variant, coercion)
            self._spread(track, source, replace(doors, door_codes=source.door_codes))

    def _add_zone(self, track: TrackSource, source: ZoneSource) -> None:
        kind = source.kind
        self.zone_sources[kind].append(source)
        number = source.input if kind is ZoneKind.VITAL else len(self.zone_sources[kind])
        zone = Zone(
            kind,
            number,
            0,
            0,
            source.side,
            self._plan_zone(kind, number, track, source) if kind in _SWITCHED_KINDS else None,
            Coercion(**source.coercion.model_dump()),
            speed_limit_mm_s(source.speed),
            source.version if kind is ZoneKind.SLEEPING else 0,
        )
        self._spread(track, source, zone)

    def _plan_zone(
        self, kind: ZoneKind, number: int, track: TrackSource, source: PlatformSource | ZoneSource
    ) -> Variant:
        block = self._network.position(track, source.low_mm, Direction.DOWN).block
        (variant,) = self._take(source.name, block, 1)
        self.zone_plans[kind].append(ZonePlan(number, source.name, variant))
        return variant

    def _spread(self, track: TrackSource, extent: Extent, zone: Zone) -> None:
        for block, low_mm, high_mm in self._network.pieces(track, extent.low_mm, extent.high_mm):
            self.zones[block].append(replace(zone, low_mm=low_mm, high_mm=high_mm))


def _check_overlap(signal: Position, overlap_mm: int) -> None:
    for distance_mm, position in ahead(signal, overlap_mm):
        room_mm = distance_mm + position.room_mm
        if room_mm < overlap_mm and not position.block.exits[position.direction]:
            raise ProjectError(f"its overlap runs off the track after {metres(room_mm)}")
