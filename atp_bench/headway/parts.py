"""What a headway is made of, and a first guess at it from the lone journey."""

from dataclasses import dataclass
from typing import Final

from atp_bench.headway.lone_journey import LoneJourney
from atp_runtime.data.settings.atp_setting import AtpSetting
from cpu_emul.ccnv.ato import protection_of
from cpu_emul.driving.pilot import sight_m
from cpu_emul.zc.area import SPACING_MM
from net.vocabulary import CYCLE_MS, CYCLES_PER_SECOND, GROUND_TICK_MS

_GUESS_EVERY_S: Final = 0.5


@dataclass(frozen=True, slots=True)
class Parts:
    """In seconds. They add up to the headway."""

    braking: float
    """The follower's run from where it would first have to heed the train ahead."""
    dwell: float
    clearing: float
    """The run of the train ahead until it has made room, and a route behind it is set."""
    location_error: float
    message_delay: float


def message_delay_s(settings: AtpSetting) -> float:
    """A tail waits for its train's report, the ZC for the follower's, and each for a tick."""
    period_ms = settings.outputs.location_report_period_cycles * CYCLE_MS
    return (2 * period_ms + GROUND_TICK_MS + 2 * CYCLE_MS) / 1000


def parts_of(headway_s: float, onset_s: float, lone: LoneJourney, settings: AtpSetting) -> Parts:
    """When the follower is where the lone train was at `onset_s`, the other is a headway on."""
    delay_s = message_delay_s(settings)
    clear_s = min(onset_s + headway_s - delay_s, lone.duration_s)
    follower, leader = lone.at(onset_s), lone.at(clear_s)
    doubt_m = follower.doubt_ahead_m + leader.doubt_behind_m
    exact_s = lone.time_s_at(leader.run_m - doubt_m)
    error_s = clear_s - exact_s - len(lone.standing_s(exact_s, clear_s)) / CYCLES_PER_SECOND
    stands_s = lone.standing_s(onset_s, onset_s + headway_s - delay_s)
    tail_m = leader.run_m - doubt_m - (settings.train.length_mm + SPACING_MM) / 1000
    braking_s = max((stands_s[0] if stands_s else lone.time_s_at(tail_m)) - onset_s, 0.0)
    dwell_s = len(stands_s) / CYCLES_PER_SECOND
    known = [round(each, 1) for each in (braking_s, dwell_s, max(error_s, 0.0), delay_s)]
    return Parts(known[0], known[1], round(headway_s - sum(known), 1), known[2], known[3])


def first_guess_s(lone: LoneJourney, settings: AtpSetting) -> float:
    """The longest that the lone train takes to clear all that it had to see free, on the level."""
    protection = protection_of(settings, calibrated=True)
    behind_m = (settings.train.length_mm + SPACING_MM) / 1000
    longest_s = 0.0
    for step in range(round(lone.duration_s / _GUESS_EVERY_S)):
        time_s = step * _GUESS_EVERY_S
        now, then = lone.at(time_s), lone.at(time_s + _GUESS_EVERY_S)
        gain_m_s2 = (then.speed_m_s - now.speed_m_s) / _GUESS_EVERY_S
        clear_m = now.run_m + now.doubt_ahead_m + sight_m(now.speed_m_s, gain_m_s2, protection)
        clear_m += behind_m + lone.at(lone.time_s_at(clear_m + behind_m)).doubt_behind_m
        longest_s = max(longest_s, lone.time_s_at(clear_m) - time_s)
    return longest_s + message_delay_s(settings)
