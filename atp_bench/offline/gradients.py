"""Compensated gradients: what the slope can do to a whole train, for each place of its front."""

import heapq
import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import Final, NamedTuple

from atp_bench.offline.network import LineBlock, Network, Position, ahead
from atp_bench.offline.problems import Problems, metres
from atp_bench.offline.track_source import Step, TrackSource
from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.track_objects import Descent
from net.records import replace
from net.vocabulary import Direction

GRAVITY_MM_S2: Final = 9810
_GREATEST_USUAL_ROTATING_MASS: Final = 0.15


class Piece(NamedTuple):
    """A value that holds between two abscissae, or between two distances along a way."""

    low_mm: int
    high_mm: int
    value: float


Profile = dict[LineBlock, list[Piece]]


def _pieces(track: TrackSource, steps: Sequence[Step], values: list[float]) -> list[Piece]:
    edges = pairwise([*(step.low_mm for step in steps), track.high_mm])
    return [Piece(low, high, value) for (low, high), value in zip(edges, values, strict=True)]


def _spread(network: Network, track: TrackSource, pieces: list[Piece], profile: Profile) -> None:
    for piece in pieces:
        for block, low_mm, high_mm in network.pieces(track, piece.low_mm, piece.high_mm):
            profile[block].append(Piece(low_mm, high_mm, piece.value))


class Profiles:
    """The slopes, the limits in m/s and the stretches of reduced grip, cut up by block."""

    def __init__(self, network: Network) -> None:
        self.slopes: Profile = defaultdict(list)
        self.limits: Profile = defaultdict(list)
        self.reduced_grip: Profile = defaultdict(list)
        for track in network.tracks.values():
            slopes = _pieces(track, track.gradients, [each.slope for each in track.gradients])
            limits = _pieces(track, track.limits, [each.speed for each in track.limits])
            slippery = [Piece(each.low_mm, each.high_mm, 1) for each in track.reduced_grip]
            _spread(network, track, slopes or [Piece(track.low_mm, track.high_mm, 0)], self.slopes)
            _spread(network, track, limits, self.limits)
            _spread(network, track, slippery, self.reduced_grip)


class Compensation:
    def __init__(self, profiles: Profiles, settings: AtpSetting, rotating_mass: float) -> None:
        self._profiles = profiles
        self._train_mm = settings.train.length_mm
        self._uncertainty_mm = settings.localization.location_max_uncertainty_confirmed_mm
        self._reaction_mm = _longest_reaction_mm(settings)
        self._uphill_inertia = 1 + max(rotating_mass, _GREATEST_USUAL_ROTATING_MASS)

    def descents(self, block: LineBlock, direction: Direction) -> tuple[Descent, ...]:
        entry = block.entry(direction)
        slopes = [
            piece._replace(value=self._acceleration_mm_s2(piece.value))
            for piece in self._felt(self._profiles.slopes, entry)
        ]
        slippery = [
            each._replace(value=1) for each in self._felt(self._profiles.reduced_grip, entry)
        ]
        inner = {edge for piece in slopes + slippery for edge in (piece.low_mm, piece.high_mm)}
        edges = sorted({0, block.length_mm} | {at for at in inner if 0 < at < block.length_mm})
        states = zip(_greatest(slopes, edges), _greatest(slippery, edges), strict=True)
        runs: list[Descent] = []
        for (near_mm, far_mm), (acceleration, grip) in zip(pairwise(edges), states, strict=True):
            run = Descent(near_mm, far_mm, int(acceleration), bool(grip))
            if runs and replace(runs[-1], low_mm=near_mm, high_mm=far_mm) == run:
                run = replace(run, low_mm=runs.pop().low_mm)
            runs.append(run)
        if direction is Direction.UP:
            return tuple(runs)
        length_mm = block.length_mm
        return tuple(
            replace(run, low_mm=length_mm - run.high_mm, high_mm=length_mm - run.low_mm)
            for run in runs
        )

    def worst_descent_mm_s2(self, block: LineBlock, direction: Direction) -> int:
        entry, slopes = block.entry(direction), self._profiles.slopes
        behind = _met(slopes, entry.reversed(), self._train_mm + self._uncertainty_mm)
        onward = _met(slopes, entry, block.length_mm + self._reaction_mm)
        rises = [0, *(piece.value for piece in onward), *(-piece.value for piece in behind)]
        return self._acceleration_mm_s2(min(rises))

    def _felt(self, profile: Profile, entry: Position) -> list[Piece]:
        """For how far beyond `entry` the front runs with each piece somewhere under the train."""
        behind = _met(profile, entry.reversed(), self._train_mm)
        within = _met(profile, entry, entry.room_mm)
        return [Piece(0, self._train_mm - piece.low_mm, -piece.value) for piece in behind] + [
            piece._replace(high_mm=piece.high_mm + self._train_mm) for piece in within
        ]

    def _acceleration_mm_s2(self, rise: float) -> int:
        """Rotating masses soften a slope, so they are counted only where the slope helps."""
        inertia = self._uphill_inertia if rise > 0 else 1
        return math.ceil(round(-rise * GRAVITY_MM_S2 / inertia, 6))


