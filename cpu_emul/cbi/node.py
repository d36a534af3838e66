"""Every interlocking of the map, as one node."""

from collections.abc import Collection, Sequence

from atp_runtime.data.track_objects import Variant
from atp_runtime.data.vital_data import VitalData
from cpu_emul.cbi import telegrams
from cpu_emul.cbi.interlocking import Inputs, Interlocking
from cpu_emul.cbi.memory import Kept, KeptInterlocking
from cpu_emul.cbi.radio import Radio
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cbi.zc_link import ZcLink
from cpu_emul.fleet import Fleet
from cpu_emul.layout import World
from cpu_emul.node import NodeContext, Outgoing
from cpu_emul.signalling import Signalling
from cpu_emul.storage import Memory
from cpu_emul.trackside import TracksideNode
from net.addresses import Equipment, address
from net.frames import Envelope, Rejection
from net.messages import ground
from net.messages.desk import CbiReadback
from net.messages.field import Drives
from net.messages.physical import Occupancy
from net.messages.trackside import ZoneStatus
from net.topology import Role
from net.vocabulary import CBI_CYCLE_MS


class CbiNode(TracksideNode):
    def __init__(
        self,
        context: NodeContext,
        memory: Memory,
        data: VitalData,
        signalling: Signalling,
        world: World,
        fleet: Fleet,
    ) -> None:
        track_map = data.track_map
        cbis = {block.cbi for block in track_map.blocks.values()}
        # The rails know no CBI by its number: they address the first.
        addresses = {address(Equipment.CBI, cbi) for cbi in (1, *cbis)}
        super().__init__(context, memory, fleet, addresses, CBI_CYCLE_MS)
        self._beacons = {
            beacon.id: beacon.block_mode
            for beacon in track_map.beacons.values()
            if beacon.block_mode is not None
        }
        self._interlocking = Interlocking(data, signalling, world, self.log)
        self._zc_link = ZcLink(
            address(Equipment.CBI, min(cbis)),
            address(Equipment.ZC, min(track_map.areas)),
            self._interlocking,
            outside=Role.ZC in context.options.outside,
        )
        self._radio = Radio(self, self._interlocking)
        self._kept: KeptInterlocking | None = None
        self._started = False
        self._reported_ms = 0
        if context.boot_ms == 0:
            # The line is commissioned as the run begins: nothing has been promised yet.
            self.store.write(Kept(interlocking=KeptInterlocking()))
        self.recall()

    def tick(self, now_ms: int, envelopes: Sequence[Envelope]) -> list[Outgoing]:
        for envelope in envelopes:
            if rejection := self._hear(now_ms, envelope):
                self.receiver.reject(rejection)
        interlocking, inputs = self._interlocking, self._inputs(now_ms)
        if inputs is not None:
            if not self._started:
                interlocking.start(now_ms, self._kept, inputs)
                self._started = True
                self.log("interlocking started", restored=self._kept is not None)
            interlocking.step(now_ms, inputs)
        elif self._started:
            interlocking.go_blind(now_ms)
        else:
            # Silence leaves a sound authority to stand for the moment that a restart takes.
            return []
        block_variants = interlocking.permissive_variants(interlocking.aspects.block_clear)
        self.samples.append(self._sample(now_ms))
        return [
            self.to_world(self._drives(now_ms, block_variants)),
            *self._zc_link.tell(now_ms, self.loop_hour(now_ms)),
            *self._radio.answer(now_ms, block_variants),
        ]

    def read_back(self, hour: int) -> CbiReadback:
        used = tuple(sorted(self._interlocking.routes.used_requests))
        return CbiReadback(self.boot_ms, hour, self.world.book.revision, used)

    def remember(self) -> Kept:
        return Kept(self.world.book, self._interlocking.remember() if self._started else self._kept)

    def recall(self) -> None:
        kept = self.store.read(Kept) or Kept()
        self.world.book, self._kept = kept.book, kept.interlocking
        self._started = False

    def _inputs(self, now_ms: int) -> Inputs | None:
        """None unless the desk and the lineside have both been heard lately."""
        world, door_orders = self.world, self._radio.take_door_orders()
        if world.desk is None or world.field is None or not world.has_orders:
            return None
        self._reported_ms = world.field.time_ms
        blocks = [block for train in self._zc_link.other_trains(now_ms) for block in train.blocks]
        orders, readings = world.book.orders, world.field.readings
        described = [each for each in world.desk.described if 0 < each.train <= self.fleet.size]
        return Inputs(orders, described, readings, blocks, door_orders)

    def _hear(self, now_ms: int, envelope: Envelope) -> Rejection | None:
        match message := envelope.message:
            case Occupancy():
                pass  # The world sends it to an outside CBI, until that has read back.
            case ZoneStatus():
                return self._zc_link.hear(now_ms, message)
            case ground.CbiVariantRequest():
                self._radio.hear_request(now_ms, envelope, message)
            case ground.CcVariantReport():
                return self._radio.hear_release(now_ms, envelope, message)
            case ground.CiSetting():
                return self._radio.hear_setting(now_ms, envelope, message)
            case _:
                return Rejection.KIND
        return None

    def _drives(self, now_ms: int, block_variants: Collection[Variant]) -> Drives:
        interlocking = self._interlocking
        return Drives(
            echoed_time_ms=self._reported_ms,
            loop_hour=self.loop_hour(now_ms),
            throws=interlocking.throws,
            clear_signals=interlocking.aspects.clear,
            block_clear_signals=interlocking.aspects.block_clear,
            psd_orders=tuple(interlocking.doors.orders.items()),
            beacon_variants=telegrams.beacon_bits(block_variants, self._beacons),
            other_train_ends=self._zc_link.unseen_train_ends(now_ms),
        )

    def _sample(self, now_ms: int) -> CbiSample:
        interlocking, orders = self._interlocking, self.world.book.orders
        aspects, block_mode = interlocking.aspects, self._radio.train_is_in_block_mode(now_ms)
        return CbiSample(
            time_ms=now_ms,
            normal_points=interlocking.points.lying(reverse=False),
            reverse_points=interlocking.points.lying(reverse=True),
            clear_signals=aspects.block_clear if block_mode else aspects.clear,
            established_overlaps=aspects.overlaps,
            open_psds=interlocking.doors.open_ids,
            raised_protection_zones=tuple(sorted(orders.raised_zones)),
            raised_speed_restrictions=tuple(sorted(orders.raised_bsrs)),
            rejected_frames=self.receiver.rejected_frames,
            block_clear_signals=aspects.block_clear,
            locked_routes=tuple(interlocking.routes.locks),
        )
