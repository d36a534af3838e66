"""The authorities that each train may still hold. It need not have heard the latest."""

from typing import Final

from atp_runtime.data.track_map import Path, Span
from net.records import Record

_STOPPING_MS: Final = 45_000
"""By then a train whose authority has lapsed stands, and the axle counters show where."""


class _Grant(Record):
    given_ms: int
    path: Path

    def reaches_beyond(self, path: Path) -> bool:
        return path.distance_to(self.path.end.block, self.path.end.abscissa_mm) is None


class Grants:
    def __init__(self, boot_ms: int, validity_ms: int) -> None:
        self._validity_ms = validity_ms
        self._boot_ms = boot_ms
        self._grants: dict[int, list[_Grant]] = {}

    def forgotten_may_hold(self, now_ms: int) -> bool:
        """Whether one that was given before a restart may be valid yet."""
        return self._boot_ms > 0 and now_ms < self._boot_ms + self._validity_ms

    def forgotten_may_move(self, now_ms: int) -> bool:
        """Whether a train may still be running on such a one, or braking since it lapsed."""
        return self.forgotten_may_hold(now_ms - _STOPPING_MS)

    def note(self, now_ms: int, train: int, path: Path) -> None:
        withdrawn = [
            grant
            for grant in self._grants.get(train, ())
            if grant.given_ms >= now_ms - self._validity_ms and grant.reaches_beyond(path)
        ]
        self._grants[train] = [*withdrawn, _Grant(now_ms, path)]

    def held_by(self, now_ms: int, train: int) -> list[Span]:
        oldest_ms = now_ms - self._validity_ms - _STOPPING_MS
        grants = self._grants.get(train, ())
        return [span for each in grants if each.given_ms >= oldest_ms for span in each.path.spans]
