"""Every zone controller of the map, as one node."""

from collections.abc import Sequence
from typing import Final

from atp_runtime.arithmetic import ceil_div, mm_s_rounded_down
from atp_runtime.data.settings.supervision import System
from atp_runtime.data.vital_data import VitalData
from cpu_emul.fleet import Fleet
from cpu_emul.layout import Fouling, Place
from cpu_emul.node import NodeContext, Outgoing
from cpu_emul.storage import Memory
from cpu_emul.trackside import TracksideNode
from cpu_emul.zc.area import SPACING_MM, Area, Reach, Request, nearest
from cpu_emul.zc.interlocking_view import InterlockingView
from cpu_emul.zc.other_trains import OtherTrains
from cpu_emul.zc.rbc import Rbc
from cpu_emul.zc.sample import OtherTrain, ZcSample
from cpu_emul.zc.sections import sections_by_area
from cpu_emul.zc.signal_stop import SignalStop
from net.addresses import Equipment, address, number_of
from net.frames import Envelope, Rejection, encode
from net.loop_hours import REPORT_AGE_MAX, age
from net.messages.desk import ZcReadback
from net.messages.ground import Eoa, LocationReport, ReportedEnd, ZcReport
from net.messages.rbc import EtcsReport
from net.messages.trackside import InterlockingStatus, Passages, ScriptedTrain, ZoneStatus
from net.records import replace
from net.topology import Role
from net.vocabulary import CYCLE_MS, GROUND_TICK_MS, HALF_METRE_MM, Direction, Location

_CREEP_MM: Final = 15_000
"""What a train can gain on its reported speed while the report is valid."""
_ROLL_CALL_MS: Final = 2000
"""After a start, how long it waits for every train's report before it takes one for silent."""


