"""Automatic route setting: the service's routes, in order, as the train comes to need them."""

from typing import NamedTuple

from cpu_emul.cbi.routes import Routes
from cpu_emul.layout import Call, World, call_at, has_call
from net.vocabulary import Direction


class _Step(NamedTuple):
    leg: int
    """The index of the call that the run starts from."""
    route: str


class Service:
    def __init__(self, world: World, routes: Routes) -> None:
        self.leg = 0
        self.routes_served = 0
        self.next_call_vacated = False
        self._world = world
        self._routes = routes
        self._steps = _steps(world.calls)
        self._lap = _lap(world.calls)

    def step(self, now_ms: int, occupied: frozenset[int]) -> tuple[str, ...]:
        """Sets what is due. Returns the route that the train needs now and cannot have, if any."""
        self._follow(occupied)
        while step := self._next_step():
            leg, route = step
            urgent = leg <= self.leg
            # The next leg is set early, so that no signal at danger hampers the stop before it.
            due = urgent or (leg == self.leg + 1 and not call_at(self._world.calls, leg).change_cab)
            if not due or not self._routes.reserve(now_ms, route, urgent=urgent):
                return (route,) if urgent else ()
            self.routes_served += 1
        return ()

    def resume_at(self, occupied: frozenset[int]) -> None:
        """With no memory to go by, takes the train to be on the first leg that passes there."""
        legs = range(len(self._world.calls) - 1)
        self.leg = next((leg for leg in legs if not occupied.isdisjoint(self._blocks_of(leg))), 0)
        self.routes_served = sum(step.leg < self.leg for step in self._steps)
        self.next_call_vacated = all(
            call.place.block not in occupied for call in self._world.calls[self.leg : self.leg + 1]
        )

    def _next_step(self) -> _Step | None:
        if self.routes_served < len(self._steps):
            return self._steps[self.routes_served]
        if not self._lap:
            return None
        laps, index = divmod(self.routes_served - len(self._steps), len(self._lap))
        leg, route = self._lap[index]
        return _Step(leg + laps * (len(self._world.calls) - 1), route)

    def _follow(self, occupied: frozenset[int]) -> None:
        calls = self._world.calls
        if not has_call(calls, self.leg + 1):
            return
        last, following = call_at(calls, self.leg), call_at(calls, self.leg + 1)
        if following.place.block not in occupied:
            self.next_call_vacated = True
        elif self.next_call_vacated or not self._stands_clear(last, following):
            self.leg += 1
            self.next_call_vacated = False
            if following.change_cab:
                self._routes.turn_back()

    def _stands_clear(self, call: Call, following: Call) -> bool:
        """Whether the train must clear the next call's block before it can arrive there.

        On its way into a turnback or a loop, it is still in the block that it will come back to.
        """
        block, abscissa_m, facing = call.place
        if call.routes or block == following.place.block or not call.change_cab:
            return bool(call.routes)
        length_m = next(track.length_m for track in self._world.tracks if track.id == block)
        room_m = abscissa_m if facing is Direction.UP else length_m - abscissa_m
        return room_m > self._world.stock.length_m

    def _blocks_of(self, leg: int) -> set[int]:
        """Those of its routes, and those that lie between its calls by their line positions."""
        calls, tracks = self._world.calls[leg : leg + 2], self._world.tracks
        ends = {call.place.block for call in calls}
        starts_m = [track.start_m for track in tracks if track.id in ends]
        between = {track.id for track in tracks if min(starts_m) < track.start_m < max(starts_m)}
        routes = (self._routes.table[name] for name in calls[0].routes)
        return ends | between | {block for route in routes for block in route.plan.blocks}


def _steps(calls: tuple[Call, ...]) -> list[_Step]:
    """A route with a stop in its middle may be listed on both sides of it, and is set once."""
    steps: list[_Step] = []
    for leg, call in enumerate(calls):
        for route in call.routes:
            if not steps or steps[-1].route != route:
                steps.append(_Step(leg, route))
    return steps


def _lap(calls: tuple[Call, ...]) -> list[_Step]:
    """The steps of the second lap, which every later one repeats."""
    return _steps(calls + calls[1:])[len(_steps(calls)) :] if has_call(calls, len(calls)) else []
