"""Runs each service over the line on paper, to place its calls and prove that it can be run."""

from collections.abc import Mapping
from typing import NamedTuple

from atp_bench.offline.network import Network, Position, moved
from atp_bench.offline.problems import Problems, ProjectError, metres, unknown
from atp_bench.offline.source import CallSource, ProjectSource, ServiceSource
from atp_bench.offline.track_source import TrackSource
from atp_bench.offline.trackside import Platform, Trackside
from cpu_emul.layout import Call, Place
from cpu_emul.signalling import RoutePlan
from net.records import replace
from net.vocabulary import Direction


class Stop(NamedTuple):
    call: Call
    front: Position
    """Of the end that leads on arrival."""
    departure: Position
    """Of the end that leads away."""


def points_lying_reverse(project: ProjectSource) -> tuple[int, ...]:
    numbered = enumerate(project.points, start=1)
    return tuple(number for number, point in numbered if point.lies == "reverse")


class _Target(NamedTuple):
    track: TrackSource
    platform: Platform | None
    fronts_mm: dict[Direction, int]
    """Where the front halts, for each direction in which the train may arrive."""


class ServicePlanner:
    def __init__(
        self,
        project: ProjectSource,
        network: Network,
        trackside: Trackside,
        routes: Mapping[str, RoutePlan],
        train_mm: int,
    ) -> None:
        self._network = network
        self._trackside = trackside
        self._routes = routes
        self._automatic = {route.signal: route for route in routes.values() if route.automatic}
        self._train_mm = train_mm
        self._reverse_at_start = points_lying_reverse(project)
        self._reverse_points: set[int] = set()

    def plan(self, service: ServiceSource, problems: Problems) -> list[Stop]:
        """The stops as far as the first that cannot be reached."""
        self._reverse_points = set(self._reverse_at_start)
        stops: list[Stop] = []
        for index, source in enumerate(service.calls):
            with problems.at(f"service {service.name!r}: calls[{index + 1}]"):
                target = self._target(source)
                if index == len(stops):
                    front = self._run(stops[-1], target) if stops else self._start(target)
                    stops.append(self._stop(source, target, front))
        if service.repeats and len(stops) == len(service.calls):
            with problems.at(f"service {service.name!r}: repeats"):
                self._check_next_lap(service, stops)
            stops[-1] = stops[-1]._replace(call=replace(stops[-1].call, repeats=True))
        return stops

    def _check_next_lap(self, service: ServiceSource, stops: list[Stop]) -> None:
        origin = stops[-1]
        for source, stop in zip(service.calls[1:], stops[1:], strict=True):
            if self._run(origin, self._target(source)) != stop.front:
                raise ProjectError(f"the next lap reaches {stop.call.name!r} the other way round")
            origin = stop

    def _target(self, source: CallSource) -> _Target:
        for name in source.routes:
            if name not in self._routes:
                raise unknown("route", name, self._routes)
        directions = [source.direction] if source.direction else list(Direction)
        if source.platform is not None and source.track is None:
            return self._platform_target(source.platform, source.at_mm, directions)
        if source.track is None or source.at_mm is None or source.platform is not None:
            raise ProjectError("a call needs either 'platform', or 'track' and 'at'")
        track = self._network.tracks.get(source.track)
        if track is None:
            raise unknown("track", source.track, self._network.tracks)
        if not track.low_mm <= source.at_mm <= track.high_mm:
            raise ProjectError(f"{metres(source.at_mm)} is not on {track.place}")
        return _Target(track, None, dict.fromkeys(directions, source.at_mm))

    def _platform_target(
        self, name: str, at_mm: int | None, directions: list[Direction]
    ) -> _Target:
        platform = self._trackside.platforms.get(name)
        if platform is None:
            raise unknown("platform", name, self._trackside.platforms)
        low_mm, high_mm = platform.source.low_mm, platform.source.high_mm
        fronts_mm = {}
        for direction in directions:
            centred_mm = (low_mm + high_mm + direction * self._train_mm) // 2
            front_mm = centred_mm if at_mm is None else at_mm
            ends_mm = (front_mm, front_mm - direction * self._train_mm)
            if low_mm <= min(ends_mm) and max(ends_mm) <= high_mm:
                fronts_mm[direction] = front_mm
        if not fronts_mm:
            raise ProjectError(f"the train would not stand wholly within platform {name!r}")
        return _Target(platform.track, platform, fronts_mm)

    def _start(self, target: _Target) -> Position:
        direction, front_mm = next(iter(target.fronts_mm.items()))
        return self._network.position(target.track, front_mm, direction)

    def _run(self, origin: Stop, target: _Target) -> Position:
        waiting = [self._routes[name] for name in origin.call.routes]
        position = origin.departure
        passed: set[tuple[Position, int]] = set()
        while (position, len(waiting)) not in passed:
            passed.add((position, len(waiting)))
            front_mm = target.fronts_mm.get(position.direction, position.at_mm)
            on_track = position.block.track is target.track
            if on_track and 0 < position.distance_to(front_mm) <= position.room_mm:
                if waiting:
                    raise ProjectError(f"the train gets here without route {waiting[0].name!r}")
                return position._replace(at_mm=front_mm)
            position = self._leave(position.block.exit(position.direction), waiting)
        raise ProjectError("the train goes round and round without getting here")

    def _leave(self, edge: Position, waiting: list[RoutePlan]) -> Position:
        if signal := self._trackside.signal_plans.get(edge):
            is_next = waiting and waiting[0].signal == signal.id
            route = waiting.pop(0) if is_next else self._automatic.get(signal.id)
            if route is None:
                raise ProjectError(
                    f"the train is held at signal {signal.name!r}: "
                    "the call before must list a route from it"
                )
            self._reverse_points.difference_update(route.normal_points)
            self._reverse_points.update(route.reverse_points)
        way = edge.block.open_exit(edge.direction, self._reverse_points)
        if way is None:
            obstacle = "a point set against it" if edge.block.exits[edge.direction] else "the end"
            where = f"at {metres(edge.at_mm)} of {edge.block.track.place}"
            raise ProjectError(f"the train never gets here: it meets {obstacle} {where}")
        return way.block.entry(way.direction)

    def _stop(self, source: CallSource, target: _Target, front: Position) -> Stop:
        tail = moved(front.reversed(), self._train_mm, self._reverse_points)
        if tail is None:
            raise ProjectError(f"there is not {metres(self._train_mm)} of track for the train")
        call = Call(
            source.name or source.platform or target.track.name,
            Place(front.block.id, front.abscissa_mm / 1000, front.direction),
            target.platform.id if target.platform else None,
            source.dwell,
            source.change_cab,
            source.routes,
        )
        return Stop(call, front, tail if source.change_cab else front)
