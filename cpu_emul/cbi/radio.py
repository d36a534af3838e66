"""The CBIs' dialogues with the cores: variants, the release of overlaps, and platform doors."""

from collections.abc import Collection
from typing import Final

from atp_runtime.data.track_objects import Variant
from cpu_emul.cbi import telegrams
from cpu_emul.cbi.interlocking import Interlocking
from cpu_emul.node import Outgoing
from cpu_emul.trackside import TracksideNode
from net.addresses import number_of
from net.frames import Envelope, Rejection
from net.loop_hours import INVALID_LOOP_HOUR, age, is_more_recent
from net.messages import ground
from net.vocabulary import CBI_CYCLE_MS

_FRESH_MS: Final = 2000
"""The age at which an echo no longer counts, and the silence that ends a dialogue."""
_BLOCK_MODE_MS: Final = 5000
"""How long after its last request for variants the first train is taken to run in block mode."""

_Link = tuple[int, int, int]
"""A train's id, and the addresses of one of its cores and of a CBI."""


class Radio:
    def __init__(self, node: TracksideNode, interlocking: Interlocking) -> None:
        self._node = node
        self._interlocking = interlocking
        self._requests: dict[_Link, ground.CbiVariantRequest] = {}
        self._settings: dict[_Link, ground.CiSetting] = {}
        self._door_orders: list[ground.PsdSetting] = []
        self._dialogues_ms: dict[_Link, tuple[int, int]] = {}
        """When each present run of door settings began, and when it was last heard."""
        self._releases: dict[_Link, ground.CcVariantReport] = {}
        self._block_mode_until_ms = 0

    def train_is_in_block_mode(self, now_ms: int) -> bool:
        return now_ms < self._block_mode_until_ms

    def hear_request(
        self, now_ms: int, envelope: Envelope, request: ground.CbiVariantRequest
    ) -> None:
        if self._node.admit(envelope, request.train_id, request.loop_hour):
            self._requests[request.train_id, envelope.source, envelope.destination] = request
            if self._node.fleet.train_of(request.train_id) == 1:
                self._block_mode_until_ms = now_ms + _BLOCK_MODE_MS

    def hear_release(
        self, now_ms: int, envelope: Envelope, report: ground.CcVariantReport
    ) -> Rejection | None:
        """The report has no loop hour of the core's, so its echo orders it too."""
        train = self._node.fleet.train_of(report.train_id)
        if train is None:
            return Rejection.CONTENT
        key = (report.train_id, envelope.source, envelope.destination)
        last, echo = self._releases.get(key), report.echoed_cbi_loop_hour
        if last is not None and (last == report or is_more_recent(last.echoed_cbi_loop_hour, echo)):
            return Rejection.SEQUENCE
        if self._echo_age_ms(now_ms, echo) > _FRESH_MS:
            # A core that enters a release zone may still hold a request from long before.
            return Rejection.AGE if report.overlap_releasable else None
        self._releases[key] = report
        if report.overlap_releasable:
            cbi = number_of(envelope.destination)
            self._interlocking.signals.release_overlaps(now_ms, cbi, train)
        return None

    def hear_setting(
        self, now_ms: int, envelope: Envelope, message: ground.CiSetting
    ) -> Rejection | None:
        settings = [setting for setting in message.settings if setting is not None]
        if not all(map(self._interlocking.doors.understands, settings)):
            return Rejection.CONTENT
        if not self._node.admit(envelope, message.train_id, message.loop_hour):
            return None
        key = (message.train_id, envelope.source, envelope.destination)
        echo = message.echoed_cbi_loop_hour
        self._settings[key] = message
        began_ms, heard_ms = self._dialogues_ms.get(key, (now_ms, now_ms))
        began_ms = now_ms if now_ms - heard_ms > CBI_CYCLE_MS else began_ms
        self._dialogues_ms[key] = began_ms, now_ms
        if self._echo_age_ms(now_ms, echo) <= _FRESH_MS:
            self._door_orders += settings
            return None
        # A core that opens a dialogue has nothing fresh to echo. It is answered, but not obeyed.
        opening = echo == INVALID_LOOP_HOUR or now_ms - began_ms <= _FRESH_MS
        return None if opening else Rejection.AGE

    def take_door_orders(self) -> list[ground.PsdSetting]:
        orders, self._door_orders = self._door_orders, []
        return orders

    def answer(self, now_ms: int, permissive: Collection[Variant]) -> list[Outgoing]:
        """To the latest question of each kind, from each core to each CBI."""
        outgoing = self._answer_variants(now_ms, permissive) + self._answer_doors(now_ms)
        self._requests, self._settings = {}, {}
        return outgoing

    def _answer_variants(self, now_ms: int, permissive: Collection[Variant]) -> list[Outgoing]:
        """Each CBI also asks each train that asked it, once, whether it may release an overlap."""
        outgoing = []
        for (_, _, cbi), request in self._requests.items():
            bits = telegrams.radio_bits(permissive, number_of(cbi))
            outgoing += self._node.to_train(
                cbi, request.train_id, ground.CbiVariantReport(request.loop_hour, bits)
            )
        for train_id, cbi in dict.fromkeys((train_id, cbi) for train_id, _, cbi in self._requests):
            outgoing += self._node.to_train(
                cbi, train_id, ground.CcVariantRequest(self._node.loop_hour(now_ms))
            )
        return outgoing

    def _answer_doors(self, now_ms: int) -> list[Outgoing]:
        outgoing = []
        open_ids = self._interlocking.doors.open_ids
        for (_, _, cbi), message in self._settings.items():
            psds = dict.fromkeys(setting.psd_id for setting in message.settings if setting)
            doors = tuple(ground.PsdState(psd, closed=psd not in open_ids) for psd in psds)
            status = ground.CiStatus(message.loop_hour, self._node.loop_hour(now_ms), doors)
            outgoing += self._node.to_train(cbi, message.train_id, status)
        return outgoing

    def _echo_age_ms(self, now_ms: int, echo: int) -> int:
        return age(self._node.loop_hour(now_ms), echo) * CBI_CYCLE_MS
