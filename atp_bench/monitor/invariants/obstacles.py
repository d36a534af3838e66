"""For `progress`: whether something true, just ahead, is a good reason for the train to wait.

A signal at danger is no reason in itself, or a train that waits for itself would pass. There must
be an order, a failure or another train behind it.
"""

from collections.abc import Iterator
from typing import Final

from atp_bench.monitor.briefing import Route
from atp_bench.monitor.evidence.scene import Scene, end_of
from atp_bench.monitor.graph import Leg, turned
from atp_bench.monitor.invariants.stops import is_place_of_stop, red_lamp
from cpu_emul.train.sample import TrainSample

SIGHT_M: Final = 200.0
"""A careful driver stops within this of an obstacle, even with the widest envelope."""


def is_blocked(scene: Scene, train: TrainSample) -> bool:
    front, length_m = end_of(train, train.front_end), scene.world.stock.length_m
    if _may_be_just_ahead(scene, train):
        return True
    for start, reach_m, stretches_m in (
        (front, SIGHT_M, _obstacles_m),
        (turned(front), length_m, _closed_stretches_m),
    ):
        for leg in scene.graph.walk(start, reach_m, scene.line.is_set):
            if any(is_met(leg, reach_m, *stretch) for stretch in stretches_m(scene, leg)):
                return True
    return any(_is_red_for_a_reason(scene, each) for each in red_signals(scene, train))


def is_at_track_end(scene: Scene, train: TrainSample) -> bool:
    graph = scene.graph
    return any(
        leg.distance_to_m(graph.exit_m(leg.entry)) <= SIGHT_M
        for leg in graph.walk(end_of(train, train.front_end), SIGHT_M, scene.line.is_set)
        if not any(map(scene.line.is_set, graph.ways_out(leg.entry)))
    )


def red_signals(scene: Scene, train: TrainSample) -> Iterator[int]:
    """Those in sight, and one in whose overlap the train stands."""
    graph, front = scene.graph, end_of(train, train.front_end)
    for start in (front, turned(front)):
        for leg in graph.walk(start, SIGHT_M, scene.line.is_set):
            for signal in graph.tracks[leg.entry.block].signals:
                is_ahead = start is front
                faces = (signal.direction == leg.entry.direction) == is_ahead
                reach_m = SIGHT_M if is_ahead else signal.overlap_m
                is_near = is_met(leg, reach_m, signal.abscissa_m, signal.abscissa_m)
                if faces and is_near and red_lamp(train, signal.id) in scene.line.hazards:
                    yield signal.id


def routes_from(scene: Scene, signal: int) -> list[Route]:
    return [route for route in scene.briefing.routes if route.signal == signal]


def rivals(scene: Scene, signal: int) -> list[Route]:
    """The routes that share a block, a point or a fouling with one from that signal."""
    routes = routes_from(scene, signal)
    blocks = {block for route in routes for block in route.blocks}
    blocks |= scene.line.traffic.fouled_by(blocks)
    points = {point for route in routes for point in route.lies}
    return [
        route
        for route in scene.briefing.routes
        if not (blocks.isdisjoint(route.blocks) and points.isdisjoint(route.lies))
    ]


def is_wanted(scene: Scene, route: Route) -> bool:
    """Whether the train's service may use it."""
    return route.automatic or any(route.name in call.routes for call in scene.world.calls)


def _may_be_just_ahead(scene: Scene, train: TrainSample) -> bool:
    """Whether the axle counters cannot rule that out for a silent train."""
    others = scene.line.other_trains
    silent = {part.block for body in others if body.silent for part in body.occupied}
    if any(part.block in silent for part in train.occupied):
        return True
    return bool(silent) and is_miscounted(scene)


def is_miscounted(scene: Scene) -> bool:
    """Whether any train is in a block whose axle counter has failed."""
    lineside = scene.line.lineside
    return bool(scene.line.traffic.in_blocks(lineside.read_occupied + lineside.read_clear))


def is_met(leg: Leg, reach_m: float, low_m: float, high_m: float) -> bool:
    near_m, far_m = leg.extent_m(low_m, high_m)
    return near_m <= reach_m and far_m >= leg.distance_m


def _obstacles_m(scene: Scene, leg: Leg) -> Iterator[tuple[float, float]]:
    line, block = scene.line, leg.entry.block
    yield from _closed_stretches_m(scene, leg)
    for body in line.other_trains:
        for part in body.occupied:
            if part.block == block:
                length_m = line.graph.tracks[block].length_m
                yield (0.0, length_m) if body.silent else (part.low_m, part.high_m)
    for order in line.orders.rbc_orders:
        if order.block == block and is_place_of_stop(scene, order):
            yield order.abscissa_mm / 1000, order.abscissa_mm / 1000
    if any(way.point in line.lineside.undetected_points for way in line.graph.ways_out(leg.entry)):
        yield line.graph.exit_m(leg.entry), line.graph.exit_m(leg.entry)


def _closed_stretches_m(scene: Scene, leg: Leg) -> Iterator[tuple[float, float]]:
    """These hold a train that has any part in them."""
    lineside, orders = scene.line.lineside, scene.line.orders
    track = scene.graph.tracks[leg.entry.block]
    for zone in track.protection_zones:
        if zone.id in orders.raised_zones:
            yield zone.low_m, zone.high_m
    for edge in track.platforms:
        if edge.psd in lineside.open_psds and edge.psd in lineside.failed_psds:
            yield edge.low_m, edge.high_m
    for tsr in orders.tsrs:
        if tsr.block == track.id and tsr.speed_kmh == 0:
            yield tsr.low_mm / 1000, tsr.high_mm / 1000
    if track.id in lineside.read_occupied:
        yield 0.0, track.length_m


def _is_red_for_a_reason(scene: Scene, signal: int) -> bool:
    line, routes = scene.line, routes_from(scene, signal)
    lineside, orders = line.lineside, line.orders
    if signal in orders.held_signals or is_miscounted(scene):
        return True
    if any(route.name in orders.barred_routes and is_wanted(scene, route) for route in routes):
        return True
    if any(point in route.lies for route in routes for point in lineside.undetected_points):
        return True
    taken = {part.block for body in line.other_trains for part in body.occupied}
    taken.update(lineside.read_occupied)
    requested = {each.name for each in orders.route_requests}.intersection(line.cbi.locked_routes)
    fouled = line.traffic.fouled_by([block for route in routes for block in route.blocks])
    return not taken.isdisjoint(fouled) or any(
        not taken.isdisjoint(route.blocks) or (route.name in requested and route.signal != signal)
        for route in rivals(scene, signal)
    )
