"""Traces each route from its signal to the next, to find the blocks and points that it locks."""

from atp_bench.offline.network import Exit, Position
from atp_bench.offline.problems import Problems, ProjectError, unknown
from atp_bench.offline.source import ProjectSource, RouteSource
from atp_bench.offline.trackside import Trackside
from cpu_emul.signalling import RoutePlan


def plan_routes(
    project: ProjectSource, trackside: Trackside, problems: Problems
) -> dict[str, RoutePlan]:
    """A signal with no route in the file gets an automatic one, of its own name."""
    signals = {plan.name: position for position, plan in trackside.signal_plans.items()}
    routed = {route.signal for route in project.routes}
    sources = [
        *project.routes,
        *(
            RouteSource(name=name, signal=name, automatic=True)
            for name in signals
            if name not in routed
        ),
    ]
    problems.add_repeats("routes", (source.name for source in sources))
    routes = {}
    for source in sources:
        with problems.at(f"route {source.name!r}"):
            if source.signal not in signals:
                raise unknown("signal", source.signal, signals)
            routes[source.name] = _trace(source, signals[source.signal], trackside)
    _check_automatic_routes(routes, problems)
    return routes


def _trace(source: RouteSource, signal: Position, trackside: Trackside) -> RoutePlan:
    blocks: dict[int, None] = {}
    lies: dict[int, bool] = {}
    position = signal
    while ways := position.block.exits[position.direction]:
        way = _choose(ways, source, trackside)
        if way.block.id in blocks or way.point in lies:
            raise ProjectError("it comes back on itself; end it with a signal before that")
        blocks[way.block.id] = None
        if way.point is not None:
            lies[way.point] = way.reverse
        position = way.block.exit(way.direction)
        if position in trackside.signal_plans:
            break
    if not blocks:
        raise ProjectError("there is no track beyond its signal")
    crossed = [trackside.points[point].name for point in lies]
    for name in source.points:
        if name not in crossed:
            raise unknown("point on its way called", name, crossed)
    return RoutePlan(
        source.name,
        trackside.signal_plans[signal].id,
        tuple(blocks),
        normal_points=tuple(point for point, reverse in lies.items() if not reverse),
        reverse_points=tuple(point for point, reverse in lies.items() if reverse),
        automatic=source.automatic,
    )


def _choose(ways: list[Exit], source: RouteSource, trackside: Trackside) -> Exit:
    if ways[0].point is None:
        return ways[0]
    name = trackside.points[ways[0].point].name
    lie = source.points.get(name)
    chosen = [way for way in ways if lie is None or way.reverse == (lie == "reverse")]
    if not chosen:
        raise ProjectError(f"point {name!r} would lie against it if it were {lie}")
    if len(chosen) > 1:
        raise ProjectError(
            f"it faces point {name!r}; list it under routes, "
            f'with points = {{ {name} = "normal" }} or "reverse"'
        )
    return chosen[0]


def _check_automatic_routes(routes: dict[str, RoutePlan], problems: Problems) -> None:
    """Of two automatic routes that conflict, the one set first would bar the other for good."""
    holders: dict[int, str] = {}
    for route in routes.values():
        for block in route.blocks if route.automatic else ():
            rival = holders.setdefault(block, route.name)
            if rival != route.name:
                cause = f"it shares track with {rival!r}, so they cannot both be automatic"
                problems.add(f"route {route.name!r}", cause)
