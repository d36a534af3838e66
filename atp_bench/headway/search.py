"""Finds the least headway between one that slows a follower and one that does not."""

from collections.abc import Callable
from dataclasses import dataclass
from math import ceil
from typing import Final

from atp_bench.errors import BenchError
from atp_bench.headway.parts import Parts, first_guess_s, parts_of
from atp_bench.headway.trials import Trials
from atp_bench.run.run import Run
from atp_bench.scenario.scenario import Scenario
from atp_runtime.data.vital_data import read_vital_data
from cpu_emul.layout import call_at

FORMAT: Final = 1
_RESOLUTION: Final = 0.03
"""Of the headway, and at least a second."""


@dataclass(frozen=True, slots=True, kw_only=True)
class Headway:
    format: int = FORMAT
    project: str
    headway_s: int
    """A follower has kept this one without being slowed."""
    too_short_s: int
    """And one has been slowed at this one."""
    bottleneck: str
    """The call at which it binds, or the two between which it does."""
    position_m: float
    """Where that follower began to lose time."""
    parts_s: Parts


def least_headway(scenario: Scenario, each_cycle: Callable[[Run], None]) -> Headway:
    """Raises InputError or BenchError."""
    trials = Trials(scenario, each_cycle)
    lone, calls = trials.lone, trials.site.world.calls
    settings = read_vital_data(trials.site.vital_data).settings
    longest_s = ceil(lone.duration_s + max(call.dwell_s for call in calls)) + 30
    short_s, enough_s, onset_s = _bracket(trials, ceil(first_guess_s(lone, settings)), longest_s)
    parts, follower = parts_of(enough_s, onset_s, lone, settings), lone.at(onset_s)
    last, following = (call_at(calls, follower.stops_served + step).name for step in (0, 1))
    if lone.at(onset_s + enough_s).stops_served > follower.stops_served and onset_s:
        bottleneck = following
    else:
        bottleneck = last if follower.speed_m_s == 0 else f"between {last} and {following}"
    return Headway(
        project=trials.site.name,
        headway_s=enough_s,
        too_short_s=short_s,
        bottleneck=bottleneck,
        position_m=round(follower.front_m, 1),
        parts_s=parts,
    )


def _bracket(trials: Trials, guess_s: int, longest_s: int) -> tuple[int, int, float]:
    """Steps away from the guess, ever further, until it has a headway of each kind, then halves."""
    short_s, enough_s, onset_s = 0, None, 0.0
    tried_s, step_s = guess_s, _resolution_s(guess_s)
    while enough_s is None or enough_s - short_s > _resolution_s(enough_s):
        slowed_from_s = trials.slowed_from_s(tried_s)
        if slowed_from_s is None:
            enough_s = tried_s
        elif tried_s >= longest_s:
            raise BenchError(f"a follower is slowed even {tried_s} s behind, after a whole journey")
        else:
            short_s, onset_s = tried_s, slowed_from_s
        if enough_s is None:
            tried_s = min(tried_s + step_s, longest_s)
        else:
            tried_s = max(enough_s - step_s, (short_s + enough_s) // 2)
        step_s *= 2
    return short_s, enough_s, onset_s


def _resolution_s(headway_s: int) -> int:
    return max(int(_RESOLUTION * headway_s), 1)
