"""A route that is locked: for whom, who is in it, and how much of it is still held.

free       -> locked      asked for or automatic, and nothing conflicts
locked     -> entered     a described train runs into it
entered    -> entered     a block that the train has cleared is released, with the point before it
entered    -> free        the train has left it, or is in its last block and clear of its points
locked     -> cancelled   by the operator, or to make way
cancelled  -> free        at once, or after a time if a train was approaching
cancelled  -> entered     the train could not stop
"""

from dataclasses import dataclass, field

from cpu_emul.cbi.memory import KeptLock
from cpu_emul.cbi.route_table import Hold, Route


@dataclass(slots=True)
class Lock:
    route: Route
    reserved: bool
    """Asked for. A route that is merely automatic makes way for one that is."""
    awaited: set[int] = field(default_factory=set)
    """The trains whose services have set it, until one enters."""
    requests: set[int] = field(default_factory=set)
    """The same for the serials of the operator's requests."""
    inside: set[int] = field(default_factory=set)
    """The trains that have entered it."""
    released_blocks: int = 0
    spent: bool = False
    """Its train has turned back, so it will run no further along it."""
    cancelled_until_ms: int | None = None

    @property
    def held(self) -> Hold:
        return self.route.holds[self.released_blocks]

    def is_run_into(self, before: frozenset[int], arrivals: frozenset[int]) -> bool:
        """A train that comes from the far side of a block is not running along the route."""
        beyond = self.route.beyond
        held = list(beyond)[self.released_blocks :]
        return any(block in arrivals and before.isdisjoint(beyond[block]) for block in held)

    def is_done_with(self, train: frozenset[int]) -> bool:
        """Whether a train that has entered it, and is now in these blocks, needs it no longer."""
        route = self.route
        if train.isdisjoint(route.beyond):
            return True
        arrived = route.plan.blocks[-1] in train and not route.ends_at_point
        return not route.starts_in(train) and (arrived or self.spent)

    def remember(self) -> KeptLock:
        return KeptLock(
            name=self.route.plan.name,
            reserved=self.reserved,
            awaited=tuple(sorted(self.awaited)),
            requests=tuple(sorted(self.requests)),
            inside=tuple(sorted(self.inside)),
            released_blocks=self.released_blocks,
            spent=self.spent,
            cancelled=self.cancelled_until_ms is not None,
        )


def restored_lock(route: Route, kept: KeptLock, cancelled_until_ms: int) -> Lock:
    return Lock(
        route,
        kept.reserved,
        set(kept.awaited),
        set(kept.requests),
        set(kept.inside),
        kept.released_blocks,
        kept.spent,
        cancelled_until_ms if kept.cancelled else None,
    )
