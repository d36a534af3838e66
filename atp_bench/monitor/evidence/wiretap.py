"""Opens the frames as they were delivered, and files what each tells of who knew what."""

from collections.abc import Iterator, Mapping
from typing import Final

from atp_bench.monitor.evidence.core import Answered, Channel, Core
from atp_bench.monitor.evidence.ground import UNDATED, Horizon
from atp_bench.monitor.evidence.reach import reach_of
from atp_bench.monitor.evidence.scene import Scene, end_of, is_in
from atp_bench.monitor.evidence.since import LONG_AGO_MS
from cpu_emul.fleet import Fleet
from cpu_emul.runner.taps import Delivery
from net.addresses import Equipment, address, equipment_of, number_of
from net.frames import Envelope, FrameError, Rejection, decode
from net.loop_hours import owner
from net.messages import ground
from net.messages.desk import DeskReport
from net.messages.dpram import CycleOutputs
from net.messages.driving import DriveOrder
from net.messages.field import FieldReport
from net.messages.onboard import NonVitalRequest, ViomInputs
from net.messages.rbc import EtcsReport, RbcMessage
from net.messages.trackside import InterlockingStatus, Passages, ZoneStatus
from net.records import Record
from net.topology import ANY_NODE, Role
from net.vocabulary import End

_Question = (
    ground.LocationReport | ground.VersionReport | ground.CbiVariantRequest | ground.CiSetting
)
_Answer = ground.ZcReport | ground.LcReport | ground.CbiVariantReport | ground.CiStatus | RbcMessage
_DIALOGUES: Final[dict[type, tuple[type, Channel]]] = {
    ground.ZcReport: (ground.LocationReport, Channel.SIGNALLING),
    RbcMessage: (ground.LocationReport, Channel.RBC),
    ground.LcReport: (ground.VersionReport, Channel.TSRS),
    ground.CbiVariantReport: (ground.CbiVariantRequest, Channel.BLOCK_MODE),
    ground.CiStatus: (ground.CiSetting, Channel.PLATFORM_DOORS),
}
"""Each kind of answer, with its question and its channel."""
_PAIRING_MS: Final = 300
"""A core computes only on frames that both its CPUs hold within about this time."""
_FURTHEST_M: Final = 5000.0


class Claim(Record):
    """Something that the ground has said, for the invariants to check."""

    time_ms: int
    sender: int
    """Its number among equipment of its kind."""
    message: Record
    horizon: Horizon
    train: int = 0
    """The one that it was said to, if any."""


class Opened(Record):
    """A delivery, with what each of its frames holds or why it is refused."""

    time_ms: int
    receiver: str
    frames: list[tuple[bytes, Envelope | Rejection]]


