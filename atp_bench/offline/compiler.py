"""From a project to its site and its data plugs: the offline tool's stages, in order."""

from collections import defaultdict

from atp_bench.offline.beacon_laying import lay_beacons
from atp_bench.offline.beacons import compile_beacons
from atp_bench.offline.blocks import true_block, vital_block
from atp_bench.offline.foulings import check_routes_over, place_foulings
from atp_bench.offline.gradients import Compensation, Profiles, check_brake_holds
from atp_bench.offline.problems import Problems
from atp_bench.offline.project import Project
from atp_bench.offline.routes import plan_routes
from atp_bench.offline.services import ServicePlanner, points_lying_reverse
from atp_bench.offline.stock import check_stock, rolling_stock
from atp_bench.offline.topology import build_network
from atp_bench.offline.trackside import Trackside
from atp_runtime.data.plug import DataPlugContent
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import Beacon, ZcArea, ZoneKind
from atp_runtime.data.vital_data import VitalData, write_vital_data
from cpu_emul.layout import HEADWAY_MS, Duty, World
from cpu_emul.signalling import RoutePlan, Signalling
from cpu_emul.site import Site
from net.records import replace
from net.vocabulary import Cpu, End


def compile_site(project: Project, problems: Problems) -> Site:
    """Raises InputError with the problems that it was given and all those that it finds."""
    source, settings = project.source, project.settings
    check_stock(source, settings, problems)
    with problems.prerequisite():
        foulings = place_foulings(source, problems)
        network = build_network(source, foulings, problems)

    profiles = Profiles(network)
    compensation = Compensation(profiles, settings, source.train.rotating_mass)
    trackside = Trackside(source, network, problems)
    blocks = [vital_block(block, profiles, compensation, trackside) for block in network.blocks]
    for block, vital in zip(network.blocks, blocks, strict=True):
        check_brake_holds(block, vital.up.descents + vital.down.descents, settings, problems)
    routes = plan_routes(source, trackside, problems)
    check_routes_over(foulings, network, routes, problems)
    planner = ServicePlanner(source, network, trackside, routes, settings.train.length_mm)
    services = {service.name: planner.plan(service, problems) for service in source.services}
    stops = (stop for each in source.services if each.lay_beacons for stop in services[each.name])
    laid = lay_beacons(network, stops, settings)
    beacons = compile_beacons(laid, network, trackside, settings, problems)
    problems.raise_if_any()

    beacons_in: dict[int, list[Beacon]] = defaultdict(list)
    for beacon in beacons:
        beacons_in[beacon.block].append(beacon)
    calls = {name: tuple(stop.call for stop in stops) for name, stops in services.items()}
    world = World(
        tuple(
            true_block(each, profiles, trackside, beacons_in[each.id]) for each in network.blocks
        ),
        rolling_stock(source.train, settings),
        calls[project.service],
        points_lying_reverse(source),
        source.bounds.compiled(),
        tuple(zone.compiled(network) for zone in foulings),
        followers=tuple(
            Duty(calls[duty.service], place * HEADWAY_MS if duty.start is None else duty.start)
            for place, duty in enumerate(project.followers, start=1)
        ),
    )
    areas = sorted(ZcArea(area.zc, area.lc, area.version) for area in source.areas)
    image = write_vital_data(
        VitalData(settings, project.equations, TrackMap(areas, blocks, beacons))
    )
    signalling = _signalling(trackside, routes)
    return Site(
        project.name,
        project.digest,
        source.train.id,
        world,
        signalling,
        image,
        tuple(calls.items()),
    )


def _signalling(trackside: Trackside, routes: dict[str, RoutePlan]) -> Signalling:
    return Signalling(
        points=tuple(trackside.points.values()),
        signals=tuple(trackside.signal_plans.values()),
        routes=tuple(routes.values()),
        psds=tuple(trackside.zone_plans[ZoneKind.PSD]),
        protection_zones=tuple(trackside.zone_plans[ZoneKind.PROTECTION]),
        speed_restrictions=tuple(trackside.zone_plans[ZoneKind.BSR]),
    )


def right_plug(train_type_id: int, train_id: int, end: End, cpu: Cpu) -> DataPlugContent:
    """The logger's addresses are from the ranges kept for documentation: nothing dials them."""
    return DataPlugContent(
        cc_train_type=train_type_id,
        cc_core_id=end.value,
        cc_ssid=train_id,
        vle_cpu_id=cpu.value,
        dlu_ip_blue=f"192.0.2.{end.value}",
        dlu_ip_red=f"198.51.100.{end.value}",
    )


def compile_plug(project: Project, end: End, cpu: Cpu) -> DataPlugContent:
    """Of the first train."""
    right = right_plug(project.settings.train.train_type_id, project.source.train.id, end, cpu)
    changes = project.source.plugs.model_dump(mode="json", exclude_none=True)
    return replace(right, **changes[f"end{end.value}"][f"cpu{cpu.value}"])
