"""Asks the vital software for the curves of a case."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from dataclasses import dataclass
from math import ceil
from pathlib import Path
from typing import Any, Final

from atp_bench.curves.case import MAX_SPEED_KMH, Case
from atp_bench.curves.idle_keys import notes_on
from atp_bench.curves.vital_data import authority_of, track_of, train_of
from atp_bench.errors import InputError
from atp_bench.schema import validated
from atp_runtime.etcs.curve import SlopeBeatsBrakeError
from atp_runtime.etcs.limits import Approach, Motion
from atp_runtime.etcs.profile import Draft
from atp_runtime.etcs.release_speed import on_board_release_m_s, release_start_m, trip_overrun_m
from atp_runtime.etcs.system_data import KMH, NationalValues
from atp_runtime.etcs.targets import Target, TargetKind
from net.records import values_of

CURVES: Final = ("EBD", "SBD", "EBI", "SBI1", "SBI2", "FLOI", "W", "P", "I")
_STEP_KMH: Final = 5


@dataclass(frozen=True)
class BrakingCurves:
    """Distances are in metres before the target, and negative beyond it."""

    curves_kmh_m: dict[str, list[tuple[float, float]]]
    """For each curve that the target has, a speed in km/h and its distance."""
    at_v_mrsp_m: dict[str, float]
    """Where a train at the line speed meets the pre-indication and each limit."""
    release_speed_kmh: float | None
    start_rsm_m: float | None
    """These two are None for a target that is not an EOA."""
    notes: list[str]
    """On the keys that were given but have no effect in this case."""


def braking_curves(
    case: Mapping[str, Any], speeds_kmh: Iterable[float] | None = None, source: str = "case"
) -> BrakingCurves:
    """The ETCS braking curves of a train and a target, by the code that the CPUs run.

    `case` has the keys that docs/etcs.md lists. The curves are given at `speeds_kmh`, or else every
    5 km/h up to the line speed; speeds below the target's are left out. Raises InputError, naming
    `source`, for a faulty case or a slope that the brake cannot hold.

    >>> train = {"train_type": "gamma", "train_length_m": 120, "t_be_s": 2, "t_bs_s": 2}
    >>> brakes = {"a_brake_emergency_kmh_ms2": 1.0, "a_brake_service_kmh_ms2": 0.8}
    >>> line = {"v_mrsp_kmh": 80, "target": {"kind": "EOA_SvL", "position_m": 1000}}
    >>> braking_curves(train | brakes | line, [72]).curves_kmh_m["EBI"]
    [(72, 240.0)]
    """
    checked = validated(Case, case, Path(source))
    top_kmh = checked.v_mrsp_kmh
    speeds = [*range(0, ceil(top_kmh), _STEP_KMH), top_kmh] if speeds_kmh is None else [*speeds_kmh]
    if not all(0 <= speed <= MAX_SPEED_KMH for speed in speeds):
        raise InputError(f"speeds: each must be from 0 to {MAX_SPEED_KMH} km/h")
    try:
        return _Calculation(checked, max([top_kmh, *speeds])).result(speeds)
    except SlopeBeatsBrakeError as error:
        raise InputError(f"{source}: gradients_m_permil: {error}") from error


class _Calculation:
    def __init__(self, case: Case, top_kmh: float) -> None:
        self._case = case
        self._unread_m_s = case.v_ura_kmh * KMH
        self._national = NationalValues(reduced_adhesion_m_s2=case.a_reduced_adhesion_ms2)
        train = train_of(case)
        self._draft = Draft(train, self._national, track_of(case), authority_of(case))
        reaction_s = max(train.to_stop.emergency_s, train.to_slow.emergency_s)
        gain_m_s = max(case.a_est_ms2, 0) * (reaction_s + train.traction_cut_off_s)
        top_m_s = max(top_kmh, case.target.release_speed_kmh or 0) * KMH
        self._approaches = [
            self._draft.approach(target, top_m_s + self._unread_m_s + gain_m_s)
            for target in _targets(case)
        ]

    def result(self, speeds_kmh: list[float]) -> BrakingCurves:
        case = self._case
        curves: dict[str, list[tuple[float, float]]] = defaultdict(list)
        for speed_kmh in speeds_kmh:
            if speed_kmh >= case.target.speed_kmh:
                for name, distance_m in self._distances_m(speed_kmh).items():
                    curves[name].append((speed_kmh, distance_m))
        pre_indication_m = max(
            self._before_m(each, each.pre_indication_m(case.v_mrsp_kmh * KMH, self._unread_m_s))
            for each in self._approaches
        )
        at_line_speed = self._distances_m(case.v_mrsp_kmh)
        limits = {name: at_line_speed[name] for name in ("I", "P", "W", "FLOI", "EBI")}
        at_v_mrsp_m = {"pre_indication": pre_indication_m, **limits}
        return BrakingCurves(dict(curves), at_v_mrsp_m, *self._release(), notes_on(case))

    def _distances_m(self, speed_kmh: float) -> dict[str, float]:
        """Of two limits of one name, the one met first counts."""
        motion = Motion(speed_kmh * KMH, self._unread_m_s, self._case.a_est_ms2)
        found = sorted(each for one in self._approaches for each in self._named(one, motion))
        furthest = {name: distance_m for distance_m, name in found}
        return {name: furthest[name] for name in CURVES if name in furthest}

    def _named(self, approach: Approach, motion: Motion) -> Iterator[tuple[float, str]]:
        limits, by_service_brake = approach.positions(motion), approach.by_service_brake
        curve_m = self._case.target.position_m - approach.curve.position_at(motion.speed_m_s)
        yield _rounded(curve_m), "SBD" if by_service_brake else "EBD"
        if not by_service_brake:
            yield self._before_m(approach, limits.emergency), "EBI"
        yield self._before_m(approach, limits.service), "SBI1" if by_service_brake else "SBI2"
        for position_m, name in zip(values_of(limits)[1:], ("FLOI", "W", "P", "I"), strict=True):
            yield self._before_m(approach, position_m), name

    def _release(self) -> tuple[float | None, float | None]:
        case, target = self._case, self._case.target
        if not target.is_stop:
            return None, None
        release_kmh = target.release_speed_kmh
        if release_kmh is None:
            accuracy_m = self._national.balise_accuracy_mm / 1000
            window_m = 2 * case.position_inaccuracy_m
            overrun_m = trip_overrun_m(max(target.position_m, 0), accuracy_m, window_m)
            trip_m = target.position_m + case.antenna_to_front_m + overrun_m
            mrsp = self._draft.mrsp
            release_m_s = on_board_release_m_s(self._approaches, trip_m, mrsp, self._unread_m_s)
            release_kmh = round(release_m_s / KMH, 2)
        return release_kmh, max(
            self._before_m(each, release_start_m(each, release_kmh * KMH, self._unread_m_s))
            for each in self._approaches
        )

    def _before_m(self, approach: Approach, position_m: float) -> float:
        """Where the estimated front is when the front that the limit watches is at the position."""
        doubt_m = 0 if approach.by_service_brake else self._case.position_inaccuracy_m
        return _rounded(self._case.target.position_m - position_m + doubt_m)


def _targets(case: Case) -> list[Target]:
    target = case.target
    if not target.is_stop:
        return [Target(TargetKind.LIMIT_OF_AUTHORITY, target.position_m, target.speed_kmh * KMH)]
    return [
        Target(TargetKind.END_OF_AUTHORITY, target.position_m),
        Target(TargetKind.SUPERVISED_LOCATION, target.position_m + target.eoa_to_svl_m),
    ]


def _rounded(distance_m: float) -> float:
    """To the millimetre, away from the target; the noise of floats is dropped first."""
    return ceil(round(distance_m * 1000, 4)) / 1000
