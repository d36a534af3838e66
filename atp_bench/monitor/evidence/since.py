"""How long things have been so."""

from collections.abc import Hashable, Iterable
from typing import Final, TypeVar

LONG_AGO_MS: Final = -(1 << 60)
NOT_YET_MS: Final = 1 << 60
K = TypeVar("K", bound=Hashable)


class Since(dict[K, int]):
    """The members of a changing set, each with the time at which it joined."""

    def see(self, time_ms: int, members: Iterable[K]) -> None:
        joined_ms = {member: self.get(member, time_ms) for member in members}
        self.clear()
        self.update(joined_ms)

    def lasted_ms(self, time_ms: int, member: K, is_member: bool) -> int:
        """Sees one member alone. Gives how long it has been one, or -1."""
        if is_member:
            return time_ms - self.setdefault(member, time_ms)
        self.pop(member, None)
        return -1
