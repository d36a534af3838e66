"""The ends of authority and the variants that the ZCs send."""

from dataclasses import dataclass

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.inputs import InputSettings
from atp_runtime.data.track_map import TrackMap
from atp_runtime.inputs.answers import NEVER, Answer, Answers
from atp_runtime.inputs.clock import AtpClock
from atp_runtime.inputs.other_atp import OtherAtpInput
from atp_runtime.inputs.result import ReceivedEoa
from net.frames import FrameError, Rejection
from net.loop_hours import REPORT_AGE_MAX, age
from net.messages.ground import NO_BLOCK, Eoa, SectionVariants, ZcReport
from net.records import Record
from net.variant_bits import unpack_bits
from net.vocabulary import CYCLE_MS, GROUND_TICK_MS, HALF_METRE_MM, End


def ground_age_cycles(report: ZcReport, made_at: int) -> int:
    """Rules: EOAgroundAge, VariantGroundAge. Time spent in the ZC before sending counts as age."""
    return ceil_div(age(report.zc_loop_hour, made_at) * GROUND_TICK_MS, CYCLE_MS)


class _Grant(Record):
    zc: int
    front_end: End
    eoa: Eoa
    ground_age_cycles: int


class HeldEoa:
    """The latest EOA of one kind, classic or without spacing, from whichever ZC gave it."""

    def __init__(self, validity_cycles: int) -> None:
        self._validity_cycles = validity_cycles
        self._grant: _Grant | None = None
        self._asked_at = NEVER

    @property
    def ground_age_cycles(self) -> int:
        return REPORT_AGE_MAX if self._grant is None else self._grant.ground_age_cycles

    def age_cycles(self, cycle: int) -> int:
        """Rule: LastEOAReportAge. An EOA has the age of the report answered, and its ground age."""
        return min(cycle - self._asked_at + self.ground_age_cycles, REPORT_AGE_MAX)

    def received(self, cycle: int) -> ReceivedEoa | None:
        left_cycles = self._validity_cycles - self.age_cycles(cycle)
        if self._grant is None or left_cycles <= 0:
            return None
        front_end, eoa = self._grant.front_end, self._grant.eoa
        return ReceivedEoa(front_end, eoa.block, eoa.abscissa_half_m * HALF_METRE_MM, left_cycles)

    def take(self, cycle: int, zc: int, answer: Answer, report: ZcReport, eoa: Eoa | None) -> None:
        """Only the ZC that gave an EOA withdraws it, and only in an answer to this core."""
        if not answer.supersedes(self._asked_at):
            return
        if eoa is None or eoa.block == NO_BLOCK:
            if answer.own and self._grant is not None and self._grant.zc == zc:
                self._grant, self._asked_at = None, answer.asked_at
            return
        held = self.received(cycle)
        if answer.own or held is None or held.front_end is report.front_end:
            self._grant = _Grant(zc, report.front_end, eoa, ground_age_cycles(report, eoa.made_at))
            self._asked_at = answer.asked_at


class _Section(Record):
    bits: int
    asked_at: int
    expires_at: int


@dataclass(slots=True, init=False)
class ZcInput:
    zc_message_ready: bool
    last_eoa_report_age_cycles: int
    eoa_ground_age_cycles: int
    variant_ground_age_cycles: int
    """The greatest in the last report that had variants."""
    cbtc_variant_sections: int
    """How many line sections have valid variants."""
    _clock: AtpClock
    _map: TrackMap
    _variant_validity_cycles: int
    _answers: Answers
    _classic: HeldEoa
    _without_spacing: HeldEoa
    _sections: dict[int, _Section]

    def __init__(
        self,
        track_map: TrackMap,
        settings: InputSettings,
        clock: AtpClock,
        other_atp: OtherAtpInput,
    ) -> None:
        self.zc_message_ready = False
        self.last_eoa_report_age_cycles = REPORT_AGE_MAX
        self.eoa_ground_age_cycles = REPORT_AGE_MAX
        self.variant_ground_age_cycles = REPORT_AGE_MAX
        self.cbtc_variant_sections = 0
        self._clock = clock
        self._map = track_map
        self._variant_validity_cycles = settings.cbtc_variant_validity_cycles
        longest_cycles = max(settings.eoa_validity_cycles, settings.cbtc_variant_validity_cycles)
        self._answers = Answers(clock, other_atp, longest_cycles)
        self._classic = HeldEoa(settings.eoa_validity_cycles)
        self._without_spacing = HeldEoa(settings.eoa_validity_cycles)
        self._sections = {}

    def advance(self) -> None:
        self.zc_message_ready = False

    def receive(self, zc: int, report: ZcReport) -> None:
        """Rule: ZCmessageReady. A sound and fresh answer came from a ZC in this cycle."""
        if zc not in self._map.areas:
            raise FrameError(Rejection.SOURCE)
        if not self._makes_sense(report):
            raise FrameError(Rejection.CONTENT)
        answer = self._answers.date(zc, report.echoed_loop_hour, report.zc_loop_hour)
        if answer is None:
            return
        self.zc_message_ready = True
        cycle = self._clock.cycle
        self._classic.take(cycle, zc, answer, report, report.classic)
        self._without_spacing.take(cycle, zc, answer, report, report.without_spacing)
        self._take_variants(answer, report)

    def conclude(self) -> None:
        cycle = self._clock.cycle
        self.last_eoa_report_age_cycles = self._classic.age_cycles(cycle)
        self.eoa_ground_age_cycles = self._classic.ground_age_cycles
        for number, held in list(self._sections.items()):
            if cycle >= held.expires_at:
                del self._sections[number]
        self.cbtc_variant_sections = len(self._sections)

    def classic_eoa(self) -> ReceivedEoa | None:
        return self._classic.received(self._clock.cycle)

    def without_spacing_eoa(self) -> ReceivedEoa | None:
        return self._without_spacing.received(self._clock.cycle)

    def variants(self) -> dict[int, int]:
        return {number: held.bits for number, held in self._sections.items()}

    def _take_variants(self, answer: Answer, report: ZcReport) -> None:
        """Rule: CBTCvariants. Each line section keeps its latest variants, until they expire."""
        ages = [ground_age_cycles(report, section.made_at) for section in report.variants]
        self.variant_ground_age_cycles = max(ages, default=self.variant_ground_age_cycles)
        for section, ground_age in zip(report.variants, ages, strict=True):
            held = self._sections.get(section.section)
            if held is None or answer.supersedes(held.asked_at):
                expires_at = answer.asked_at - ground_age + self._variant_validity_cycles
                bits = unpack_bits(section.bits)
                self._sections[section.section] = _Section(bits, answer.asked_at, expires_at)

    def _makes_sense(self, report: ZcReport) -> bool:
        eoas = [
            eoa
            for eoa in (report.classic, report.without_spacing)
            if eoa is not None and eoa.block != NO_BLOCK
        ]
        parts: list[Eoa | SectionVariants] = [*eoas, *report.variants]
        return (
            all(age(report.zc_loop_hour, part.made_at) < REPORT_AGE_MAX for part in parts)
            and all(eoa.block in self._map.blocks for eoa in eoas)
            and self._is_within_its_block(report.classic)
        )

    def _is_within_its_block(self, eoa: Eoa | None) -> bool:
        if eoa is None or eoa.block == NO_BLOCK:
            return True
        return 0 <= eoa.abscissa_half_m * HALF_METRE_MM <= self._map.blocks[eoa.block].length_mm
