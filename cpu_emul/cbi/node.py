"""Every interlocking of the map, as one node."""

from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from typing import Final

from atp_runtime.data.track_objects import Variant
from atp_runtime.data.vital_data import VitalData
from cpu_emul.cbi import commands, telegrams
from cpu_emul.cbi.commands import Condition
from cpu_emul.cbi.interlocking import Interlocking
from cpu_emul.cbi.sample import CbiSample
from cpu_emul.layout import World
from cpu_emul.node import NodeContext, Outgoing
from cpu_emul.signalling import Signalling
from cpu_emul.trackside import TracksideNode, to_train
from net.addresses import TRAIN_ADDRESS, Equipment, address, number_of
from net.frames import Envelope, Rejection, encode
from net.loop_hours import INVALID_LOOP_HOUR, age, is_more_recent
from net.messages import ground
from net.messages.physical import Occupancy, TrackState
from net.messages.trackside import InterlockingMemory, InterlockingStatus, ZoneStatus
from net.records import Record
from net.topology import Role
from net.vocabulary import CBI_CYCLE_MS

_FRESH_MS: Final = 2000
"""The age at which an echo no longer counts, and the silence that ends a dialogue."""
_START_MS: Final = 1000
"""How long a CBI that has just started waits to hear of the train and of its former state."""
_BLOCK_MODE_MS: Final = 5000
"""How long after its last request for variants the train is taken to run in block mode."""