class Wiretap:
    def __init__(self, scenes: Mapping[int, Scene]) -> None:
        self._scenes, self._ground = scenes, scenes[1].ground
        self._fleet = fleet = Fleet(scenes[1].briefing.train_id, len(scenes))
        self._addresses = {train: address(Equipment.CC, fleet.id_of(train)) for train in scenes}
        self._unpaired: dict[Core, dict[bytes, tuple[str, int]]] = {
            core: {} for scene in scenes.values() for core in scene.news.cores.values()
        }

    def claims(self, delivery: Opened) -> list[Claim]:
        node = ANY_NODE[delivery.receiver]
        if node.end is None:
            return list(self._at_trackside(delivery))
        scene = self._scenes[node.train]
        core = scene.news.cores[node.end]
        if node.role is Role.CPU:
            return list(self._at_cpu(scene, core, delivery))
        self._at_ccnv(core, delivery)
        return []

    def opened(self, delivery: Delivery) -> Opened:
        """Leaves out what is sound but meant for another train, and the posts between twin CPUs.

        Those are filed at once: the order in one may have acted before its receiver stamped it.
        """
        frames: list[tuple[bytes, Envelope | Rejection]] = []
        node = ANY_NODE[delivery.receiver]
        for frame in delivery.frames:
            try:
                envelope = decode(frame)
            except FrameError as error:
                frames.append((frame, error.rejection))
                continue
            message, to = envelope.message, envelope.destination
            if isinstance(message, CycleOutputs) and node.end and node.cpu:
                twins = self._scenes[node.train].news.cores[node.end].twins
                twins.see_post(node.cpu, delivery.time_ms, message)
            elif equipment_of(to) != Equipment.CC or to == self._addresses[node.train]:
                frames.append((frame, envelope))
        return Opened(delivery.time_ms, delivery.receiver, frames)

    def _at_trackside(self, delivery: Opened) -> Iterator[Claim]:
        """A node takes in all that comes in one step before it answers any of it."""
        now_ms, node, frames = delivery.time_ms, delivery.receiver, delivery.frames
        told = self._ground
        sound = [each for _, each in frames if isinstance(each, Envelope)]
        for envelope in sound:
            sender, message = number_of(envelope.source), envelope.message
            if isinstance(message, (DeskReport, FieldReport)):
                told.see_report(node, message)
            elif isinstance(message, InterlockingStatus) and (horizon := told.see_status(message)):
                yield Claim(now_ms, sender, message, horizon)
            elif isinstance(message, Passages):
                yield Claim(now_ms, sender, message, UNDATED)
            elif isinstance(message, DriveOrder):
                scene = self._scenes.get(number_of(envelope.destination))
                if scene is not None and sender in scene.news.cores:
                    core = scene.news.cores[End(sender)]
                    core.drive_ms = max(core.drive_ms, message.echoed_time_ms)
        for envelope in sound:
            message = envelope.message
            if isinstance(message, ZoneStatus):
                told.see_question(now_ms, node, ZoneStatus, 0, message.zc_loop_hour)
            elif isinstance(message, _Question):
                train = self._fleet.train_of(message.train_id)
                if train is not None:
                    told.see_question(now_ms, node, type(message), train, message.loop_hour)
                    if self._fleet.size > 1 and isinstance(message, ground.LocationReport):
                        self._hear_location(now_ms, train, message)

    def _hear_location(self, now_ms: int, train: int, report: ground.LocationReport) -> None:
        end, located_ms = owner(report.loop_hour), self._ground.located_ms
        if end is not None and report.location_confirmed and report.tail.free:
            date_ms = min(self._scenes[train].news.cores[end].date_ms(report.loop_hour), now_ms)
            located_ms[train] = max(located_ms.get(train, LONG_AGO_MS), date_ms)

    def _at_ccnv(self, core: Core, delivery: Opened) -> None:
        now_ms = delivery.time_ms
        for _, opened in delivery.frames:
            if opened is Rejection.CHECK_WORD:
                core.split_ms = now_ms
            elif isinstance(opened, Rejection):
                continue
            elif isinstance(message := opened.message, EtcsReport):
                core.replies = message.replies
            elif isinstance(message, ground.LcReport) and message.tsrs is not None:
                core.listed_ms = now_ms
            elif isinstance(message, _Question):
                core.see_hour(now_ms, message.loop_hour)
                for question, channel in _DIALOGUES.values():
                    if isinstance(message, question):
                        core.asked_ms[channel] = now_ms

    def _at_cpu(self, scene: Scene, core: Core, delivery: Opened) -> Iterator[Claim]:
        now_ms = delivery.time_ms
        for opened in self._held_by_both(core, delivery):
            sender, message = number_of(opened.source), opened.message
            if isinstance(message, ViomInputs) and sender in core.inputs_ms:
                date_ms = core.date_ms(message.echoed_loop_hour)
                core.inputs_ms[sender] = max(core.inputs_ms[sender], min(date_ms, now_ms))
            elif isinstance(message, NonVitalRequest):
                core.request_ms = now_ms
            elif isinstance(message, _Answer):
                yield self._hear_answer(now_ms, scene, core, sender, message)

    def _held_by_both(self, core: Core, delivery: Opened) -> list[Envelope]:
        now_ms, cpu, frames = delivery.time_ms, delivery.receiver, delivery.frames
        unpaired, paired = self._unpaired[core], []
        for frame, opened in frames:
            if isinstance(opened, Rejection):
                continue
            holder, since_ms = unpaired.pop(frame, (cpu, now_ms))
            if holder != cpu and now_ms - since_ms <= _PAIRING_MS:
                paired.append(opened)
            else:
                unpaired[frame] = cpu, now_ms
        while unpaired and now_ms - next(iter(unpaired.values()))[1] > _PAIRING_MS:
            del unpaired[next(iter(unpaired))]
        return paired

    def _hear_answer(
        self, now_ms: int, scene: Scene, core: Core, sender: int, answer: _Answer
    ) -> Claim:
        news, echo = scene.news, answer.echoed_loop_hour
        question, channel = _DIALOGUES[type(answer)]
        asker = news.cores[owner(echo) or core.end]
        asked_ms = asker.date_ms(echo)
        horizon = self._ground.horizon_of(question, scene.number, echo, asked_ms)
        is_latest = core.heard_ms[channel] <= asked_ms <= now_ms
        if is_latest:
            core.heard_ms[channel] = asked_ms
        is_own = asker is core and core.answered[channel].asked_ms <= asked_ms <= now_ms
        if isinstance(answer, ground.ZcReport) and (is_latest or is_own):
            self._hear_authority(scene, core, answer, asked_ms, is_own)
        elif isinstance(answer, RbcMessage) and (is_own or (is_latest and answer.overlap)):
            core.overlap = answer.overlap
        elif isinstance(answer, ground.LcReport) and is_own:
            core.see_lc(now_ms, sender, answer)
        if is_own and not (isinstance(answer, ground.LcReport) and answer.tsrs is None):
            true_ms = horizon.signalling_ms if channel is Channel.SIGNALLING else horizon.direct_ms
            news.see_answer(now_ms, core, channel, Answered(asked_ms, true_ms))
        return Claim(now_ms, sender, answer, horizon, scene.number)

    def _hear_authority(
        self, scene: Scene, core: Core, answer: ground.ZcReport, asked_ms: int, is_own: bool
    ) -> None:
        """A core may take an answer to its twin, but need not. So that can only give it more."""
        train = scene.train
        if train is None:
            return
        is_close = is_in(train, scene.briefing.close_approaches)
        eoa = (is_close and answer.without_spacing) or answer.classic
        if eoa is None or eoa.block == ground.NO_BLOCK:
            if is_own and asked_ms >= core.authorized_ms:
                core.authorized_ms = LONG_AGO_MS
            return
        core.authorized_ms = max(core.authorized_ms, asked_ms)
        reach = reach_of(scene.line, end_of(train, answer.front_end), eoa)
        if reach is None:
            return
        held = core.authority
        gain_m = None if held is None else scene.graph.offset_m(held, reach.end, _FURTHEST_M)
        if gain_m is None or gain_m > 0 or (is_own and asked_ms >= core.authority_asked_ms):
            core.authority, core.authority_asked_ms = reach.end, asked_ms
