"""The interlocking's logic, without its links."""

from collections.abc import Iterable

from atp_runtime.data.track_objects import Variant
from atp_runtime.data.vital_data import VitalData
from cpu_emul.cbi.commands import Condition
from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.platform_doors import PlatformDoors
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import lay_out, signal_posts
from cpu_emul.cbi.routes import Routes
from cpu_emul.cbi.service import Service
from cpu_emul.cbi.signals import Aspects, Signals
from cpu_emul.layout import World
from cpu_emul.node import Log
from cpu_emul.signalling import Signalling
from net.messages.trackside import InterlockingMemory


class Interlocking:
    def __init__(self, data: VitalData, signalling: Signalling, world: World, log: Log) -> None:
        track_map, approach_mm = data.track_map, data.settings.authority.eoa_max_distance_mm
        posts = signal_posts(track_map, approach_mm)
        self.conditions: dict[Condition, set[int]] = {condition: set() for condition in Condition}
        self.detection = Detection()
        self.points = Points(signalling.points, track_map, world.reverse_points, log)
        table = []
        for plan in signalling.routes:
            post = None if plan.signal is None else posts[plan.signal]
            table.append(lay_out(plan, post, track_map, self.points, approach_mm))
        self.routes = Routes(table, self.points, self.detection, log)
        self.signals = Signals(posts, data, self.routes, self.points, self.detection, log)
        self.doors = PlatformDoors(track_map)
        self.aspects = Aspects((), (), (), ())
        self._service = Service(world, self.routes)
        self._signalling = signalling

    def can_restore(self, memory: InterlockingMemory) -> bool:
        known_routes = all(route.name in self.routes.table for route in memory.routes)
        return known_routes and min(memory.leg, memory.routes_served) >= 0

    def start(self, now_ms: int, memory: InterlockingMemory | None) -> None:
        occupied = self.detection.ours
        if memory is None:
            self.routes.restore(now_ms, (), occupied)
            self._service.resume_at(occupied)
        else:
            self.points.restore(now_ms, memory.reverse_points, memory.moving_points)
            self.doors.restore(memory.open_psds)
            self.routes.restore(now_ms, memory.routes, memory.occupied_blocks)
            self._service.leg, self._service.routes_served = memory.leg, memory.routes_served
            self._service.next_call_vacated = memory.next_call_vacated
        for train in (*self.detection.others, occupied):
            self.points.align_with(train)

    def step(self, now_ms: int, elapsed_ms: int) -> None:
        conditions, routes = self.conditions, self.routes
        if self.detection.is_sound(now_ms):
            routes.follow_train(now_ms)
            routes.set_waiting_routes(now_ms)
            routes.set_automatic_routes(self._service.step(now_ms, self.detection.ours))
        undetected = conditions[Condition.POINT_UNDETECTED]
        self.points.step(now_ms, routes.demanded_lies(), undetected, self.detection)
        self.aspects = self.signals.step(now_ms, conditions[Condition.SIGNAL_HELD])
        self.doors.move(
            elapsed_ms, conditions[Condition.PSD_FORCED_OPEN], conditions[Condition.PSD_JAMMED]
        )

    def permissive_variants(self, clear_signals: Iterable[int]) -> set[Variant]:
        signalling, clear = self._signalling, set(clear_signals)
        variants = {point.proven for point in self.points.by_id.values()}
        for signal in signalling.signals:
            if signal.id in clear:
                variants.add(signal.variant)
            elif signal.id in self.aspects.overlaps:
                variants.add(signal.overlap)
        for zones, restrictive in (
            (signalling.psds, self.doors.open_ids()),
            (signalling.protection_zones, self.conditions[Condition.PROTECTION_RAISED]),
            (signalling.speed_restrictions, self.conditions[Condition.RESTRICTION_RAISED]),
        ):
            variants.update(zone.variant for zone in zones if zone.id not in restrictive)
        return {variant for variant in variants if variant is not None}

    def remember(self) -> InterlockingMemory:
        points = self.points.by_id.items()
        return InterlockingMemory(
            occupied_blocks=tuple(sorted(self.detection.ours)),
            reverse_points=tuple(number for number, point in points if point.reverse),
            moving_points=tuple(number for number, point in points if point.moving_until_ms),
            open_psds=self.doors.remember(),
            routes=self.routes.remember(),
            leg=self._service.leg,
            routes_served=self._service.routes_served,
            next_call_vacated=self._service.next_call_vacated,
        )
