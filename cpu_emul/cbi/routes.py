"""Setting, locking and releasing routes.

free       -> locked      asked for or automatic, and nothing conflicts
locked     -> entered     our train runs into it
entered    -> free        the train has left it, or is in its last block and clear of its points
locked     -> cancelled   by the operator, or to make way
cancelled  -> free        at once, or after a time if our train was approaching
cancelled  -> entered     the train could not stop
"""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Final

from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.memory import KeptLock, KeptRoutes
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import Route
from cpu_emul.node import Log
from net.messages.desk import Orders, RouteRequest

APPROACH_LOCKING_MS: Final = 45_000
"""Time for an authority to expire, and for a train to stop from full speed."""
SERVICE: Final = -1
"""The holder of a route that the service has set. Any other is the serial of a request."""


@dataclass(slots=True)
class Lock:
    route: Route
    reserved: bool
    """Asked for. A route that is merely automatic makes way for one that is."""
    holders: set[int] = field(default_factory=set)
    """Those for whom it still awaits the train."""
    entered: bool = False
    spent: bool = False
    """The train has turned back, so it will run no further along it."""
    cancelled_until_ms: int | None = None


class Routes:
    def __init__(
        self, table: Iterable[Route], points: Points, detection: Detection, log: Log
    ) -> None:
        self.table = {route.plan.name: route for route in table}
        self.locks: dict[str, Lock] = {}
        self.overlap_points: Mapping[int, int] = {}
        """Each point that an overlap holds, with that overlap's signal."""
        self.used_requests: set[int] = set()
        """The serials of those that have been served, until the desk has struck them out."""
        self._points = points
        self._detection = detection
        self._log = log
        self._automatic = [route for route in self.table.values() if route.plan.automatic]
        self._requests: Sequence[RouteRequest] = ()
        self._barred: Sequence[str] = ()
        self._owed: list[str] = []
        """The service's routes that a bar has cancelled, to be set again when it is lifted."""
        self._described_before: frozenset[int] = frozenset()

    def follow_orders(self, now_ms: int, orders: Orders) -> None:
        """Cancels each route that is barred, or whose request has been withdrawn."""
        self._requests = [each for each in orders.route_requests if each.name in self.table]
        self._barred = orders.barred_routes
        standing = {SERVICE, *(request.serial for request in self._requests)}
        self.used_requests &= standing
        for name, lock in self.locks.items():
            withdrawn = bool(lock.holders) and lock.holders.isdisjoint(standing)
            lock.holders &= standing
            if name in self._barred and SERVICE in lock.holders:
                self._owed.append(name)
            if name in self._barred or withdrawn:
                self._cancel(now_ms, lock)

    def turn_back(self) -> None:
        for lock in self.locks.values():
            lock.spent = lock.reserved or lock.entered
            self._use_up(lock)

    def follow_train(self) -> None:
        """Any other train leaves a route as it finds it: locked, for the train that it awaits."""
        before, self._described_before = self._described_before, self._detection.described
        arrivals = self._detection.described - before
        for lock in self.locks.values():
            beyond = lock.route.beyond
            # A train that comes from the far side of a block is not running along the route.
            if any(block in beyond and before.isdisjoint(beyond[block]) for block in arrivals):
                lock.entered = True
                self._use_up(lock)

    def lock_under_train(self, name: str, *, spent: bool) -> None:
        """For a route whose lock was lost after the train had entered it."""
        self.locks[name] = Lock(self.table[name], reserved=True, entered=True, spent=spent)
        self._described_before = self._detection.described

    def release(self, now_ms: int) -> None:
        for name, lock in list(self.locks.items()):
            if self._is_releasable(now_ms, lock):
                del self.locks[name]
                self._log("route released", route=name)

    def reserve(self, now_ms: int, name: str, holder: int, *, urgent: bool) -> bool:
        """Sets a route if it can. For an urgent one, automatic and spent routes are cancelled."""
        if name in self._barred:
            return False
        if lock := self.locks.get(name):
            if lock.entered or holder in lock.holders:
                return lock.route.plan.automatic and not lock.reserved
            self.locks[name] = Lock(lock.route, reserved=True, holders={holder, *lock.holders})
            return True
        route = self.table[name]
        conflicts = self._conflicts(route)
        if urgent and all(lock.spent or not lock.reserved for lock in conflicts):
            for lock in conflicts:
                self._cancel(now_ms, lock)
        return self._set(Lock(route, reserved=True, holders={holder}))

    def set_waiting_routes(self, now_ms: int) -> None:
        self._owed = [
            name for name in self._owed if not self.reserve(now_ms, name, SERVICE, urgent=True)
        ]
        for request in self._waiting_requests():
            name, serial = request.name, request.serial
            if self.reserve(now_ms, name, serial, urgent=True) and self.locks[name].entered:
                self.used_requests.add(serial)

    def set_automatic_routes(self, waiting: Iterable[str]) -> None:
        """Except those that would stand in the way of a route that is waiting."""
        names = (*waiting, *self._owed, *(each.name for each in self._waiting_requests()))
        wanted = [self.table[name] for name in names if name not in self._barred]
        for route in self._automatic:
            if route.plan.name in self.locks or route.plan.name in self._barred:
                continue
            if not any(route.conflicts_with(other, self._detection.described) for other in wanted):
                self._set(Lock(route, reserved=False))

    def demanded_lies(self) -> dict[int, bool]:
        return {
            point: reverse
            for lock in self.locks.values()
            for point, reverse in lock.route.lies.items()
        }

    def remember(self) -> KeptRoutes:
        locks = tuple(
            KeptLock(
                name=name,
                reserved=lock.reserved,
                holders=tuple(sorted(lock.holders)),
                entered=lock.entered,
                spent=lock.spent,
                cancelled=lock.cancelled_until_ms is not None,
            )
            for name, lock in self.locks.items()
        )
        used, described = sorted(self.used_requests), sorted(self._described_before)
        return KeptRoutes(locks, tuple(self._owed), tuple(used), tuple(described))

    def restore(self, now_ms: int, kept: KeptRoutes) -> None:
        self._owed, self.used_requests = list(kept.owed), set(kept.used_requests)
        self._described_before = frozenset(kept.described_blocks)
        self.locks = {}
        for lock in kept.locks:
            route = self.table[lock.name]
            until_ms = now_ms + APPROACH_LOCKING_MS if lock.cancelled else None
            self.locks[lock.name] = Lock(
                route, lock.reserved, set(lock.holders), lock.entered, lock.spent, until_ms
            )

    def _waiting_requests(self) -> list[RouteRequest]:
        served = self.used_requests.union(*(lock.holders for lock in self.locks.values()))
        return [request for request in self._requests if request.serial not in served]

    def _use_up(self, lock: Lock) -> None:
        self.used_requests |= lock.holders - {SERVICE}
        lock.holders.clear()

    def _conflicts(self, route: Route) -> list[Lock]:
        ours = self._detection.described
        return [lock for lock in self.locks.values() if route.conflicts_with(lock.route, ours)]

    def _set(self, lock: Lock) -> bool:
        route = lock.route
        # A route from a signal takes the place of that signal's overlap.
        moves_overlap = any(
            self._points.by_id[point].reverse != reverse
            and self.overlap_points.get(point, route.plan.signal) != route.plan.signal
            for point, reverse in route.lies.items()
        )
        if moves_overlap or self._conflicts(route):
            return False
        self.locks[route.plan.name] = lock
        self._log("route set", route=route.plan.name)
        return True

    def _cancel(self, now_ms: int, lock: Lock) -> None:
        lock.holders.clear()
        if lock.cancelled_until_ms is None:
            approached = not self._detection.is_vacant(lock.route.approach)
            lock.cancelled_until_ms = now_ms + (APPROACH_LOCKING_MS if approached else 0)
            self._log("route cancelled", route=lock.route.plan.name, approach_locked=approached)

    def _is_releasable(self, now_ms: int, lock: Lock) -> bool:
        route, ours = lock.route, self._detection.described
        if not lock.entered:
            return lock.cancelled_until_ms is not None and now_ms >= lock.cancelled_until_ms
        if any(self._points.by_id[each].is_under(self._detection.occupied) for each in route.lies):
            return False
        if ours.isdisjoint(route.beyond):
            return True
        past_signal = route.post is None or route.post.location.block not in ours
        arrived = route.plan.blocks[-1] in ours and not route.ends_at_point
        return past_signal and (arrived or lock.spent)