def _met(profile: Profile, edge: Position, limit_mm: int) -> Iterator[Piece]:
    """The pieces that start within the limit of a block's edge, through every branch.

    Each is given by its distances, and its value is signed by the direction of travel there.
    """
    for distance_mm, position in ahead(edge, limit_mm):
        if position.room_mm == 0:
            continue
        for piece in profile.get(position.block, ()):
            near_mm, far_mm = sorted(
                distance_mm + position.distance_to(position.block.low_mm + abscissa_mm)
                for abscissa_mm in (piece.low_mm, piece.high_mm)
            )
            if near_mm < limit_mm:
                yield Piece(near_mm, far_mm, piece.value * position.direction)


def _greatest(pieces: list[Piece], edges: list[int]) -> Iterator[float]:
    """Between each two edges, the greatest value of the pieces that hold there, or 0 if none."""
    waiting = sorted(pieces, reverse=True)
    holding: list[tuple[float, int]] = []
    for edge_mm in edges[:-1]:
        while waiting and waiting[-1].low_mm <= edge_mm:
            piece = waiting.pop()
            heapq.heappush(holding, (-piece.value, piece.high_mm))
        while holding and holding[0][1] <= edge_mm:
            heapq.heappop(holding)
        yield -holding[0][0] if holding else 0


def _longest_reaction_mm(settings: AtpSetting) -> int:
    """More than a train can run before its brake bites, on any slope that a project may have."""
    limits = settings.supervision
    time_ms = limits.eb_traction_cutoff_latency_ms + limits.eb_traction_to_braking_latency_ms
    traction_mm_s2 = max((step.acceleration_mm_s2 for step in limits.traction_max_acc), default=0)
    gain_mm_s = ceil_div((traction_mm_s2 + limits.eb_guaranteed_normal_grip_mm_s2) * time_ms, 1000)
    return ceil_div((limits.mp_auth_limit_speed_mm_s + gain_mm_s) * time_ms, 1000)


def check_brake_holds(
    block: LineBlock, descents: Sequence[Descent], settings: AtpSetting, problems: Problems
) -> None:
    limits = settings.supervision
    for descent in descents:
        brake_mm_s2 = limits.eb_guaranteed_normal_grip_mm_s2
        if descent.reduced_grip:
            brake_mm_s2 = limits.eb_guaranteed_reduced_grip_mm_s2
        if descent.acceleration_mm_s2 >= brake_mm_s2:
            problems.add(
                f"{block.track.place}: gradients",
                f"with its front between {metres(block.low_mm + descent.low_mm)} and "
                f"{metres(block.low_mm + descent.high_mm)}, the slope pulls a train at "
                f"{descent.acceleration_mm_s2 / 1000} m/s2, which the guaranteed emergency brake "
                f"of {brake_mm_s2 / 1000} m/s2 cannot overcome",
            )
