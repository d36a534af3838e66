"""The limits on the train's speed in this cycle, from the ceiling and from each target."""

from enum import IntEnum
from math import inf

from atp_runtime.etcs.limits import Approach, Limits, Motion
from atp_runtime.etcs.positioning import Window
from atp_runtime.etcs.profile import Profile
from atp_runtime.etcs.release_speed import on_board_release_m_s, release_start_m
from atp_runtime.etcs.system_data import (
    EBI_MARGIN,
    SBI_MARGIN,
    SPEED_ACCURACY,
    WARNING_MARGIN,
    NationalValues,
)
from atp_runtime.etcs.targets import Target, TargetKind
from atp_runtime.etcs.track import ReleaseSource
from net.records import Record, values_of


class MonitoringType(IntEnum):
    CEILING = 0
    TARGET = 1
    RELEASE = 2


class Ahead(Record):
    target: Target
    distance_m: float
    speeds: Limits


class Outlook(Record):
    """Speeds are in m/s."""

    ceiling: Limits
    type: MonitoringType = MonitoringType.CEILING
    targets: tuple[Ahead, ...] = ()
    """Those below the ceiling; in release speed monitoring, less the EOA and the SvL."""
    release_m_s: float = 0.0
    above_ebd: bool = False
    unreleased_m_s: float = inf
    """The SvL's own EBI, where the release speed was computed to protect the SvL."""
    stopping_m_s: float = inf
    """The indication for a driver who means to stop by the EOA, and needs no release speed."""


def ceiling_limits(ceiling_m_s: float) -> Limits:
    return Limits(
        ceiling_m_s + EBI_MARGIN.at(ceiling_m_s),
        ceiling_m_s + SBI_MARGIN.at(ceiling_m_s),
        ceiling_m_s + WARNING_MARGIN.at(ceiling_m_s),
        ceiling_m_s,
        inf,
    )


def release_speed_m_s(
    profile: Profile, national: NationalValues, overrun_m: float, under_reading_m_s: float
) -> float:
    """Rule: EtcsReleaseSpeed. The release speed is the trackside's, the national one or computed
    on board; a limit of authority has none."""
    authority = profile.authority
    if authority.end_speed_mm_s > 0:
        return 0.0
    if authority.release_source is ReleaseSource.TRACKSIDE:
        return authority.release_speed_mm_s / 1000
    if authority.release_source is ReleaseSource.NATIONAL:
        return national.release_speed_mm_s / 1000
    trip_m = authority.end_mm / 1000 + overrun_m
    return on_board_release_m_s(profile.approaches[-2:], trip_m, profile.mrsp, under_reading_m_s)


def watched_front_m(approach: Approach, front: Window) -> float:
    return (front.nominal_mm if approach.by_service_brake else front.max_mm) / 1000


def look_ahead(
    profile: Profile, front: Window, motion: Motion, mode_limit_m_s: float, release_m_s: float
) -> Outlook:
    """Rule: EtcsMonitoringType. Ceiling monitoring gives way to target monitoring at the first
    pre-indication, and that to release speed monitoring where SBI falls to the release speed."""
    allowed_m_s = profile.mrsp.lowest_between(front.min_mm / 1000, front.max_mm / 1000)
    ceiling_m_s = min(allowed_m_s, mode_limit_m_s)
    released = release_m_s > 0 and any(
        watched_front_m(stop, front)
        > release_start_m(stop, release_m_s, SPEED_ACCURACY.at(release_m_s))
        for stop in profile.approaches[-2:]
    )
    accuracy_m_s = SPEED_ACCURACY.at(ceiling_m_s)
    targets = []
    announced = above_ebd = False
    stopping_m_s = unreleased_m_s = inf
    for approach in profile.approaches:
        target, front_m = approach.target, watched_front_m(approach, front)
        passed = target.kind is TargetKind.SPEED_DROP and front_m >= target.position_m
        if passed or target.speed_m_s >= ceiling_m_s:
            continue
        speeds = approach.speeds(front_m, motion)
        if target.is_stop and release_m_s > 0:
            stopping_m_s = min(stopping_m_s, speeds.indication)
            # It is computed for a steady train, so one that gains speed still needs the SvL's EBI.
            if profile.authority.release_source is ReleaseSource.ON_BOARD:
                unreleased_m_s = min(unreleased_m_s, speeds.emergency)
            if released:
                continue
            speeds = Limits(*[max(each, release_m_s) for each in values_of(speeds)])
        targets.append(Ahead(target, target.position_m - front_m, speeds))
        announced = announced or motion.speed_m_s > speeds.indication
        announced = announced or front_m > approach.pre_indication_m(ceiling_m_s, accuracy_m_s)
        if motion.speed_m_s > speeds.emergency:
            above_ebd = above_ebd or motion.speed_m_s > approach.curve.speed_at(front_m)
    monitoring = MonitoringType.TARGET if announced else MonitoringType.CEILING
    return Outlook(
        ceiling_limits(ceiling_m_s),
        MonitoringType.RELEASE if released else monitoring,
        tuple(targets),
        release_m_s,
        above_ebd,
        unreleased_m_s,
        stopping_m_s,
    )
