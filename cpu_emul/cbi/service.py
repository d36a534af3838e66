"""One train's service: its routes, in order, as the train comes to need them."""

from collections.abc import Iterator

from atp_runtime.data.track_map import TrackMap
from cpu_emul.cbi.memory import KeptService
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import Route
from cpu_emul.cbi.routes import Routes
from cpu_emul.layout import Call, World, call_at, has_call
from net.messages.desk import Description
from net.records import Record
from net.vocabulary import Direction


class Step(Record):
    leg: int
    """The index of the call that the run starts from."""
    route: str


class Service:
    def __init__(
        self, train: int, world: World, track_map: TrackMap, routes: Routes, points: Points
    ) -> None:
        self.train = train
        self._leg = 0
        self._routes_served = 0
        self._next_call_vacated = False
        self._world = world
        self._track_map = track_map
        self._routes = routes
        self._points = points
        # Among several trains, a route that stays set for all is set for none in particular.
        unlisted = routes.fleeting if routes.shared else set()
        self._steps = [step for step in _steps(world.calls) if step.route not in unlisted]
        self._lap = [step for step in _lap(world.calls) if step.route not in unlisted]

    def remember(self) -> KeptService:
        return KeptService(self._leg, self._routes_served, self._next_call_vacated)

    def restore(self, kept: KeptService) -> None:
        self._leg = kept.leg
        self._routes_served = kept.routes_served
        self._next_call_vacated = kept.next_call_vacated

    def follow(self, train: Description) -> None:
        calls = self._world.calls
        if not has_call(calls, self._leg + 1):
            return
        last, following = call_at(calls, self._leg), call_at(calls, self._leg + 1)
        there = following.place.block in train.blocks
        arrived = there and (self._next_call_vacated or not self._stands_clear(last, following))
        self._next_call_vacated |= not there
        if arrived or train.leg > self._leg:
            self._leg += 1
            self._next_call_vacated = False
            if following.change_cab:
                self._routes.turn_back(self.train)

    def coming_routes(self) -> Iterator[Route]:
        """Those that have not been set yet, in order, until each has come at least once."""
        for index in range(len(self._steps) + len(self._lap)):
            if step := self._step(self._routes_served + index):
                yield self._routes.table[step.route]

    def due(self) -> Step | None:
        """The next leg is set early, so that no signal at danger hampers the stop before it."""
        step = self._step(self._routes_served)
        if step is None or self.is_urgent(step):
            return step
        call, route = call_at(self._world.calls, step.leg), self._routes.table[step.route]
        # Others may need the track meanwhile, so among several only the stop's own signal counts.
        hampers = not self._routes.shared or route.starts_in(frozenset({call.place.block}))
        return step if step.leg == self._leg + 1 and not call.change_cab and hampers else None

    def is_urgent(self, step: Step) -> bool:
        return step.leg <= self._leg

    def note_served(self, route: str) -> None:
        if (step := self._step(self._routes_served)) and step.route == route:
            self._routes_served += 1

    def resume(self, train: Description) -> None:
        """With no store to go by: finds the last route that the train has entered, and locks it."""
        if not has_call(self._world.calls, train.leg):
            return
        self._leg, call = train.leg, call_at(self._world.calls, train.leg)
        steps: list[Step] = []
        while (step := self._step(len(steps))) and step.leg <= train.leg:
            steps.append(step)
        self._routes_served = sum(step.leg < train.leg for step in steps)
        # Points may have moved behind the train, but a route with all of them right is likelier.
        for whole in (True, False):
            for index in reversed(range(max(self._routes_served - 1, 0), len(steps))):
                step, route = steps[index], self._routes.table[steps[index].route]
                held = route.holds[0 if whole else route.count_behind(frozenset(train.blocks))]
                if self._points.are_proven(held.lies) and self._has_entered(
                    train, step, self._step(index + 1)
                ):
                    spent = step.leg < train.leg and call.change_cab
                    self._routes.lock_under_train(step.route, self.train, spent=spent)
                    self._routes_served = index + 1
                    return

    def _has_entered(self, train: Description, step: Step, following: Step | None) -> bool:
        """Whether it is in that route, or between that and the leg's next route or call."""
        calls, route = self._world.calls, self._routes.table[step.route]
        if step.leg < train.leg or route.post is None or not has_call(calls, step.leg + 1):
            return not route.beyond.keys().isdisjoint(train.blocks)
        if call_at(calls, step.leg).place.block in train.blocks:
            return (
                route.post.location.block in train.blocks and route.plan.blocks[0] in train.blocks
            )
        ends = {call_at(calls, step.leg + 1).place.block}
        if following is not None and (post := self._routes.table[following.route].post):
            ends.add(post.location.block)
        line_mm = sum(block.length_mm for block in self._track_map.blocks.values())
        lying = self._points.variants_if(route.whole.lies)
        way = self._track_map.walk(route.post.location, line_mm, lambda each: each in lying)
        for span in way.spans[1:]:
            if span.block.id in train.blocks or span.block.id in ends:
                return span.block.id in train.blocks
        return False

    def _step(self, index: int) -> Step | None:
        if index < len(self._steps):
            return self._steps[index]
        if not self._lap:
            return None
        laps, index = divmod(index - len(self._steps), len(self._lap))
        step = self._lap[index]
        leg, route = step.leg, step.route
        return Step(leg + laps * (len(self._world.calls) - 1), route)

    def _stands_clear(self, call: Call, following: Call) -> bool:
        """Whether the train must clear the next call's block before it can arrive there.

        On its way into a turnback or a loop, it is still in the block that it will come back to.
        """
        block, abscissa_m, facing = call.place.block, call.place.abscissa_m, call.place.direction
        if call.routes or block == following.place.block or not call.change_cab:
            return bool(call.routes)
        length_m = next(track.length_m for track in self._world.tracks if track.id == block)
        room_m = abscissa_m if facing is Direction.UP else length_m - abscissa_m
        return room_m > self._world.stock.length_m


def _steps(calls: tuple[Call, ...]) -> list[Step]:
    """A route with a stop in its middle may be listed on both sides of it, and is set once."""
    steps: list[Step] = []
    for leg, call in enumerate(calls):
        for route in call.routes:
            if not steps or steps[-1].route != route:
                steps.append(Step(leg, route))
    return steps


def _lap(calls: tuple[Call, ...]) -> list[Step]:
    """The steps of the second lap, which every later one repeats."""
    return _steps(calls + calls[1:])[len(_steps(calls)) :] if has_call(calls, len(calls)) else []