@dataclass(slots=True)
class _Questions:
    """What the cores have asked in one cycle, the latest for each core and CBI."""

    variants: dict[tuple[int, int], ground.CbiVariantRequest] = field(default_factory=dict)
    doors: dict[tuple[int, int], ground.CiSetting] = field(default_factory=dict)
    door_orders: list[ground.PsdSetting] = field(default_factory=list)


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
        self._zc = address(Equipment.ZC, min(track_map.areas))
        self._blocks = frozenset(track_map.blocks)
        self._beacons = {
            beacon.id: beacon.block_mode
            for beacon in track_map.beacons.values()
            if beacon.block_mode is not None
        }
        self._interlocking = Interlocking(data, signalling, world, self.log)
        self._start_by_ms: int | None = context.boot_ms + _START_MS
        self._memory: InterlockingMemory | None = None
        self._questions = _Questions()
        self._dialogues_ms: dict[tuple[int, int], tuple[int, int]] = {}
        """When each core's present run of door settings to each CBI began, and was last heard."""
        self._releases: dict[tuple[int, int], ground.CcVariantReport] = {}
        self._other_train_ends: tuple[tuple[int, int], ...] = ()
        self._counted_ms = -1
        self._zc_hour = INVALID_LOOP_HOUR
        self._zc_heard_ms = self._ticked_ms = self._block_mode_until_ms = context.boot_ms

    def tick(self, now_ms: int, envelopes: Sequence[Envelope]) -> list[Outgoing]:
        for envelope in envelopes:
            if rejection := self._hear(now_ms, envelope):
                self.receiver.reject(rejection)
        if not self._has_started(now_ms):
            return []
        interlocking = self._interlocking
        questions, self._questions = self._questions, _Questions()
        interlocking.doors.order(questions.door_orders)
        interlocking.step(now_ms, now_ms - self._ticked_ms)
        self._ticked_ms = now_ms
        block_variants = interlocking.permissive_variants(interlocking.aspects.block_clear)
        track = self._track_state(now_ms, block_variants)
        self.samples.append(self._sample(now_ms, track))
        return [
            Outgoing(Role.TRAIN.value, encode(self._own_address, TRAIN_ADDRESS, track)),
            *self._tell_zc(now_ms),
            *self._answer_variants(now_ms, questions, block_variants),
            *self._answer_doors(now_ms, questions),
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
            if not located or (self._zc_hour == INVALID_LOOP_HOUR and now_ms < self._start_by_ms):
                self._questions.door_orders.clear()
                return False
            self._interlocking.start(now_ms, self._memory)
            self._start_by_ms = None
            self.log("interlocking started", restored=self._memory is not None)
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
                return self._hear_zc(now_ms, message)
            case ground.CbiVariantRequest(train_id, hour):
                if self.admit(envelope, train_id, hour):
                    self._questions.variants[envelope.source, envelope.destination] = message
                    self._block_mode_until_ms = now_ms + _BLOCK_MODE_MS
            case ground.CcVariantReport():
                return self._hear_release(now_ms, envelope, message)
            case ground.CiSetting():
                return self._hear_setting(now_ms, envelope, message)
            case _:
                return Rejection.KIND
        return None

    def _hear_zc(self, now_ms: int, status: ZoneStatus) -> Rejection | None:
        # A ZC that restarts within one of its ticks speaks twice in the same loop hour.
        restarted = status.zc_loop_hour == self._zc_hour and status.memory is None
        newer = is_more_recent(status.zc_loop_hour, self._zc_hour)
        if self._hears_zc(now_ms) and not (newer or (restarted and self._memory is not None)):
            return Rejection.SEQUENCE
        self._zc_hour, self._zc_heard_ms, self._memory = status.zc_loop_hour, now_ms, status.memory
        others = status.other_trains
        self._interlocking.detection.others = tuple(frozenset(train.blocks) for train in others)
        self._other_train_ends = tuple(end for train in others for end in train.ends)
        if self._memory is None or self._interlocking.can_restore(self._memory):
            return None
        # The rest of the status stands: the ZC repeats a bad copy until we answer with a good one.
        self._memory = None
        return Rejection.CONTENT

    def _hears_zc(self, now_ms: int) -> bool:
        return self._zc_hour != INVALID_LOOP_HOUR and now_ms - self._zc_heard_ms <= _FRESH_MS

    def _hear_release(
        self, now_ms: int, envelope: Envelope, report: ground.CcVariantReport
    ) -> Rejection | None:
        """The report has no loop hour of the core's, so its echo orders it too."""
        key, echo = (envelope.source, envelope.destination), report.echoed_cbi_loop_hour
        last = self._releases.get(key)
        if last is not None and (last == report or is_more_recent(last.echoed_cbi_loop_hour, echo)):
            return Rejection.SEQUENCE
        if self._echo_age_ms(now_ms, echo) > _FRESH_MS:
            # A core that enters a release zone may still hold a request from long before.
            return Rejection.AGE if report.overlap_releasable else None
        self._releases[key] = report
        if report.overlap_releasable:
            self._interlocking.signals.release_overlaps(now_ms, number_of(envelope.destination))
        return None

    def _hear_setting(
        self, now_ms: int, envelope: Envelope, message: ground.CiSetting
    ) -> Rejection | None:
        settings = [setting for setting in message.settings if setting is not None]
        if not all(map(self._interlocking.doors.understands, settings)):
            return Rejection.CONTENT
        if not self.admit(envelope, message.train_id, message.loop_hour):
            return None
        key, echo = (envelope.source, envelope.destination), message.echoed_cbi_loop_hour
        self._questions.doors[key] = message
        began_ms, heard_ms = self._dialogues_ms.get(key, (now_ms, now_ms))
        began_ms = now_ms if now_ms - heard_ms > CBI_CYCLE_MS else began_ms
        self._dialogues_ms[key] = began_ms, now_ms
        if self._echo_age_ms(now_ms, echo) <= _FRESH_MS:
            self._questions.door_orders += settings
            return None
        # A core that opens a dialogue has nothing fresh to echo. It is answered, but not obeyed.
        opening = echo == INVALID_LOOP_HOUR or now_ms - began_ms <= _FRESH_MS
        return None if opening else Rejection.AGE

    def _echo_age_ms(self, now_ms: int, echo: int) -> int:
        return age(self.loop_hour(now_ms), echo) * CBI_CYCLE_MS

    def _track_state(self, now_ms: int, block_variants: Collection[Variant]) -> TrackState:
        interlocking, aspects = self._interlocking, self._interlocking.aspects
        block_mode = now_ms < self._block_mode_until_ms
        return TrackState(
            normal_points=interlocking.points.lying(reverse=False),
            reverse_points=interlocking.points.lying(reverse=True),
            clear_signals=aspects.block_clear if block_mode else aspects.clear,
            open_psds=interlocking.doors.open_ids(),
            beacon_variants=telegrams.beacon_bits(block_variants, self._beacons),
            time_ms=now_ms,
            other_train_ends=self._other_train_ends,
        )

    def _tell_zc(self, now_ms: int) -> list[Outgoing]:
        if not self._hears_zc(now_ms):
            return []
        interlocking, aspects = self._interlocking, self._interlocking.aspects
        sections = telegrams.section_bits(interlocking.permissive_variants(aspects.clear))
        status = InterlockingStatus(
            self.loop_hour(now_ms), self._zc_hour, sections, aspects.passed, interlocking.remember()
        )
        return [Outgoing(Role.ZC.value, encode(self._own_address, self._zc, status))]

    def _answer_variants(
        self, now_ms: int, questions: _Questions, permissive: Collection[Variant]
    ) -> list[Outgoing]:
        """Each CBI that is asked also asks in turn, once, whether it may release an overlap."""
        outgoing, asked = [], {}
        for (_, cbi), (train_id, hour) in questions.variants.items():
            bits = telegrams.radio_bits(permissive, number_of(cbi))
            outgoing += to_train(cbi, train_id, ground.CbiVariantReport(hour, bits))
            asked[cbi] = train_id
        for cbi, train_id in asked.items():
            outgoing += to_train(cbi, train_id, ground.CcVariantRequest(self.loop_hour(now_ms)))
        return outgoing

    def _answer_doors(self, now_ms: int, questions: _Questions) -> list[Outgoing]:
        outgoing = []
        open_ids = self._interlocking.doors.open_ids()
        for (_, cbi), message in questions.doors.items():
            psds = dict.fromkeys(setting.psd_id for setting in message.settings if setting)
            doors = tuple(ground.PsdState(psd, closed=psd not in open_ids) for psd in psds)
            status = ground.CiStatus(message.loop_hour, self.loop_hour(now_ms), doors)
            outgoing += to_train(cbi, message.train_id, status)
        return outgoing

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
