"""Every interlocking of the map, as one node."""

from collections.abc import Collection, Sequence
from typing import Final

from atp_runtime.data.track_objects import Variant
from atp_runtime.data.vital_data import VitalData
from cpu_emul.cbi import commands, telegrams
from cpu_emul.cbi.commands import Condition
from cpu_emul.cbi.interlocking import Interlocking
from cpu_emul.cbi.radio import Radio
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.cbi.zc_link import ZcLink
from cpu_emul.layout import World
from cpu_emul.node import NodeContext, Outgoing
from cpu_emul.signalling import Signalling
from cpu_emul.trackside import TracksideNode
from net.addresses import TRAIN_ADDRESS, Equipment, address
from net.frames import Envelope, Rejection, encode
from net.messages import ground
from net.messages.physical import Occupancy, TrackState
from net.messages.trackside import ZoneStatus
from net.records import Record
from net.topology import Role
from net.vocabulary import CBI_CYCLE_MS

_START_MS: Final = 1000
"""How long a CBI that has just started waits to hear of the train and of its former state."""


class CbiNode(TracksideNode):
    COMMANDS = commands.COMMANDS

    def __init__(
        self, context: NodeContext, data: VitalData, signalling: Signalling, world: World
    ) -> None:
        track_map = data.track_map
        cbis = {block.cbi for block in track_map.blocks.values()}
        # The rails know no CBI by its number: they address the first.
        addresses = (address(Equipment.CBI, cbi) for cbi in {1, *cbis})
        super().__init__(context, addresses, CBI_CYCLE_MS)
        self._own_address = address(Equipment.CBI, min(cbis))
        self._blocks = frozenset(track_map.blocks)
        self._beacons = {
            beacon.id: beacon.block_mode
            for beacon in track_map.beacons.values()
            if beacon.block_mode is not None
        }
        self._interlocking = Interlocking(data, signalling, world, self.log)
        self._start_by_ms: int | None = context.boot_ms + _START_MS
        zc = address(Equipment.ZC, min(track_map.areas))
        self._zc_link = ZcLink(self._own_address, zc, self._interlocking)
        self._radio = Radio(self, self._interlocking)
        self._counted_ms = -1
        self._ticked_ms = context.boot_ms

    def tick(self, now_ms: int, envelopes: Sequence[Envelope]) -> list[Outgoing]:
        for envelope in envelopes:
            if rejection := self._hear(now_ms, envelope):
                self.receiver.reject(rejection)
        door_orders = self._radio.take_door_orders()
        if not self._has_started(now_ms):
            return []
        interlocking = self._interlocking
        interlocking.doors.order(door_orders)
        interlocking.step(now_ms, now_ms - self._ticked_ms)
        self._ticked_ms = now_ms
        block_variants = interlocking.permissive_variants(interlocking.aspects.block_clear)
        track = self._track_state(now_ms, block_variants)
        self.samples.append(self._sample(now_ms, track))
        return [
            Outgoing(Role.TRAIN.value, encode(self._own_address, TRAIN_ADDRESS, track)),
            *self._zc_link.tell(now_ms, self.loop_hour(now_ms)),
            *self._radio.answer(now_ms, block_variants),
        ]

    def obey(self, now_ms: int, command: Record) -> None:
        routes, conditions = self._interlocking.routes, self._interlocking.conditions
        match command:
            case commands.Impose(condition, number, in_force=True):
                conditions[condition].add(number)
            case commands.Impose(condition, number):
                conditions[condition].discard(number)
            case commands.RequestRoute(name) | commands.BarRoute(name) if name not in routes.table:
                self.log("no such route", route=name)
            case commands.RequestRoute(name, requested=True):
                routes.request(name)
            case commands.RequestRoute(name):
                routes.withdraw(now_ms, name)
            case commands.BarRoute(name, barred=True):
                routes.bar(now_ms, name)
            case commands.BarRoute(name):
                routes.unbar(name)
            case _:
                super().obey(now_ms, command)

    def _has_started(self, now_ms: int) -> bool:
        """It says nothing until it knows the state of the track: a guess could derail a train."""
        if self._start_by_ms is not None:
            located = self._interlocking.detection.is_sound(now_ms)
            if not located or (not self._zc_link.was_heard and now_ms < self._start_by_ms):
                return False
            self._interlocking.start(now_ms, self._zc_link.memory)
            self._start_by_ms = None
            self.log("interlocking started", restored=self._zc_link.memory is not None)
        return True

    def _hear(self, now_ms: int, envelope: Envelope) -> Rejection | None:
        match message := envelope.message:
            case Occupancy(blocks, counted_ms, psds_closed_by_hand):
                if not blocks or not self._blocks.issuperset(blocks):
                    return Rejection.CONTENT
                if counted_ms <= self._counted_ms:
                    return Rejection.SEQUENCE
                self._counted_ms = counted_ms
                self._interlocking.detection.hear(now_ms, blocks)
                self._interlocking.doors.close_by_hand(psds_closed_by_hand)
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

    def _track_state(self, now_ms: int, block_variants: Collection[Variant]) -> TrackState:
        interlocking, aspects = self._interlocking, self._interlocking.aspects
        block_mode = self._radio.train_is_in_block_mode(now_ms)
        return TrackState(
            normal_points=interlocking.points.lying(reverse=False),
            reverse_points=interlocking.points.lying(reverse=True),
            clear_signals=aspects.block_clear if block_mode else aspects.clear,
            open_psds=interlocking.doors.open_ids(),
            beacon_variants=telegrams.beacon_bits(block_variants, self._beacons),
            time_ms=now_ms,
            other_train_ends=self._zc_link.other_train_ends,
            undetected_points=interlocking.points.undetected(),
        )

    def _sample(self, now_ms: int, track: TrackState) -> CbiSample:
        interlocking, conditions = self._interlocking, self._interlocking.conditions
        return CbiSample(
            time_ms=now_ms,
            normal_points=track.normal_points,
            reverse_points=track.reverse_points,
            clear_signals=track.clear_signals,
            established_overlaps=interlocking.aspects.overlaps,
            open_psds=track.open_psds,
            raised_protection_zones=tuple(sorted(conditions[Condition.PROTECTION_RAISED])),
            raised_speed_restrictions=tuple(sorted(conditions[Condition.RESTRICTION_RAISED])),
            rejected_frames=self.receiver.rejected_frames,
            block_clear_signals=interlocking.aspects.block_clear,
            locked_routes=tuple(interlocking.routes.locks),
        )
