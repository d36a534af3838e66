"""All the curves of one state of the track database, and their making over several cycles."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.etcs.curve import SlopeBeatsBrakeError
from atp_runtime.etcs.deceleration import decelerations
from atp_runtime.etcs.limits import Approach
from atp_runtime.etcs.steps import Steps
from atp_runtime.etcs.system_data import NationalValues, TrainData
from atp_runtime.etcs.targets import Target, curve_to, most_restrictive_speeds, targets_of
from atp_runtime.etcs.track import MovementAuthority, Track
from net.records import Record, replace

CURVES_PER_CYCLE: Final = 12
_HEADROOM_M_S: Final = 10.0
"""Curves reach this far above the speed profile. A faster train is braked by the ceiling."""


class Profile(Record):
    authority: MovementAuthority
    mrsp: Steps
    approaches: tuple[Approach, ...]


class Draft:
    """A profile in the making."""

    def __init__(
        self, train: TrainData, national: NationalValues, track: Track, authority: MovementAuthority
    ) -> None:
        slippery = [replace(each, value=national.reduced_adhesion_m_s2) for each in track.slippery]
        self._train = train
        self._authority = authority
        self._safe, self._expected = decelerations(train, track.gradients, slippery)
        self.mrsp = most_restrictive_speeds(train, track)
        self._targets = targets_of(self.mrsp, authority)
        self._approaches: list[Approach] = []

    def approach(self, target: Target, top_m_s: float | None = None) -> Approach:
        """Raises SlopeBeatsBrakeError."""
        top_m_s = top_m_s or max(self.mrsp.values) + _HEADROOM_M_S
        return Approach(target, curve_to(target, self._safe, self._expected, top_m_s), self._train)

    def advance(self, curves: int) -> Profile | None:
        """Traces that many more. Returns the profile once it is whole."""
        done = len(self._approaches)
        self._approaches += [self.approach(each) for each in self._targets[done : done + curves]]
        if len(self._approaches) < len(self._targets):
            return None
        return Profile(self._authority, self.mrsp, tuple(self._approaches))


@dataclass(slots=True)
class BackgroundCurves:
    _train: TrainData
    _national: NationalValues
    etcs_profiles_made: int = 0
    etcs_slope_beats_brake: bool = False
    _track: Track | None = None
    _draft: Draft | None = None
    _profile: Profile | None = None

    def step(self, track: Track) -> Profile | None:
        """Rule: EtcsBackgroundCurves. Curves are made only when the database has changed, a fixed
        number each cycle, and replace the old ones all at once.

        Work is counted in curves and never in time, so both CPUs change over in the same cycle. A
        draft is finished before the next begins, so that frequent changes cannot starve it.
        """
        if track.authority is None:
            self._track = self._draft = self._profile = None
            self.etcs_slope_beats_brake = False
        elif self._draft is None and track != self._track:
            self._track = track
            self._draft = Draft(self._train, self._national, track, track.authority)
        if self._draft is not None:
            self._work_on(self._draft)
        return self._profile

    def _work_on(self, draft: Draft) -> None:
        try:
            profile = draft.advance(CURVES_PER_CYCLE)
        except SlopeBeatsBrakeError:
            self._draft = self._profile = None
            self.etcs_slope_beats_brake = True
            return
        if profile is not None:
            self._draft, self._profile = None, profile
            self.etcs_slope_beats_brake = False
            self.etcs_profiles_made += 1
