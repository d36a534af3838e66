"""Tells the judge of the line, in terms that owe nothing to the ATP's code."""

from collections.abc import Iterator

from atp_bench.monitor.briefing import Area, Bit, Briefing, Route
from atp_bench.monitor.hazards import Hazard, Kind
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.settings.supervision import System
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Variant, ZoneKind
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.layout import Bounds
from cpu_emul.node import DriverStyle
from cpu_emul.signalling import RoutePlan, Signalling
from cpu_emul.site import Site
from net.records import replace, values_of
from net.vocabulary import CYCLES_PER_SECOND


def brief(site: Site, driver: DriverStyle, *, realtime: bool) -> Briefing:
    data = read_vital_data(site.vital_data)
    track_map, objects = data.track_map, list(_objects(site.signalling))
    return Briefing(
        world=replace(site.world, bounds=_tightened(site.world.bounds, data.settings)),
        train_id=site.train_id,
        routes=tuple(map(_route, site.signalling.routes)),
        bits={hazard: Bit(*values_of(variant)) for hazard, _, variant in objects if variant},
        names={hazard: name for hazard, name, _ in objects},
        zc_of_block={block.id: block.zc for block in track_map.blocks.values()},
        lc_of_zc={area.id: area.lc for area in track_map.areas.values()},
        no_evacuation=_areas(track_map, ZoneKind.HAZARDOUS_EVACUATION),
        turnbacks=_areas(track_map, ZoneKind.VITAL),
        close_approaches=_areas(track_map, ZoneKind.SMI),
        etcs=data.settings.supervision.system is System.ETCS,
        realtime=realtime,
        driver=driver,
    )


def _tightened(bounds: Bounds, settings: AtpSetting) -> Bounds:
    """An ATP that is set to do better than the line asks is held to that. No setting loosens."""
    inputs, supervision = settings.inputs, settings.supervision
    barred_mm = [
        s.from_distance_mm for s in supervision.mp_not_auth_limit_speed if not s.speed_mm_s
    ]
    return replace(
        bounds,
        authority_life_s=min(
            bounds.authority_life_s, inputs.eoa_validity_cycles / CYCLES_PER_SECOND
        ),
        tsr_life_s=min(bounds.tsr_life_s, inputs.tsr_validity_cycles / CYCLES_PER_SECOND),
        rollback_m=min([bounds.rollback_m, *(each / 1000 for each in barred_mm)]),
    )


def _objects(plan: Signalling) -> Iterator[tuple[Hazard, str, Variant | None]]:
    """Each hazard that an object can be, with the object's name and the variant that tells."""
    for point in plan.points:
        yield Hazard(Kind.NOT_NORMAL, point.id), f"point {point.name}", point.normal
        yield Hazard(Kind.NOT_REVERSE, point.id), f"point {point.name}", point.reverse
    for signal in plan.signals:
        yield Hazard(Kind.HELD_SIGNAL, signal.id), f"signal {signal.name}", signal.variant
        yield Hazard(Kind.RED_SIGNAL, signal.id), f"signal {signal.name}", None
        yield Hazard(Kind.RED_BLOCK_SIGNAL, signal.id), f"signal {signal.name}", None
    for kind, noun, zones in (
        (Kind.OPEN_PSD, "platform door", plan.psds),
        (Kind.RAISED_ZONE, "protection zone", plan.protection_zones),
        (Kind.RAISED_BSR, "block speed restriction", plan.speed_restrictions),
    ):
        yield from ((Hazard(kind, zone.id), f"{noun} {zone.name}", zone.variant) for zone in zones)


def _route(plan: RoutePlan) -> Route:
    lies = dict.fromkeys(plan.normal_points, False) | dict.fromkeys(plan.reverse_points, True)
    return Route(plan.name, plan.signal, plan.blocks, lies, plan.automatic)


def _areas(track_map: TrackMap, kind: ZoneKind) -> tuple[Area, ...]:
    return tuple(
        Area(block.id, zone.low_mm / 1000, zone.high_mm / 1000, zone.side)
        for block in track_map.blocks.values()
        for zone in block.zones
        if zone.kind is kind
    )
