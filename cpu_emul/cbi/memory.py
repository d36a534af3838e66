"""What the CBI keeps in its store."""

from cpu_emul.world_view import Book
from net.records import Record


class KeptLock(Record):
    name: str
    reserved: bool
    awaited: tuple[int, ...]
    requests: tuple[int, ...]
    inside: tuple[int, ...]
    released_blocks: int
    spent: bool
    cancelled: bool


class KeptRoutes(Record):
    locks: tuple[KeptLock, ...] = ()
    owed: tuple[tuple[int, str], ...] = ()
    used_requests: tuple[int, ...] = ()
    described: tuple[tuple[int, tuple[int, ...]], ...] = ()
    """Each train, with its blocks."""


class KeptService(Record):
    leg: int = 0
    routes_served: int = 0
    next_call_vacated: bool = False


class KeptInterlocking(Record):
    """The defaults are those of a line on which no train has run yet."""

    routes: KeptRoutes = KeptRoutes()
    services: tuple[KeptService, ...] = ()
    """In the order of the trains."""
    throws: tuple[tuple[int, bool], ...] = ()
    """Those that may still be on their way to the blades."""
    waiting_out: bool = False
    """It has lost its locks, and the approach-locking time since then is not over."""


class Kept(Record):
    book: Book = Book()
    interlocking: KeptInterlocking | None = None
    """None once it has been lost, until the interlocking has started again."""
