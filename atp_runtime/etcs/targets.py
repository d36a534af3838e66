"""The most restrictive speed profile, and the places for which the train must brake."""

from enum import IntEnum

from atp_runtime.etcs.curve import Curve, trace
from atp_runtime.etcs.deceleration import Deceleration
from atp_runtime.etcs.steps import FAR_MM, Steps, Stretch, lowest_under_train
from atp_runtime.etcs.system_data import EBI_MARGIN, TrainData
from atp_runtime.etcs.track import MovementAuthority, Track
from net.records import Record


class TargetKind(IntEnum):
    SPEED_DROP = 1
    LIMIT_OF_AUTHORITY = 2
    END_OF_AUTHORITY = 3
    SUPERVISED_LOCATION = 4


class Target(Record):
    kind: TargetKind
    position_m: float
    speed_m_s: float = 0.0

    @property
    def is_stop(self) -> bool:
        return self.kind >= TargetKind.END_OF_AUTHORITY


def most_restrictive_speeds(train: TrainData, track: Track) -> Steps:
    """Rule: EtcsMRSP. The speed allowed at a place is the lowest of the static, axle-load,
    temporary, signalling and train limits, each held until the tail has cleared it.

    In m/s, by the position of the front.
    """
    limits = [
        Stretch(-FAR_MM, FAR_MM, train.max_speed_mm_s),
        *track.static_speeds,
        *[
            load.limit
            for load in track.axle_load_speeds
            if train.axle_load_kg >= load.from_axle_load_kg
        ],
        *track.temporary_speeds,
        *track.signalling_speeds,
        *track.on_sight,
    ]
    steps = lowest_under_train(limits, train.length_mm, train.max_speed_mm_s)
    edges, speeds_mm_s = steps.edges, steps.values
    return Steps(edges, tuple([speed_mm_s / 1000 for speed_mm_s in speeds_mm_s]))


def targets_of(mrsp: Steps, authority: MovementAuthority) -> list[Target]:
    """Rule: EtcsTargets. The targets are each drop of the speed profile within the authority, and
    the authority's limit or else its end and its supervised location."""
    end_m, supervised_m = authority.end_mm / 1000, authority.supervised_mm / 1000
    targets = [
        Target(TargetKind.SPEED_DROP, edge_m, after_m_s)
        for edge_m, before_m_s, after_m_s in zip(
            mrsp.edges, mrsp.values, mrsp.values[1:], strict=False
        )
        if after_m_s < before_m_s and edge_m <= supervised_m
    ]
    if authority.end_speed_mm_s > 0:
        limit = Target(TargetKind.LIMIT_OF_AUTHORITY, end_m, authority.end_speed_mm_s / 1000)
        return [*targets, limit]
    return [
        *targets,
        Target(TargetKind.END_OF_AUTHORITY, end_m),
        Target(TargetKind.SUPERVISED_LOCATION, supervised_m),
    ]


def curve_to(target: Target, safe: Deceleration, expected: Deceleration, top_m_s: float) -> Curve:
    """The SBD of an EOA, and the EBD of any other target. Raises SlopeBeatsBrakeError."""
    deceleration = expected if target.kind is TargetKind.END_OF_AUTHORITY else safe
    passing_m_s = 0.0 if target.is_stop else target.speed_m_s + EBI_MARGIN.at(target.speed_m_s)
    return trace(deceleration, target.position_m, passing_m_s, (target.speed_m_s, top_m_s))
