"""The distant ATP: its reports, and what they tell of its clock."""

from dataclasses import dataclass

from atp_runtime.data.identity import core_end
from atp_runtime.data.settings.inputs import InputSettings
from net.frames import FrameError, Rejection
from net.freshness import Dialogue
from net.loop_hours import (
    INVALID_LOOP_HOUR,
    REPORT_AGE_MAX,
    age,
    first_hour,
    is_more_recent,
    later,
    owner,
)
from net.messages.dpram import Identity
from net.messages.onboard import SyncReport
from net.records import Record
from net.vocabulary import End


@dataclass(slots=True, init=False)
class OtherAtpClock:
    """Bounds on the distant ATP's loop hour, by which the ground's answers to it are dated."""

    other_atp_min_time: int
    other_atp_max_time: int

    def __init__(self, initial_hour: int) -> None:
        self.other_atp_min_time = initial_hour
        self.other_atp_max_time = initial_hour

    def advance(self) -> None:
        self.other_atp_min_time = later(self.other_atp_min_time)
        self.other_atp_max_time = later(self.other_atp_max_time)

    def set(self, hour: int, delay_cycles: int) -> None:
        """The distant clock is at least at its last report's hour, and at most a delay beyond.

        Rules: OtherATPminTime, OtherATPmaxTime.
        """
        self.other_atp_min_time, self.other_atp_max_time = hour, later(hour, delay_cycles)

    def age_cycles(self, echo: int) -> int | None:
        """The greatest age that an echo of this clock can have; None if that cannot be told."""
        age_cycles = age(self.other_atp_max_time, echo)
        if age_cycles == REPORT_AGE_MAX:
            raise FrameError(Rejection.AGE)
        return age_cycles if is_more_recent(self.other_atp_min_time, echo) else None


class OtherAtp(Record):
    """The plain values of the distant ATP's report. The defaults hold while none is valid."""

    other_atp_core_id: int | None = None
    other_atp_sub_system_id: int | None = None
    other_atp_has_location: bool = False
    other_atp_train_filtered_stopped: bool = False
    other_atp_enable_door_opening_a: bool = False
    other_atp_enable_door_opening_b: bool = False
    other_atp_psd_opening_order: bool = False
    other_atp_overlap_expired: bool = False


def _plain_values(report: SyncReport) -> OtherAtp:
    return OtherAtp(
        report.core_id,
        report.sub_system_id,
        report.location is not None,
        report.train_filtered_stopped,
        report.enable_door_opening[0],
        report.enable_door_opening[1],
        report.psd_opening_order,
        report.overlap_expired,
    )


@dataclass(slots=True, init=False)
class OtherAtpInput:
    clock: OtherAtpClock
    other_atp: OtherAtp
    other_atp_message_available: bool
    other_atp_message_valid: bool
    other_atp_versions_match: bool
    incompatible_distant_atp: bool
    latest_time_other_core: int
    _identity: Identity
    _other_end: End
    _max_delay_cycles: int
    _link: Dialogue
    _report: SyncReport | None
    _matching_since: int
    """The distant hour from which its versions are known to be ours."""

    def __init__(self, identity: Identity, settings: InputSettings) -> None:
        self._identity = identity
        self._other_end = core_end(identity).other
        self._max_delay_cycles = settings.other_atp_max_delay_cycles
        self._link = Dialogue(settings.other_atp_validity_cycles)
        self.clock = OtherAtpClock(later(first_hour(self._other_end), settings.first_loop_hour))
        self.other_atp_message_available = False
        self.latest_time_other_core = INVALID_LOOP_HOUR
        self._matching_since = INVALID_LOOP_HOUR
        self._forget()

    @property
    def report(self) -> SyncReport | None:
        """Rule: OtherATP. The distant ATP's last report is kept for as long as it is valid.

        What a core of another train says is of no use to this one.
        """
        return None if self.incompatible_distant_atp else self._report

    def had_our_versions_at(self, hour: int) -> bool:
        """It may have been loaded with other data before a reboot."""
        return self.other_atp_versions_match and age(hour, self._matching_since) < REPORT_AGE_MAX

    def advance(self, now: int) -> None:
        """Rule: OtherATPmessageValid. A report lapses at a set age, counted from its echo."""
        self.other_atp_message_available = False
        self.clock.advance()
        if not self._link.is_valid(now):
            self._forget()

    def receive(self, now: int, sender: int, report: SyncReport) -> None:
        """Rule: OtherATPmessageAvailable. A report came, in order and with a fresh echo."""
        if sender != self._other_end:
            raise FrameError(Rejection.SOURCE)
        if owner(report.loop_hour) is not self._other_end:
            raise FrameError(Rejection.CONTENT)
        if not self.other_atp_message_valid:
            self._take_time(report, self._max_delay_cycles)
        if self._link.hear(now, report.loop_hour, report.echoed_loop_hour):
            # The round trip bounds the delay of this report, even where it exceeds the setting.
            self._take_time(report, max(self._max_delay_cycles, self._link.age_cycles(now)))
            self._report, self.other_atp = report, _plain_values(report)
            self.other_atp_message_available = True
            self.other_atp_message_valid = True
            if not self.other_atp_versions_match:
                self._matching_since = report.loop_hour
            self.other_atp_versions_match = self._has_our_versions(report)
            self.incompatible_distant_atp = self._is_incompatible(report)

    def _take_time(self, report: SyncReport, delay_cycles: int) -> None:
        self.latest_time_other_core = report.loop_hour
        self.clock.set(report.loop_hour, delay_cycles)

    def _forget(self) -> None:
        self._report, self.other_atp = None, OtherAtp()
        self.other_atp_message_valid = False
        self.other_atp_versions_match = False
        self.incompatible_distant_atp = False

    def _has_our_versions(self, report: SyncReport) -> bool:
        """Rule: OtherATPversions. Both cores must hold the same software, settings and map."""
        own = self._identity
        return (
            report.safe_application_version == own.safe_application_version
            and report.settings_version == own.settings_version
            and report.zc_versions == own.zc_versions
        )

    def _is_incompatible(self, report: SyncReport) -> bool:
        """Rule: IncompatibleDistantATP. The distant plug must name this train and another core."""
        own = self._identity
        return report.sub_system_id != own.sub_system_id or report.core_id == own.core_id
