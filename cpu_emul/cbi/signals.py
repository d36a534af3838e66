"""What the signals show, and their overlaps."""

from collections.abc import Collection, Mapping

from atp_runtime.data.track_map import Path
from atp_runtime.data.vital_data import VitalData
from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import Post
from cpu_emul.cbi.routes import Lock, Routes
from cpu_emul.node import Log
from net.records import Record
from net.vocabulary import CYCLE_MS


class Aspects(Record):
    clear: tuple[int, ...] = ()
    """For a train in moving block, which the ZC keeps from the train ahead."""
    block_clear: tuple[int, ...] = ()
    """For a train in block mode: the route is vacant too."""
    passed: tuple[int, ...] = ()
    """The train that the route was set for is beyond them."""
    overlaps: tuple[int, ...] = ()
    """Established behind a signal that is not `block_clear`."""


class Signals:
    def __init__(
        self,
        posts: Mapping[int, Post],
        data: VitalData,
        routes: Routes,
        points: Points,
        detection: Detection,
        log: Log,
    ) -> None:
        self._posts = {number: post for number, post in posts.items() if post.signal.overlap_mm}
        self._track_map = data.track_map
        # By then, whatever the train has heard of the overlap has expired.
        self._release_ms = data.settings.authority.variants_bm_full_validity_cycles * CYCLE_MS
        self._routes = routes
        self._points = points
        self._detection = detection
        self._log = log
        self._release_at_ms: dict[int, int] = {}
        """For each signal with an overlap, while our train is in its block."""

    def step(self, now_ms: int, held: Collection[int]) -> Aspects:
        clear, block_clear, passed = set(), set(), set()
        for lock in self._routes.locks.values():
            signal = lock.route.plan.signal
            if signal is None:
                continue
            if self._is_passed(lock):
                passed.add(signal)
            if signal not in held and self._is_open(lock):
                clear.add(signal)
                if self._is_vacant(lock):
                    block_clear.add(signal)
        self._time_overlaps(now_ms)
        sound = self._detection.is_sound
        overlaps = self._establish_overlaps(now_ms, block_clear) if sound else set()
        return Aspects(*(tuple(sorted(each)) for each in (clear, block_clear, passed, overlaps)))

    def release_overlaps(self, now_ms: int, cbi: int) -> None:
        """The train vouches that it has stopped, and no longer counts on the overlap ahead."""
        for signal, release_at_ms in self._release_at_ms.items():
            block = self._track_map.blocks[self._posts[signal].location.block]
            if block.cbi == cbi and release_at_ms > now_ms:
                self._release_at_ms[signal] = now_ms
                self._log("overlap released", signal=signal)

    def _is_passed(self, lock: Lock) -> bool:
        """Neither another train nor a failed section makes it so: the ZC would let ours by."""
        beyond, detection = lock.route.beyond, self._detection
        inside = not (detection.described.isdisjoint(beyond) or detection.is_vacant(beyond))
        return lock.entered and inside

    def _is_open(self, lock: Lock) -> bool:
        used_up = lock.entered and not lock.route.plan.automatic
        in_force = lock.cancelled_until_ms is None and not used_up
        return in_force and self._points.are_proven(lock.route.lies)

    def _is_vacant(self, lock: Lock) -> bool:
        route, detection = lock.route, self._detection
        return detection.is_vacant(route.beyond) and not detection.has_other_train(
            route.plan.blocks
        )

    def _time_overlaps(self, now_ms: int) -> None:
        self._release_at_ms = {
            signal: self._release_at_ms.get(signal, now_ms + self._release_ms)
            for signal, post in self._posts.items()
            if post.location.block in self._detection.described
        }

    def _establish_overlaps(self, now_ms: int, block_clear: Collection[int]) -> set[int]:
        established = set()
        held_points: dict[int, int] = {}
        for signal, post in self._posts.items():
            if signal in block_clear or not self._is_overlap_wanted(now_ms, signal, post):
                continue
            length_mm = post.signal.overlap_mm
            path = self._track_map.walk(post.location, length_mm, self._points.is_permissive)
            if self._is_safe(path):
                established.add(signal)
                if not self._detection.described.isdisjoint(post.approach):
                    held_points |= dict.fromkeys(self._points_on(path), signal)
        self._routes.overlap_points = held_points
        return established

    def _is_overlap_wanted(self, now_ms: int, signal: int, post: Post) -> bool:
        if signal in self._release_at_ms:
            return now_ms < self._release_at_ms[signal]
        block, direction = post.location.block, post.location.orientation
        locks = self._routes.locks.values()
        return any(lock.route.directions.get(block) is direction for lock in locks)

    def _is_safe(self, path: Path) -> bool:
        opposed = any(
            lock.route.directions.get(span.block.id) is span.direction.opposite
            for span in path.spans[1:]
            for lock in self._routes.locks.values()
        )
        occupied = self._detection.has_other_train([span.block.id for span in path.spans])
        return path.obstacle is None and not (opposed or occupied)

    def _points_on(self, path: Path) -> list[int]:
        return [
            self._points.by_variant[way.variant].plan.id
            for span in path.spans[:-1]
            for way in span.block.heading(span.direction).connections
            if way.variant is not None
        ]
