"""The supervision status, and the commands that speed and distance monitoring gives."""

from dataclasses import dataclass
from enum import IntEnum
from math import floor, inf

from atp_runtime.etcs.limits import Limits
from atp_runtime.etcs.outlook import Ahead, MonitoringType, Outlook
from atp_runtime.etcs.targets import Target, TargetKind
from net.records import values_of


class Status(IntEnum):
    """In the order of severity."""

    NORMAL = 0
    INDICATION = 1
    OVERSPEED = 2
    WARNING = 3
    INTERVENTION = 4


@dataclass(slots=True)
class SpeedMonitoring:
    _early_emergency_release: bool = False
    etcs_monitoring: MonitoringType = MonitoringType.CEILING
    etcs_status: Status = Status.NORMAL
    etcs_traction_cut_off: bool = False
    etcs_sb_for_over_speed: bool = False
    etcs_eb_for_ceiling_speed: bool = False
    etcs_eb_for_target: bool = False
    etcs_eb_for_release_speed: bool = False
    etcs_ceiling_speed_mm_s: int = 0
    etcs_release_speed_mm_s: int = 0
    etcs_ebi_speed_mm_s: int = 0
    etcs_sbi_speed_mm_s: int = 0
    etcs_warning_speed_mm_s: int = 0
    etcs_permitted_speed_mm_s: int = 0
    etcs_indication_speed_mm_s: int | None = None
    etcs_target: TargetKind | None = None
    """The most restrictive target: the one with the lowest permitted speed."""
    etcs_target_distance_mm: int | None = None
    etcs_target_speed_mm_s: int | None = None
    _indicated: Target | None = None

    def step(self, outlook: Outlook, speed_m_s: float, standstill: bool) -> None:
        """Rule: EtcsStatusAndCommands. The most severe limit that is exceeded gives the status and
        the commands, and they hold until the train is back at the permitted speed; the emergency
        brake holds until standstill."""
        lowest = outlook.ceiling
        for ahead in outlook.targets:
            lowest = Limits(*map(min, values_of(lowest), values_of(ahead.speeds)))
        self._change_type(outlook.type)
        self._revoke(speed_m_s <= lowest.permitted, standstill)
        self._command(outlook, lowest, speed_m_s)
        self._show(outlook, lowest)
        self._rate(outlook, lowest, speed_m_s)

    def _change_type(self, monitoring: MonitoringType) -> None:
        if monitoring is not MonitoringType.TARGET:
            self.etcs_traction_cut_off = False
        if (self.etcs_monitoring, monitoring) == (MonitoringType.TARGET, MonitoringType.RELEASE):
            self.etcs_sb_for_over_speed = False
        self.etcs_monitoring = monitoring

    def _revoke(self, permitted: bool, standstill: bool) -> None:
        if permitted:
            self.etcs_status = Status.NORMAL
            self.etcs_traction_cut_off = self.etcs_sb_for_over_speed = False
        if standstill or (permitted and self._early_emergency_release):
            self.etcs_eb_for_ceiling_speed = self.etcs_eb_for_target = False
        if standstill:
            self.etcs_eb_for_release_speed = False

    def _command(self, outlook: Outlook, lowest: Limits, speed_m_s: float) -> None:
        if outlook.type is MonitoringType.TARGET:
            self.etcs_traction_cut_off |= speed_m_s > lowest.warning
        if outlook.type is MonitoringType.RELEASE:
            self.etcs_eb_for_release_speed |= speed_m_s > outlook.release_m_s
        self.etcs_sb_for_over_speed |= speed_m_s > lowest.service
        self.etcs_eb_for_ceiling_speed |= speed_m_s > outlook.ceiling.emergency
        self.etcs_eb_for_target |= speed_m_s > outlook.unreleased_m_s or any(
            speed_m_s > each.speeds.emergency for each in outlook.targets
        )

    def _rate(self, outlook: Outlook, lowest: Limits, speed_m_s: float) -> None:
        braked = (
            self.etcs_sb_for_over_speed
            or self.etcs_eb_for_ceiling_speed
            or self.etcs_eb_for_target
            or self.etcs_eb_for_release_speed
        )
        indicated = self._keeps_indication(outlook, speed_m_s > lowest.indication, speed_m_s)
        if braked:
            status = Status.INTERVENTION
        elif speed_m_s > lowest.warning:
            status = Status.WARNING
        elif speed_m_s > lowest.permitted:
            status = Status.OVERSPEED
        elif indicated or outlook.type is MonitoringType.RELEASE:
            status = Status.INDICATION
        else:
            status = Status.NORMAL
        self.etcs_status = max(self.etcs_status, status)

    def _keeps_indication(self, outlook: Outlook, triggered: bool, speed_m_s: float) -> bool:
        """Once given, it lasts until the target's speed is reached or another target is shown."""
        shown = _most_restrictive(outlook)
        target = None if shown is None else shown.target
        lasts = target is not None and target == self._indicated and speed_m_s > target.speed_m_s
        self._indicated = target if triggered or lasts else None
        return triggered or lasts

    def _show(self, outlook: Outlook, lowest: Limits) -> None:
        released = outlook.type is MonitoringType.RELEASE
        release_m_s = outlook.release_m_s if released else inf
        emergency_m_s = min(lowest.emergency, outlook.unreleased_m_s, release_m_s)
        self.etcs_ceiling_speed_mm_s = _thousandths(outlook.ceiling.permitted)
        self.etcs_release_speed_mm_s = _thousandths(outlook.release_m_s)
        self.etcs_ebi_speed_mm_s = _thousandths(emergency_m_s)
        self.etcs_sbi_speed_mm_s = _thousandths(min(lowest.service, emergency_m_s))
        self.etcs_warning_speed_mm_s = _thousandths(min(lowest.warning, emergency_m_s))
        self.etcs_permitted_speed_mm_s = _thousandths(min(lowest.permitted, emergency_m_s))
        self.etcs_target = self.etcs_target_distance_mm = self.etcs_target_speed_mm_s = None
        indication_m_s = min(lowest.indication, outlook.stopping_m_s)
        self.etcs_indication_speed_mm_s = (
            _thousandths(indication_m_s) if indication_m_s < inf else None
        )
        if (shown := _most_restrictive(outlook)) is not None:
            target, distance_m = shown.target, shown.distance_m
            self.etcs_target = target.kind
            self.etcs_target_distance_mm = _thousandths(distance_m)
            self.etcs_target_speed_mm_s = _thousandths(target.speed_m_s)


def _most_restrictive(outlook: Outlook) -> Ahead | None:
    """Rule: EtcsTargets. The driver is shown the target with the lowest permitted speed."""
    return min(outlook.targets, key=lambda ahead: ahead.speeds.permitted, default=None)


def _thousandths(value: float) -> int:
    """Rounded down, but for the noise of floats."""
    return floor(value * 1000 + 1e-6)
