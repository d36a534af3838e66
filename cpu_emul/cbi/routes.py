"""Setting, locking and releasing routes. lock.py has the states of one."""

from collections.abc import Iterable, Mapping, Sequence
from typing import Final

from atp_runtime.data.track_map import TrackMap
from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.lock import Lock, restored_lock
from cpu_emul.cbi.memory import KeptRoutes
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import Route, two_way_blocks
from cpu_emul.node import Log
from net.messages.desk import Orders, RouteRequest

APPROACH_LOCKING_MS: Final = 45_000
"""Time for an authority to expire, and for a train to stop from full speed."""
_NOWHERE: Final[frozenset[int]] = frozenset()


class Routes:
    def __init__(
        self,
        table: Iterable[Route],
        track_map: TrackMap,
        points: Points,
        detection: Detection,
        log: Log,
        *,
        shared: bool,
    ) -> None:
        self.table = {route.plan.name: route for route in table}
        self.shared = shared
        """The run has several equipped trains. Otherwise every route is for the one."""
        self.locks: dict[str, Lock] = {}
        self.overlap_points: Mapping[int, int] = {}
        """Each point that an overlap holds, with that overlap's signal."""
        self.overlap_foulings: Mapping[int, int] = {}
        """The same for each block that an overlap fouls."""
        self.used_requests: set[int] = set()
        """The serials of those that have been served, until the desk has struck them out."""
        self.owed: list[tuple[int, str]] = []
        """Trains, each with a route that it has lost to a bar or to another train."""
        self._automatic = [route for route in self.table.values() if route.plan.automatic]
        self.fleeting = {
            route.plan.name for route in self._automatic if not (shared and self._has_rival(route))
        }
        """The automatic routes whose signals stay clear behind a train."""
        self._track_map = track_map
        self._line_mm = sum(block.length_mm for block in track_map.blocks.values())
        self._points = points
        self._detection = detection
        self._log = log
        self._two_way = two_way_blocks(self.table.values())
        self._requests: Sequence[RouteRequest] = ()
        self._barred: Sequence[str] = ()
        self._wanted: list[Route] = []
        """Those that are waiting in this cycle, and that no automatic route may get in ahead of."""
        self._trains_before: dict[int, frozenset[int]] = {}

    def follow_orders(self, now_ms: int, orders: Orders) -> None:
        """Cancels each route that is barred, or whose request or train has gone."""
        self._requests = [each for each in orders.route_requests if each.name in self.table]
        self._barred, self._wanted = orders.barred_routes, []
        standing = {request.serial for request in self._requests}
        trains = set(self._detection.trains) if self.shared else {1}
        self.used_requests &= standing
        self.owed = [(train, name) for train, name in self.owed if train in trains]
        for name, lock in self.locks.items():
            withdrawn = False
            if lock.awaited or lock.requests:
                lock.awaited &= trains
                lock.requests &= standing
                withdrawn = not (lock.awaited or lock.requests)
            if name in self._barred or withdrawn:
                self._cancel(now_ms, lock)

    def turn_back(self, train: int) -> None:
        for lock in self.locks.values():
            if not self.shared or lock.awaited | lock.inside == {train}:
                lock.spent = lock.reserved or bool(lock.inside)
                self._use_up(lock, train)

    def follow_trains(self) -> list[tuple[int, str]]:
        """Gives the trains that have just entered a route which was not set for them.

        A train that is not described leaves a route as it finds it: locked, for the one it awaits.
        """
        taken = []
        trains_before, self._trains_before = self._trains_before, self._detection.trains
        for train, blocks in self._detection.trains.items():
            before = trains_before.get(train, _NOWHERE)
            if not (arrivals := blocks - before):
                continue
            for name, lock in self.locks.items():
                # Routes that converge share blocks, so only the signal tells which a train took.
                is_own = not self.shared or train in lock.awaited
                may_enter = is_own or lock.route.starts_in(before | blocks)
                if may_enter and train not in lock.inside and lock.is_run_into(before, arrivals):
                    if (train, name) in self.owed:
                        self.owed.remove((train, name))
                    elif not is_own:
                        taken.append((train, name))
                    lock.inside.add(train)
                    self._use_up(lock, train)
        return taken

    def lock_under_train(self, name: str, train: int, *, spent: bool) -> None:
        """For a route whose lock was lost after the train had entered it."""
        route, self._trains_before = self.table[name], self._detection.trains
        lock = self.locks.setdefault(name, Lock(route, reserved=True, spent=spent))
        lock.inside.add(train)
        lock.released_blocks = route.count_behind(self._detection.blocks_of(lock.inside))

    def release(self, now_ms: int) -> None:
        for name, lock in list(self.locks.items()):
            if lock.inside and name not in self.fleeting:
                self._release_sections(lock)
            elif lock.inside and self.shared:
                # The next train may have its authority over it already, so it stays locked.
                trains, beyond = self._detection.trains, lock.route.beyond
                lock.inside = {
                    n for n in lock.inside if not trains.get(n, _NOWHERE).isdisjoint(beyond)
                }
                if lock.inside:
                    continue
            if self._is_releasable(now_ms, lock):
                del self.locks[name]
                self._log("route released", route=name)

    def reserve(self, now_ms: int, name: str, train: int, *, urgent: bool) -> bool:
        """Sets a route for a train if it can. For an urgent one, idle routes are cancelled."""
        route = self.table[name]
        if self.shared and not self._is_next(train, route):
            return False
        lock = self._reserve(now_ms, route, train, urgent=urgent)
        if lock is not None and not lock.inside:
            lock.awaited.add(train)
        return lock is not None

    def set_waiting_routes(self, now_ms: int) -> None:
        for train, name in list(self.owed):
            if self.reserve(now_ms, name, train, urgent=True):
                self.owed.remove((train, name))
        served = self.used_requests.union(*(lock.requests for lock in self.locks.values()))
        for request in self._requests:
            route = self.table[request.name]
            if request.serial not in served and (
                lock := self._reserve(now_ms, route, None, urgent=True)
            ):
                (self.used_requests if lock.inside else lock.requests).add(request.serial)

    def set_automatic_routes(self, *, only_fleeting: bool) -> None:
        """Except those that would stand in the way of a route that is waiting."""
        ours = _NOWHERE if self.shared else self._detection.described
        for route in self._automatic:
            name = route.plan.name
            if (
                name in self.locks
                or name in self._barred
                or (only_fleeting and name not in self.fleeting)
            ):
                continue
            if not any(route.whole.conflicts_with(other.whole, ours) for other in self._wanted):
                self._set(Lock(route, reserved=False), None)

    def demanded_lies(self) -> dict[int, bool]:
        return {
            point: reverse
            for lock in self.locks.values()
            for point, reverse in lock.held.lies.items()
        }

    def remember(self) -> KeptRoutes:
        return KeptRoutes(
            tuple([lock.remember() for lock in self.locks.values()]),
            tuple(self.owed),
            tuple(sorted(self.used_requests)),
            tuple([(train, tuple(sorted(at))) for train, at in self._trains_before.items()]),
        )

    def restore(self, now_ms: int, kept: KeptRoutes) -> None:
        self.owed, self.used_requests = list(kept.owed), set(kept.used_requests)
        self._trains_before = {train: frozenset(blocks) for train, blocks in kept.described}
        until_ms = now_ms + APPROACH_LOCKING_MS
        self.locks = {
            lock.name: restored_lock(self.table[lock.name], lock, until_ms) for lock in kept.locks
        }

    def _has_rival(self, route: Route) -> bool:
        others = self.table.values()
        return any(route.whole.conflicts_with(other.whole, _NOWHERE) for other in others)

    def _reserve(
        self, now_ms: int, route: Route, train: int | None, *, urgent: bool
    ) -> Lock | None:
        """With no train, it is for the operator."""
        name = route.plan.name
        if name in self._barred:
            return None
        lock, is_pressing = self.locks.get(name), False
        if lock is None:
            conflicts = self._conflicts(route, train)
            is_pressing = urgent and all(self._makes_way(each, route, train) for each in conflicts)
            for each in conflicts if is_pressing else ():
                self._cancel(now_ms, each)
            if self._set(lock := Lock(route, reserved=True), train):
                return lock
            is_pressing = is_pressing and bool(conflicts)
        elif not lock.inside and train not in lock.awaited:
            lock.reserved, lock.spent, lock.cancelled_until_ms = True, False, None
            return lock
        elif name in self.fleeting and not lock.reserved:
            return lock
        # Another train may need an automatic route to get out of the way.
        if is_pressing if self.shared else urgent:
            self._wanted.append(route)
        return None

    def _makes_way(self, lock: Lock, route: Route, train: int | None) -> bool:
        is_idle = lock.spent or not lock.reserved
        if not self.shared:
            return is_idle
        if lock.inside:
            return False
        if is_idle:
            first = self._first_before(lock.route)
            approached = lock.route.approach & self._detection.trains[first] if first else None
            return first == train or not approached
        # A train that has come onto the line ahead of the one awaited goes first.
        is_overtaken = train is not None and train not in lock.awaited and not lock.requests
        return is_overtaken and lock.route.plan.signal == route.plan.signal

    def _is_next(self, train: int, route: Route) -> bool:
        return route.post is None or self._first_before(route) == train

    def _first_before(self, route: Route) -> int | None:
        """The described train that will come to its signal first, as the points lie."""
        if route.post is None:
            return None
        start = route.post.location.reversed()
        way = self._track_map.walk(start, self._line_mm, self._points.is_permissive)
        return self._detection.first_in([span.block.id for span in way.spans])

    def _use_up(self, lock: Lock, train: int) -> None:
        self.used_requests |= lock.requests
        lock.awaited.discard(train)
        self._withdraw(lock)

    def _withdraw(self, lock: Lock) -> None:
        self.owed += [(train, lock.route.plan.name) for train in sorted(lock.awaited)]
        lock.awaited.clear()
        lock.requests.clear()

    def _conflicts(self, route: Route, train: int | None) -> list[Lock]:
        detection, conflicts = self._detection, []
        for lock in self.locks.values():
            is_own = not self.shared or (len(lock.inside) == 1 and train in lock.inside)
            ours = detection.blocks_of(lock.inside) if self.shared else detection.described
            if route.whole.conflicts_with(lock.held, ours if is_own else _NOWHERE):
                conflicts.append(lock)
        return conflicts

    def _set(self, lock: Lock, train: int | None) -> bool:
        route = lock.route
        if self._spoils_overlap(route) or self._conflicts(route, train):
            return False
        if self.shared and self._may_meet_train(route, train):
            return False
        self.locks[route.plan.name] = lock
        self._log("route set", route=route.plan.name)
        return True

    def _spoils_overlap(self, route: Route) -> bool:
        """A route from a signal takes the place of that signal's overlap."""
        signal, lies = route.plan.signal, route.whole.lies.items()
        moved = [point for point, reverse in lies if self._points.by_id[point].reverse != reverse]
        return any(self.overlap_points.get(point, signal) != signal for point in moved) or any(
            self.overlap_foulings.get(block, signal) != signal for block in route.whole.fouling
        )

    def _may_meet_train(self, route: Route, train: int | None) -> bool:
        """On track that is signalled both ways, a train with no lock may be heading either way."""
        if route.plan.name in self.fleeting:
            return False
        others = self._detection.blocks_of([n for n in self._detection.trains if n != train])
        return not others.isdisjoint(self._two_way.intersection(route.beyond))

    def _cancel(self, now_ms: int, lock: Lock) -> None:
        self._withdraw(lock)
        if lock.cancelled_until_ms is None:
            approached = not self._detection.is_vacant(lock.route.approach)
            lock.cancelled_until_ms = now_ms + (APPROACH_LOCKING_MS if approached else 0)
            self._log("route cancelled", route=lock.route.plan.name, approach_locked=approached)

    def _release_sections(self, lock: Lock) -> None:
        route = lock.route
        behind = route.count_behind(self._detection.blocks_of(lock.inside))
        for block in list(route.beyond)[lock.released_blocks : behind]:
            if not self._detection.is_vacant((block,)):
                return
            lock.released_blocks += 1

    def _is_releasable(self, now_ms: int, lock: Lock) -> bool:
        if not lock.inside:
            return lock.cancelled_until_ms is not None and now_ms >= lock.cancelled_until_ms
        held, detection = lock.held, self._detection
        if any(self._points.by_id[each].is_under(detection.occupied) for each in held.lies):
            return False
        return detection.is_vacant(held.fouling) and all(
            lock.is_done_with(detection.trains.get(train, _NOWHERE)) for train in lock.inside
        )
