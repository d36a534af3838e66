"""The speed at which a train may close up to its end of authority."""

from collections.abc import Iterable
from typing import Final

from atp_runtime.etcs.limits import Approach, Motion
from atp_runtime.etcs.steps import Steps
from atp_runtime.etcs.system_data import KMH, SPEED_ACCURACY

_ODOMETER_ERROR_M: Final = 10.0
_ODOMETER_ERROR_SHARE: Final = 0.1


def trip_overrun_m(from_balise_m: float, balise_accuracy_m: float, window_m: float) -> float:
    """How far past an EOA, that far from the last balise, the front may be when it is tripped."""
    odometer_m = _ODOMETER_ERROR_M + _ODOMETER_ERROR_SHARE * from_balise_m
    return max(2 * balise_accuracy_m + odometer_m, window_m)


def release_start_m(stop: Approach, release_m_s: float, under_reading_m_s: float) -> float:
    return stop.positions(Motion(release_m_s, under_reading_m_s)).service


def on_board_release_m_s(
    stops: Iterable[Approach], trip_m: float, mrsp: Steps, under_reading_m_s: float
) -> float:
    """Rule: EtcsReleaseSpeed. A release speed computed on board is the highest, in whole km/h and
    within the speed profile, from which a tripped train stops by the supervised location.

    `stops` are the approaches to the EOA and to the SvL.
    """
    end, supervised = stops
    release_m_s = 0.0
    for speed_kmh in range(1, int(mrsp.at(trip_m) / KMH + 0.01) + 1):
        speed_m_s = speed_kmh * KMH
        true_m_s = speed_m_s + max(SPEED_ACCURACY.at(speed_m_s), under_reading_m_s)
        if true_m_s > supervised.curve.speed_at(trip_m + true_m_s * supervised.emergency_delay_s):
            break
        release_m_s = speed_m_s
    accuracy_m_s = SPEED_ACCURACY.at(release_m_s)
    start_m = min(release_start_m(stop, release_m_s, accuracy_m_s) for stop in (end, supervised))
    return min(release_m_s, mrsp.lowest_between(start_m, trip_m))
