"""Setting, locking and releasing routes.

free       -> locked      asked for or automatic, and nothing conflicts
locked     -> entered     our train runs into it
entered    -> free        the train has left it, or is in its last block and clear of its points
locked     -> cancelled   by the operator, or to make way
cancelled  -> free        at once, or after a time if our train was approaching
cancelled  -> entered     the train could not stop
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Final

from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import Route
from cpu_emul.node import Log
from net.messages.trackside import LockedRoute

APPROACH_LOCKING_MS: Final = 45_000
"""Time for an authority to expire, and for a train to stop from full speed."""


@dataclass(slots=True)
class Lock:
    route: Route
    reserved: bool
    """Asked for. A route that is merely automatic makes way for one that is."""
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
        self._points = points
        self._detection = detection
        self._log = log
        self._automatic = [route for route in self.table.values() if route.plan.automatic]
        self._requests: list[str] = []
        self._barred: set[str] = set()
        self._occupied_before: frozenset[int] = frozenset()

    def request(self, name: str) -> None:
        self._barred.discard(name)
        if name not in self._requests and not self._is_awaiting_train(name):
            self._requests.append(name)

    def withdraw(self, now_ms: int, name: str) -> None:
        if name in self._requests:
            self._requests.remove(name)
        if name in self.locks:
            self._cancel(now_ms, self.locks[name])

    def bar(self, now_ms: int, name: str) -> None:
        """A route that the train has yet to use is set again when the bar is lifted."""
        wanted = self._is_awaiting_train(name) or name in self._requests
        self.withdraw(now_ms, name)
        self._barred.add(name)
        if wanted:
            self._requests.append(name)

    def unbar(self, name: str) -> None:
        self._barred.discard(name)

    def turn_back(self) -> None:
        for lock in self.locks.values():
            lock.spent = lock.reserved or lock.entered

    def follow_train(self, now_ms: int) -> None:
        before, self._occupied_before = self._occupied_before, self._detection.ours
        arrivals = self._detection.ours - before
        for name, lock in list(self.locks.items()):
            beyond = lock.route.beyond
            # A train that comes from the far side of a block is not running along the route.
            if any(block in beyond and before.isdisjoint(beyond[block]) for block in arrivals):
                lock.entered = True
            if self._is_releasable(now_ms, lock):
                del self.locks[name]
                self._log("route released", route=name)

    def reserve(self, now_ms: int, name: str, *, urgent: bool) -> bool:
        """Sets a route if it can. For an urgent one, automatic and spent routes are cancelled."""
        if name in self._barred:
            return False
        if lock := self.locks.get(name):
            if lock.entered or self._is_awaiting_train(name):
                return lock.route.plan.automatic and not lock.reserved
            self.locks[name] = Lock(lock.route, reserved=True)
            return True
        route = self.table[name]
        conflicts = self._conflicts(route)
        if urgent and all(lock.spent or not lock.reserved for lock in conflicts):
            for lock in conflicts:
                self._cancel(now_ms, lock)
        return self._set(route, reserved=True)

    def set_waiting_routes(self, now_ms: int) -> None:
        self._requests = [
            name for name in self._requests if not self.reserve(now_ms, name, urgent=True)
        ]

    def set_automatic_routes(self, waiting: Iterable[str]) -> None:
        """Except those that would stand in the way of a route that is waiting."""
        names = (*waiting, *self._requests)
        wanted = [self.table[name] for name in names if name not in self._barred]
        for route in self._automatic:
            if route.plan.name in self.locks or route.plan.name in self._barred:
                continue
            if not any(route.conflicts_with(other, self._detection.ours) for other in wanted):
                self._set(route, reserved=False)

    def demanded_lies(self) -> dict[int, bool]:
        return {
            point: reverse
            for lock in self.locks.values()
            for point, reverse in lock.route.lies.items()
        }

    def remember(self) -> tuple[LockedRoute, ...]:
        return tuple(
            LockedRoute(
                name, lock.reserved, lock.entered, lock.spent, lock.cancelled_until_ms is not None
            )
            for name, lock in self.locks.items()
        )

    def restore(self, now_ms: int, locked: Iterable[LockedRoute], occupied: Iterable[int]) -> None:
        self._occupied_before = frozenset(occupied)
        for name, reserved, entered, spent, cancelled in locked:
            until_ms = now_ms + APPROACH_LOCKING_MS if cancelled else None
            self.locks[name] = Lock(self.table[name], reserved, entered, spent, until_ms)

    def _is_awaiting_train(self, name: str) -> bool:
        lock = self.locks.get(name)
        if lock is None or not lock.reserved:
            return False
        return not (lock.entered or lock.spent) and lock.cancelled_until_ms is None

    def _conflicts(self, route: Route) -> list[Lock]:
        ours = self._detection.ours
        return [lock for lock in self.locks.values() if route.conflicts_with(lock.route, ours)]

    def _set(self, route: Route, *, reserved: bool) -> bool:
        # A route from a signal takes the place of that signal's overlap.
        moves_overlap = any(
            self._points.by_id[point].reverse != reverse
            and self.overlap_points.get(point, route.plan.signal) != route.plan.signal
            for point, reverse in route.lies.items()
        )
        if moves_overlap or self._conflicts(route):
            return False
        self.locks[route.plan.name] = Lock(route, reserved)
        self._log("route set", route=route.plan.name)
        return True

    def _cancel(self, now_ms: int, lock: Lock) -> None:
        if lock.cancelled_until_ms is None:
            approached = not self._detection.ours.isdisjoint(lock.route.approach)
            lock.cancelled_until_ms = now_ms + (APPROACH_LOCKING_MS if approached else 0)
            self._log("route cancelled", route=lock.route.plan.name, approach_locked=approached)

    def _is_releasable(self, now_ms: int, lock: Lock) -> bool:
        route, ours = lock.route, self._detection.ours
        if not lock.entered:
            return lock.cancelled_until_ms is not None and now_ms >= lock.cancelled_until_ms
        if any(self._points.by_id[point].is_under(ours) for point in route.lies):
            return False
        if ours.isdisjoint(route.beyond):
            return True
        past_signal = route.post is None or route.post.location.block not in ours
        arrived = route.plan.blocks[-1] in ours and not route.ends_at_point
        return past_signal and (arrived or lock.spent)
