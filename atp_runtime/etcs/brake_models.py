"""A train's brakes from what is known of them: gamma trains, and lambda trains by conversion."""

from enum import Enum, auto
from math import inf
from operator import mul
from typing import Final

from atp_runtime.etcs.steps import Steps, combined, from_table
from atp_runtime.etcs.system_data import KMH, BuildUp

SERVICE_PERCENTAGE_MAX: Final = 135
CONVERTED_LENGTH_MAX_M: Final = 900
_CUBICS: Final = (
    (100, (-6.30e-7, 6.10e-5, 4.72e-3, 0.0663)),
    (120, (2.73e-7, -4.54e-6, 5.14e-3, 0.13)),
    (150, (5.58e-8, -6.76e-6, 5.81e-3, 0.0479)),
    (180, (3.00e-8, -3.85e-6, 5.52e-3, 0.048)),
    (inf, (3.23e-9, 1.66e-6, 5.06e-3, 0.0559)),
)
"""Up to each speed in km/h, the deceleration as a polynomial of the brake percentage."""


class BrakePosition(Enum):
    PASSENGER_IN_P = auto()
    FREIGHT_IN_P = auto()
    FREIGHT_IN_G = auto()


def gamma_safe_brake(emergency: Steps, dry: Steps, wet: Steps, adhesion_weight: float) -> Steps:
    """`dry` and `wet` are Kdry_rst and Kwet_rst by speed; the weight is M_NVAVADH."""
    factor = combined(dry, wet, lambda kdry, kwet: kdry * (kwet + adhesion_weight * (1 - kwet)))
    return combined(emergency, factor, mul)


def lambda_safe_brake(emergency: Steps, speed_factor: Steps, length_factor: float) -> Steps:
    """The factors are Kv_int, by speed, and Kr_int."""
    return combined(emergency, speed_factor, lambda brake, kv: brake * kv * length_factor)


def converted_deceleration(percentage: float) -> Steps:
    from_kmh = 16.85 * percentage**0.428
    rows = [(0.0, 0.0075 * percentage + 0.076)]
    for to_kmh, (cube, square, linear, fixed) in _CUBICS:
        if to_kmh > from_kmh:
            value = ((cube * percentage + square) * percentage + linear) * percentage + fixed
            rows.append((from_kmh * KMH, value))
            from_kmh = to_kmh
    return from_table(rows)


def converted_build_up(position: BrakePosition, length_m: float, *, to_stop: bool) -> BuildUp:
    """Before Kt_int. Raises ValueError for a train that the model does not cover."""
    if length_m > CONVERTED_LENGTH_MAX_M:
        raise ValueError(f"the conversion model covers trains of up to {CONVERTED_LENGTH_MAX_M} m")
    hectometres = length_m / 100
    at_least_four = max(hectometres, 4)
    if position is BrakePosition.FREIGHT_IN_G:
        emergency_s, service_s, slowing = 12 + 0.05 * hectometres**2, 3 + 2.77 * at_least_four, 1.16
    else:
        emergency_s, service_s, slowing = 2.3 + 0.17 * at_least_four**2, 3 + 2.77 * hectometres, 1.2
    if position is BrakePosition.PASSENGER_IN_P:
        service_s = 3 + 1.5 * hectometres + 0.1 * hectometres**2
    factor = 1 if to_stop else slowing
    return BuildUp(emergency_s * factor, service_s * factor)