class ZcNode(TracksideNode):
    def __init__(
        self,
        context: NodeContext,
        memory: Memory,
        data: VitalData,
        fleet: Fleet,
        foulings: Sequence[Fouling] = (),
    ) -> None:
        track_map, settings = data.track_map, data.settings
        addresses = {address(Equipment.ZC, zc) for zc in track_map.areas}
        super().__init__(context, memory, fleet, addresses, GROUND_TICK_MS)
        self._track_map = track_map
        self._own_address = address(Equipment.ZC, min(track_map.areas))
        self._cbi = address(Equipment.CBI, min(block.cbi for block in track_map.blocks.values()))
        self._report_validity_ms = settings.inputs.eoa_validity_cycles * CYCLE_MS
        # A core also uses its twin's authority, and its own minimum head may trail the twin's.
        limit_mm = settings.authority.eoa_max_distance_mm
        trail_mm = settings.localization.location_max_uncertainty_confirmed_mm
        self._max_distance_mm = limit_mm - min(trail_mm, limit_mm // 10)
        self._horizon_mm = self._max_distance_mm + SPACING_MM
        self._sections = sections_by_area(track_map, limit_mm)
        self._all_sections = sorted({each for area in self._sections.values() for each in area})
        self._view = InterlockingView(self.loop_hour(context.boot_ms), fleet.size)
        self._other_trains = OtherTrains(
            context.boot_ms, data, self.world, self._view.is_permissive, foulings
        )
        self._areas: dict[int, Area] = {}
        for zc in track_map.areas:
            self._areas[zc] = Area(zc, data, self._view, self._areas, self.log)
        self._plays_rbc = settings.supervision.system is System.ETCS
        self._rbc = Rbc(self.log)
        self._signal_stops = {n + 1: SignalStop(track_map, self._view) for n in range(fleet.size)}
        self._reports: dict[tuple[int, int, int], LocationReport] = {}
        """By train, core and ZC."""
        self._authority: Location | None = None
        """The first train's."""
        self.recall()

    def tick(self, now_ms: int, envelopes: Sequence[Envelope]) -> list[Outgoing]:
        hour, world = self.loop_hour(now_ms), self.world
        self._rbc.follow(world.book.orders)
        for envelope in envelopes:
            self._hear(now_ms, envelope)
        if self._view.expire(hour):
            self.log("interlocking silent")
        self._other_trains.take_stock(now_ms)
        outgoing = []
        if self._knows_the_line() and not self._is_starting(now_ms):
            for (train, _, zc), report in self._reports.items():
                if self._must_wait(train, report):
                    continue
                answer = self._answer(now_ms, train, number_of(zc), report)
                outgoing += self.to_train(zc, report.train_id, answer)
                if self._plays_rbc:
                    overlap = self._signal_stops[train].overlap
                    true_ms = world.true_time_ms(now_ms, hour)
                    message = self._rbc.message(true_ms, report.loop_hour, hour, overlap)
                    outgoing += self.to_train(zc, report.train_id, message)
            self._reports.clear()
        status = ZoneStatus(hour, self._scripted_trains(), self._view.memory)
        outgoing.append(Outgoing(Role.CBI.value, encode(self._own_address, self._cbi, status)))
        self.samples.append(self._sample(now_ms))
        return outgoing

    def read_back(self, hour: int) -> ZcReadback:
        return ZcReadback(self.boot_ms, hour, self.world.book.revision)

    def _knows_the_line(self) -> bool:
        """While it does not, it answers nobody, and every authority runs out."""
        return self.world.has_orders and self.world.field is not None

    def _is_starting(self, now_ms: int) -> bool:
        """An answer given before the CBI and the trains are heard would cut a sound authority."""
        is_calling = self.fleet.size > 1 and now_ms < self.boot_ms + _ROLL_CALL_MS
        return self._view.starting or (is_calling and bool(self._other_trains.unseen))

    def _must_wait(self, train: int, report: LocationReport) -> bool:
        """Unanswered, it keeps an authority that agrees with the other's, until both lapse."""
        head = _head_of(report)
        return head is not None and self._other_trains.may_be_opposed(train, head, self._horizon_mm)

    def _hear(self, now_ms: int, envelope: Envelope) -> None:
        message, hour = envelope.message, self.loop_hour(now_ms)
        rejection: Rejection | None = Rejection.KIND
        if isinstance(message, InterlockingStatus):
            rejection = self._view.hear(hour, message)
        elif isinstance(message, Passages):
            rejection = self._view.hear_passages(hour, message)
        elif isinstance(message, LocationReport):
            rejection = self._fault_of(hour, message)
            if not rejection and self.admit(envelope, message.train_id, message.loop_hour):
                self._take_report(now_ms, envelope, message)
        elif isinstance(message, EtcsReport):
            rejection = None
            if self.admit(envelope, message.train_id, message.loop_hour):
                self._rbc.hear(number_of(envelope.source), message)
        if rejection:
            self.receiver.reject(rejection)

    def _take_report(self, now_ms: int, envelope: Envelope, report: LocationReport) -> None:
        train, core = self.fleet.train_of(report.train_id) or 1, number_of(envelope.source)
        self._reports[train, core, envelope.destination] = report
        if self.fleet.size > 1:
            ticks = age(self.loop_hour(now_ms), report.ground_time)
            late_ms = 0 if ticks == REPORT_AGE_MAX else ticks * GROUND_TICK_MS
            self._other_trains.sightings.hear(now_ms - late_ms, train, core, report)

    def _fault_of(self, hour: int, report: LocationReport) -> Rejection | None:
        placed = self._is_on_map(report.head, 0) and self._is_on_map(report.tail, HALF_METRE_MM)
        if (
            (report.localized and not placed)
            or report.head.cab is report.tail.cab
            or min(report.error_half_m, report.speed_kmh) < 0
        ):
            return Rejection.CONTENT
        # The train's clock may run a little ahead of the ground's, but not by seconds.
        gap_ticks = min(age(hour, report.ground_time), age(report.ground_time, hour))
        return Rejection.AGE if gap_ticks * GROUND_TICK_MS > self._report_validity_ms else None

    def _is_on_map(self, end: ReportedEnd, rounding_mm: int) -> bool:
        block = self._track_map.blocks.get(end.block)
        if block is None or end.orientation is None:
            return False
        return 0 <= end.abscissa_half_m * HALF_METRE_MM <= block.length_mm + rounding_mm

    def _scripted_trains(self) -> tuple[ScriptedTrain, ...]:
        return tuple(
            ScriptedTrain(
                tuple(part.block for part in train.parts),
                tuple((end.block, end.abscissa_mm) for end in (train.head, train.tail)),
            )
            for train in self._other_trains.reporting()
        )

    def _answer(self, now_ms: int, train: int, zc: int, report: LocationReport) -> ZcReport:
        hour, head = self.loop_hour(now_ms), report.head
        classic = without_spacing = None
        sections = self._all_sections
        if (start := _head_of(report)) is not None:
            zc = self._track_map.blocks[head.block].zc
            request = self._request(start, report, self._view.passed_by(hour, train))
            limits = self._other_trains.limits(train, start, request.horizon_mm)
            reach = nearest([self._areas[zc].authorize(now_ms, request), *limits])
            if self.fleet.size > 1:
                self._other_trains.note_grant(train, start, reach.without_spacing_mm)
            ends = self._ends(self._signal_stops[train], start, reach)
            classic, without_spacing = (
                Eoa(end.block, end.abscissa_mm // HALF_METRE_MM, hour) for end in ends
            )
            self._authority = ends[0] if train == 1 else self._authority
            sections = self._sections[zc]
        variants = self._view.variants(hour, sections)
        return ZcReport(report.loop_hour, hour, head.cab, classic, without_spacing, variants)

    def _ends(self, signal_stop: SignalStop, head: Location, reach: Reach) -> list[Location]:
        ends = [self._end_at(head, reach.classic_mm), self._end_at(head, reach.without_spacing_mm)]
        if not self.world.book.orders.gives_overlaps:
            signal_stop.forget()
        elif stop := signal_stop.follow(head, reach.classic_mm, ends[0]):
            return [stop, stop]
        return ends

    def _request(self, head: Location, report: LocationReport, passed: tuple[int, ...]) -> Request:
        run_mm = mm_s_rounded_down(report.speed_kmh) * self._report_validity_ms // 1000
        return Request(
            train_id=report.train_id,
            authorized_zcs=report.authorized_zcs,
            start=head,
            start_mm=0,
            horizon_mm=self._horizon_mm,
            head_reach_mm=report.error_half_m * HALF_METRE_MM + run_mm + _CREEP_MM,
            passed_signals=passed,
        )

    def _end_at(self, head: Location, distance_mm: int) -> Location:
        """The last place, up to that far ahead, that the radio's half metres can name."""
        for left_mm in range(min(distance_mm, self._max_distance_mm), 0, -HALF_METRE_MM):
            end = self._track_map.walk(head, left_mm, self._view.is_permissive).end
            if end.orientation is Direction.UP:
                return replace(end, abscissa_mm=end.abscissa_mm // HALF_METRE_MM * HALF_METRE_MM)
            abscissa_mm = ceil_div(end.abscissa_mm, HALF_METRE_MM) * HALF_METRE_MM
            if abscissa_mm <= self._track_map.blocks[end.block].length_mm:
                return replace(end, abscissa_mm=abscissa_mm)
        return head

    def _sample(self, now_ms: int) -> ZcSample:
        place = position_m = None
        if (end := self._authority) is not None:
            overlap = self._signal_stops[1].overlap
            beyond_mm = 0 if overlap is None else overlap.length_mm
            place = _place_of(self._track_map.walk(end, beyond_mm, self._view.is_permissive).end)
            position_m = (self._track_map.blocks[end.block].chainage_mm + end.abscissa_mm) / 1000
        trains = tuple(
            OtherTrain(_place_of(train.head), _place_of(train.tail))
            for train in self._other_trains.reporting()
        )
        rejected, orders = self.receiver.rejected_frames, self.world.book.orders
        return ZcSample(
            now_ms,
            place,
            position_m,
            trains,
            rejected,
            orders.on_sight,
            orders.lapses_at_ms,
            silent_trains=len(self._other_trains.unseen) if self.fleet.size > 1 else None,
        )


def _head_of(report: LocationReport) -> Location | None:
    head = report.head
    if not report.localized or head.orientation is None:
        return None
    return Location(head.block, head.abscissa_half_m * HALF_METRE_MM, head.orientation)


def _place_of(location: Location) -> Place:
    return Place(location.block, location.abscissa_mm / 1000, location.orientation)
