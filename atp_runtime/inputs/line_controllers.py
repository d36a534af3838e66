"""What the LCs send: the ground's time, the authorization of our versions, and the TSRs."""

from dataclasses import dataclass

from atp_runtime.data.settings.inputs import InputSettings
from atp_runtime.data.track_map import TrackMap
from atp_runtime.data.track_objects import SpeedSection
from atp_runtime.inputs.answers import NEVER, Answer, Answers
from atp_runtime.inputs.clock import AtpClock
from atp_runtime.inputs.other_atp import OtherAtpInput
from atp_runtime.inputs.result import TsrTable
from atp_runtime.inputs.tsr import lay_out, merged
from net.frames import FrameError, Rejection
from net.loop_hours import REPORT_AGE_MAX, later
from net.messages.ground import LcReport
from net.vocabulary import CYCLE_MS, GROUND_TICK_MS


class GroundClock:
    """One LC's time, as this core keeps it between answers."""

    def __init__(self, validity_cycles: int) -> None:
        self._validity_cycles = validity_cycles
        self._asked_at = NEVER
        self._received_at = NEVER
        self._received_time = 0

    def take(self, cycle: int, answer: Answer, ground_time: int) -> bool:
        """Rule: DateSynchronisationReportAvailable. A date counts if younger than the last one."""
        available = answer.asked_at > self._asked_at
        if available:
            self._asked_at = answer.asked_at
            self._received_at, self._received_time = cycle, ground_time
        return available

    def age_cycles(self, cycle: int) -> int:
        """Rule: LastSynchronisationReportAge. A date is as old as the report that it answers."""
        return min(cycle - self._asked_at, REPORT_AGE_MAX)

    def is_valid(self, cycle: int) -> bool:
        """Rule: LCsynchronisationLoopHourValid. An LC's date lapses at a set age."""
        return self.age_cycles(cycle) < self._validity_cycles

    def time(self, cycle: int) -> int:
        """Rule: GroundTimeReference. The LC's last date runs on by this core's cycles.

        It starts on receipt and rounds down, so the ZC never takes a report for younger than it is.
        """
        return later(self._received_time, (cycle - self._received_at) * CYCLE_MS // GROUND_TICK_MS)


class LineController:
    """What is held from one LC."""

    def __init__(self, zcs: frozenset[int], settings: InputSettings) -> None:
        self.clock = GroundClock(settings.lc_loop_hour_validity_cycles)
        self.tsrs: dict[int, SpeedSection] = {}
        self.tsrs_expire_at = NEVER
        self.authorizations_expire_at: dict[int, int] = {}
        self._zcs = zcs
        self._settings = settings
        self._asked_at = NEVER

    def take(self, answer: Answer, report: LcReport, tsrs: dict[int, SpeedSection] | None) -> None:
        """Rule: VersionAuthorizedByLC. A ZC's area is open while its LC's latest word says so.

        Only an answer to this core withdraws anything. It does so even when the distant ATP has had
        a later answer, or a slow link of ours would keep every withdrawal out.
        """
        authorized = self._zcs.intersection(report.authorized_zcs)
        if answer.own:
            for zc in self._zcs - authorized:
                self.authorizations_expire_at.pop(zc, None)
            if tsrs is None:
                self.tsrs_expire_at = NEVER
        if answer.supersedes(self._asked_at) and (answer.own or authorized):
            self._renew(answer.asked_at, authorized, tsrs)

    def _renew(
        self, asked_at: int, authorized: frozenset[int], tsrs: dict[int, SpeedSection] | None
    ) -> None:
        self._asked_at = asked_at
        expires_at = asked_at + self._settings.version_authorization_validity_cycles
        self.authorizations_expire_at.update(dict.fromkeys(authorized, expires_at))
        if tsrs is not None:
            self.tsrs = tsrs
            self.tsrs_expire_at = asked_at + self._settings.tsr_validity_cycles


@dataclass(slots=True, init=False)
class LcInput:
    """With several LCs, the public variables show the worst of them."""

    date_synchronisation_report_available: bool
    last_synchronisation_report_age_cycles: int
    lc_synchronisation_loop_hour_valid: bool
    ground_time_reference: int | None
    version_authorized_by_lc: bool
    tsr_table_valid: bool
    tsr_blocks: int
    """How many blocks have a TSR."""
    _clock: AtpClock
    _other_atp: OtherAtpInput
    _map: TrackMap
    _answers: Answers
    _lcs: dict[int, LineController]
    _ground_times: dict[int, int]
    _authorized_zcs: frozenset[int]
    _tsr_table: TsrTable
    _next_change_at: int
    """The table and the authorizations stay as they are until this cycle."""

    def __init__(
        self,
        track_map: TrackMap,
        settings: InputSettings,
        clock: AtpClock,
        other_atp: OtherAtpInput,
    ) -> None:
        self._clock = clock
        self._other_atp = other_atp
        self._map = track_map
        longest_cycles = max(
            settings.lc_loop_hour_validity_cycles,
            settings.version_authorization_validity_cycles,
            settings.tsr_validity_cycles,
        )
        self._answers = Answers(clock, other_atp, longest_cycles)
        areas = track_map.areas.values()
        self._lcs = {
            lc: LineController(frozenset(area.id for area in areas if area.lc == lc), settings)
            for lc in sorted({area.lc for area in areas})
        }
        self._tsr_table = TsrTable({}, frozenset(), settings.tsr_default_limit_speed_mm_s)
        self._next_change_at = NEVER
        self.advance()
        self.conclude()

    @property
    def ground_times(self) -> dict[int, int]:
        return self._ground_times

    @property
    def authorized_zcs(self) -> frozenset[int]:
        return self._authorized_zcs

    @property
    def tsr_table(self) -> TsrTable:
        return self._tsr_table

    def advance(self) -> None:
        self.date_synchronisation_report_available = False

    def receive(self, number: int, report: LcReport) -> None:
        lc = self._lcs.get(number)
        if lc is None:
            raise FrameError(Rejection.SOURCE)
        answer = self._answers.date(number, report.echoed_loop_hour, report.ground_time)
        if answer is None:
            return
        if lc.clock.take(self._clock.cycle, answer, report.ground_time):
            self.date_synchronisation_report_available = True
        # The LC judged the versions of the core that asked, and wrote for that core's map.
        if answer.own or self._other_atp.had_our_versions_at(report.echoed_loop_hour):
            self._take(lc, answer, report)

    def _take(self, lc: LineController, answer: Answer, report: LcReport) -> None:
        """TSRs that do not fit the map count as absent: the list that is held is out of date."""
        self._next_change_at = NEVER
        try:
            tsrs = None if report.tsrs is None else lay_out(report.tsrs, self._map)
        except FrameError:
            lc.take(answer, report, None)
            raise
        lc.take(answer, report, tsrs)

    def conclude(self) -> None:
        cycle = self._clock.cycle
        self._ground_times, ages_cycles = {}, []
        for number, lc in self._lcs.items():
            ages_cycles.append(lc.clock.age_cycles(cycle))
            if lc.clock.is_valid(cycle):
                self._ground_times[number] = lc.clock.time(cycle)
        self.last_synchronisation_report_age_cycles = max(ages_cycles or [REPORT_AGE_MAX])
        self.lc_synchronisation_loop_hour_valid = len(self._ground_times) == len(self._lcs)
        self.ground_time_reference = (
            min(self._ground_times.values()) if self._ground_times else None
        )
        if cycle >= self._next_change_at:
            self._next_change_at = min(self._gather_tsrs(cycle), self._gather_authorizations(cycle))

    def _gather_tsrs(self, cycle: int) -> int:
        """Rule: TSRtable. An LC without a valid list has all its blocks at the default speed.

        Returns the cycle of the next expiry.
        """
        current = {number: lc for number, lc in self._lcs.items() if cycle < lc.tsrs_expire_at}
        by_block = merged(piece for lc in self._lcs.values() for piece in lc.tsrs.items())
        self._tsr_table = TsrTable(by_block, frozenset(current), self._tsr_table.default_speed_mm_s)
        self.tsr_table_valid = len(current) == len(self._lcs)
        self.tsr_blocks = len({block for lc in current.values() for block in lc.tsrs})
        return min((lc.tsrs_expire_at for lc in current.values()), default=REPORT_AGE_MAX)

    def _gather_authorizations(self, cycle: int) -> int:
        """Returns the cycle of the next expiry."""
        current = {
            zc: expires_at
            for lc in self._lcs.values()
            for zc, expires_at in lc.authorizations_expire_at.items()
            if cycle < expires_at
        }
        self._authorized_zcs = frozenset(current)
        self.version_authorized_by_lc = len(current) == len(self._map.areas)
        return min(current.values(), default=REPORT_AGE_MAX)
