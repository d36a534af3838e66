"""Automatic route setting for all trains: whose turn it is, and who must wait outside.

A route is *bound* if its signal stands on track that the services use both ways: a train that
waits there is in the way of others. So a train claims the bound routes that it needs next, up to
a signal at which it can wait, and no other train is let in against that claim.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, takewhile

from atp_runtime.data.track_map import TrackMap
from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.memory import KeptService
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import Route, two_way_blocks
from cpu_emul.cbi.routes import Routes
from cpu_emul.cbi.service import Service
from cpu_emul.layout import World
from net.messages.desk import Description
from net.vocabulary import Direction


class Dispatcher:
    def __init__(
        self,
        world: World,
        track_map: TrackMap,
        routes: Routes,
        points: Points,
        detection: Detection,
    ) -> None:
        self._services = {
            train: Service(train, world.of_train(train), track_map, routes, points)
            for train in range(1, world.trains + 1)
        }
        self._routes = routes
        self._detection = detection
        used = [route for each in self._services.values() for route in each.coming_routes()]
        automatic = [route for route in routes.table.values() if route.plan.automatic]
        self._two_way = two_way_blocks(used + automatic)
        self._running = list(self._services.values())
        self._waiting_since_ms: dict[int, int] = {}

    def remember(self) -> tuple[KeptService, ...]:
        return tuple([service.remember() for service in self._services.values()])

    def restore(self, kept: Sequence[KeptService]) -> None:
        for index, service in enumerate(self._services.values()):
            service.restore(kept[index] if index < len(kept) else KeptService())

    def resume(self, described: Iterable[Description]) -> None:
        for train in described:
            self._services[train.train].resume(train)

    def follow(self, described: Sequence[Description]) -> None:
        for number, route in self._routes.follow_trains():
            self._services[number].note_served(route)
        for train in described:
            self._services[train.train].follow(train)
        if self._routes.shared:
            self._running = [self._services[train.train] for train in described]

    def set_routes(self, now_ms: int) -> None:
        """Sets what is due, first for the train that has waited longest."""
        since_ms = self._waiting_since_ms
        for service in sorted(self._running, key=lambda each: since_ms.get(each.train, now_ms)):
            while step := service.due():
                urgent = service.is_urgent(step)
                if self._would_trap(service) or not self._routes.reserve(
                    now_ms, step.route, service.train, urgent=urgent
                ):
                    since_ms.setdefault(service.train, now_ms)
                    break
                service.note_served(step.route)
                since_ms.pop(service.train, None)

    def _would_trap(self, service: Service) -> bool:
        """Whether its next route, or the bound ones that follow, oppose another train's claim."""
        coming = service.coming_routes()
        route = next(coming)
        needed = set(route.whole.directions.items()) | _headings(self._bound(coming))
        opposed = {(block, direction.opposite) for block, direction in needed}
        blocks = frozenset(block for block, _ in needed)
        for other in self._running:
            claim = [] if other is service else self._claim(other)
            if opposed.isdisjoint(_headings(claim)):
                continue
            # If both are bound already, one must go first: the one that the other can wait for.
            is_in_the_way = claim[0].starts_in(blocks) or not blocks.isdisjoint(
                self._detection.blocks_of((other.train,))
            )
            if is_in_the_way or not route.starts_in(self._two_way):
                return True
        return False

    def _claim(self, service: Service) -> list[Route]:
        routes = self._routes
        owed = [routes.table[name] for train, name in routes.owed if train == service.train]
        return self._bound(chain(owed, service.coming_routes()))

    def _bound(self, routes: Iterable[Route]) -> list[Route]:
        return list(takewhile(lambda route: route.starts_in(self._two_way), routes))


def _headings(routes: Iterable[Route]) -> set[tuple[int, Direction]]:
    return {heading for route in routes for heading in route.headings()}
