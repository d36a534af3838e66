"""The interlocking's logic, without its links."""

from collections.abc import Iterable, Sequence

from atp_runtime.data.track_objects import Variant
from atp_runtime.data.vital_data import VitalData
from cpu_emul.cbi.detection import Detection
from cpu_emul.cbi.dispatcher import Dispatcher
from cpu_emul.cbi.memory import KeptInterlocking
from cpu_emul.cbi.platform_doors import PlatformDoors
from cpu_emul.cbi.points import Points
from cpu_emul.cbi.route_table import Foulings, lay_out, signal_posts
from cpu_emul.cbi.routes import APPROACH_LOCKING_MS, Routes
from cpu_emul.cbi.signals import Aspects, Signals
from cpu_emul.layout import World
from cpu_emul.node import Log
from cpu_emul.signalling import Signalling
from net.messages.desk import Description, Orders
from net.messages.field import Readings
from net.messages.ground import PsdSetting
from net.records import Record


class Inputs(Record):
    """All that one cycle goes by."""

    orders: Orders
    described: Sequence[Description]
    readings: Readings
    zc_blocks: Sequence[int]
    door_orders: Sequence[PsdSetting]


class Interlocking:
    def __init__(self, data: VitalData, signalling: Signalling, world: World, log: Log) -> None:
        track_map, approach_mm = data.track_map, data.settings.authority.eoa_max_distance_mm
        posts = signal_posts(track_map, approach_mm)
        self.detection = Detection()
        self.points = Points(signalling.points, track_map, log)
        table, foulings = [], Foulings(world.foulings)
        for plan in signalling.routes:
            post = None if plan.signal is None else posts[plan.signal]
            table.append(lay_out(plan, post, track_map, self.points, foulings, approach_mm))
        self.routes = Routes(
            table, track_map, self.points, self.detection, log, shared=world.trains > 1
        )
        self.signals = Signals(posts, data, foulings, self.routes, self.points, self.detection, log)
        self.doors = PlatformDoors(track_map)
        self.aspects = Aspects()
        self.throws: tuple[tuple[int, bool], ...] = ()
        self._dispatcher = Dispatcher(world, track_map, self.routes, self.points, self.detection)
        self._signalling = signalling
        self._orders: Orders | None = None
        """None while the interlocking is blind."""
        self._waiting_until_ms: int | None = None

    def start(self, now_ms: int, kept: KeptInterlocking | None, inputs: Inputs) -> None:
        """With its locks lost, it cannot know what it has promised, and waits that out."""
        state = kept or KeptInterlocking(waiting_out=True)
        self._waiting_until_ms = now_ms + APPROACH_LOCKING_MS if state.waiting_out else None
        if state != KeptInterlocking():  # On a new line, the points may move at once.
            self.points.restore(now_ms, state.throws)
        self.routes.restore(now_ms, state.routes)
        self._dispatcher.restore(state.services)
        if kept is None:
            self._hear(now_ms, inputs)
            self._resume(now_ms, inputs)

    def step(self, now_ms: int, inputs: Inputs) -> None:
        routes, orders = self.routes, inputs.orders
        self._hear(now_ms, inputs)
        if self._waiting_until_ms is not None and now_ms >= self._waiting_until_ms:
            self._waiting_until_ms = None
            if routes.shared:  # A train may have run past a signal that fell to danger before it.
                self._resume(now_ms, inputs)
        waiting = self._waiting_until_ms is not None
        routes.follow_orders(now_ms, orders)
        self._dispatcher.follow(inputs.described)
        if self.detection.is_sound:
            # A lost promise can conflict with a new route only if it was made to another train.
            in_doubt = waiting and routes.shared
            routes.release(now_ms)
            if not in_doubt:
                routes.set_waiting_routes(now_ms)
                self._dispatcher.set_routes(now_ms)
            routes.set_automatic_routes(only_fleeting=in_doubt)
        demanded = routes.demanded_lies()
        self.points.withhold_unlocked(now_ms, demanded, doubt=waiting)
        self.throws = () if waiting else self.points.drive(now_ms, demanded, self.detection)
        self.aspects = self.signals.step(now_ms, orders.held_signals)
        self.doors.step(inputs.door_orders, inputs.readings.open_psds)

    def go_blind(self, now_ms: int) -> None:
        """A cycle without the world's word: the locks stay, and everything is restrictive."""
        self._orders, self.aspects, self.throws = None, Aspects(), ()
        self.points.hear(now_ms, Readings(), self.detection.occupied)
        self.doors.distrust()

    def permissive_variants(self, clear_signals: Iterable[int]) -> set[Variant]:
        if self._orders is None:
            return set()
        signalling, clear = self._signalling, set(clear_signals)
        variants = {point.proven for point in self.points.by_id.values()}
        for signal in signalling.signals:
            if signal.id in clear:
                variants.add(signal.variant)
            elif signal.id in self.aspects.overlaps:
                variants.add(signal.overlap)
        for zones, restrictive in (
            (signalling.psds, self.doors.open_ids),
            (signalling.protection_zones, self._orders.raised_zones),
            (signalling.speed_restrictions, self._orders.raised_bsrs),
        ):
            variants.update(zone.variant for zone in zones if zone.id not in restrictive)
        return {variant for variant in variants if variant is not None}

    def remember(self) -> KeptInterlocking:
        return KeptInterlocking(
            routes=self.routes.remember(),
            services=self._dispatcher.remember(),
            throws=self.points.remember(),
            waiting_out=self._waiting_until_ms is not None,
        )

    def _resume(self, now_ms: int, inputs: Inputs) -> None:
        """Locks the routes that the trains are in, going by the contacts of the points."""
        self.points.withhold_unlocked(now_ms, {}, doubt=False)
        self._dispatcher.resume(inputs.described)

    def _hear(self, now_ms: int, inputs: Inputs) -> None:
        self._orders = inputs.orders
        self.detection.hear(inputs.readings, inputs.described, inputs.zc_blocks)
        self.points.hear(now_ms, inputs.readings, self.detection.occupied)
