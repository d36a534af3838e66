"""What the signals show, and their overlaps."""

from collections.abc import Collection, Mapping

from atp_runtime.data.track_map import Path
from atp_runtime.data.vital_data import VitalData
from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.lock import Lock
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import Foulings, Post
from cpu_emul.cbi.routes import Routes
from cpu_emul.node import Log
from net.records import Record
from net.vocabulary import CYCLE_MS


class Aspects(Record):
    clear: tuple[int, ...] = ()
    """For a train in moving block, which the ZC keeps from the train ahead."""
    block_clear: tuple[int, ...] = ()
    """For a train in block mode: the route is vacant too."""
    passed: tuple[tuple[int, int], ...] = ()
    """Signals, each with a train that has entered its route and is still in it."""
    overlaps: tuple[int, ...] = ()
    """Established behind a signal that is not `block_clear`."""


class Signals:
    def __init__(
        self,
        posts: Mapping[int, Post],
        data: VitalData,
        foulings: Foulings,
        routes: Routes,
        points: Points,
        detection: Detection,
        log: Log,
    ) -> None:
        self._posts = {number: post for number, post in posts.items() if post.signal.overlap_mm}
        self._track_map = data.track_map
        # By then, whatever the train has heard of the overlap has expired.
        self._release_ms = data.settings.authority.variants_bm_full_validity_cycles * CYCLE_MS
        self._foulings = foulings
        self._routes = routes
        self._points = points
        self._detection = detection
        self._log = log
        self._release_at_ms: dict[int, dict[int, int]] = {}
        """For each signal with an overlap, and each train that is in its block."""

    def step(self, now_ms: int, held: Collection[int]) -> Aspects:
        clear, block_clear = set(), set()
        passed: list[tuple[int, int]] = []
        for lock in self._routes.locks.values():
            signal = lock.route.plan.signal
            if signal is None:
                continue
            passed += [(signal, train) for train in self._passers(lock)]
            if signal not in held and self._is_open(lock):
                clear.add(signal)
                if self._is_vacant(lock):
                    block_clear.add(signal)
        self._time_overlaps(now_ms)
        sound = self._detection.is_sound
        overlaps = self._establish_overlaps(now_ms, block_clear) if sound else set()
        return Aspects(
            tuple(sorted(clear)),
            tuple(sorted(block_clear)),
            tuple(sorted(passed)),
            tuple(sorted(overlaps)),
        )

    def release_overlaps(self, now_ms: int, cbi: int, train: int) -> None:
        """The train vouches that it has stopped, and no longer counts on the overlap ahead."""
        for signal, release_at_ms in self._release_at_ms.items():
            block = self._track_map.blocks[self._posts[signal].location.block]
            if block.cbi == cbi and release_at_ms.get(train, now_ms) > now_ms:
                release_at_ms[train] = now_ms
                self._log("overlap released", signal=signal)

    def _passers(self, lock: Lock) -> list[int]:
        """Neither another train nor a failed section makes one: the ZC would let it by."""
        beyond, detection = lock.route.beyond, self._detection
        if not lock.inside or detection.is_vacant(beyond):
            return []
        return [n for n in lock.inside if not detection.blocks_of((n,)).isdisjoint(beyond)]

    def _is_open(self, lock: Lock) -> bool:
        whole = lock.route.whole
        in_force = lock.cancelled_until_ms is None and not self._is_used_up(lock)
        return (
            in_force and self._points.are_proven(whole.lies) and not self._is_fouled(whole.fouled)
        )

    def _is_used_up(self, lock: Lock) -> bool:
        return bool(lock.inside) and lock.route.plan.name not in self._routes.fleeting

    def _is_fouled(self, across: frozenset[int]) -> bool:
        return not self._detection.occupied.isdisjoint(across)

    def _is_vacant(self, lock: Lock) -> bool:
        route, detection = lock.route, self._detection
        return detection.is_vacant(route.beyond) and not detection.has_other_train(
            route.plan.blocks
        )

    def _time_overlaps(self, now_ms: int) -> None:
        before, trains = self._release_at_ms, self._detection.trains
        self._release_at_ms = {
            signal: {
                train: before.get(signal, {}).get(train, now_ms + self._release_ms)
                for train, blocks in trains.items()
                if post.location.block in blocks
            }
            for signal, post in self._posts.items()
            if post.location.block in self._detection.described
        }

    def _establish_overlaps(self, now_ms: int, block_clear: Collection[int]) -> set[int]:
        established = set()
        held_points: dict[int, int] = {}
        fouled: dict[int, int] = {}
        for signal, post in self._posts.items():
            if signal in block_clear or not self._is_overlap_wanted(now_ms, signal, post):
                continue
            length_mm = post.signal.overlap_mm
            path = self._track_map.walk(post.location, length_mm, self._points.is_permissive)
            if self._is_safe(path):
                established.add(signal)
                if not self._detection.described.isdisjoint(post.approach):
                    held_points |= dict.fromkeys(self._points_on(path), signal)
                    fouled |= dict.fromkeys(self._fouled_by(path), signal)
        self._routes.overlap_points, self._routes.overlap_foulings = held_points, fouled
        return established

    def _is_overlap_wanted(self, now_ms: int, signal: int, post: Post) -> bool:
        if signal in self._release_at_ms:
            return now_ms < max(self._release_at_ms[signal].values())
        block, direction = post.location.block, post.location.orientation
        locks = self._routes.locks.values()
        return any(lock.held.directions.get(block) is direction for lock in locks)

    def _is_safe(self, path: Path) -> bool:
        opposed = any(
            lock.held.directions.get(span.block.id) is span.direction.opposite
            for span in path.spans[1:]
            for lock in self._routes.locks.values()
        )
        blocks = [span.block.id for span in path.spans]
        occupied = self._detection.has_other_train(blocks) or self._holds_train_ahead(blocks)
        across, locks = self._fouled_by(path), self._routes.locks.values()
        crossed = bool(across) and any(not across.isdisjoint(lock.held.fouling) for lock in locks)
        return path.obstacle is None and not (
            opposed or occupied or crossed or self._is_fouled(across)
        )

    def _holds_train_ahead(self, blocks: list[int]) -> bool:
        """Whether a described train is in these blocks, but not in the first: the signal's."""
        return self._routes.shared and any(
            blocks[0] not in train and not train.isdisjoint(blocks)
            for train in self._detection.trains.values()
        )

    def _fouled_by(self, path: Path) -> frozenset[int]:
        return self._foulings.across([span.block.id for span in path.spans])

    def _points_on(self, path: Path) -> list[int]:
        return [
            self._points.by_variant[way.variant].plan.id
            for span in path.spans[:-1]
            for way in span.block.heading(span.direction).connections
            if way.variant is not None
        ]
