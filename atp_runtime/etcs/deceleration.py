"""What the brakes and the slope do together, at each position and speed."""

from collections.abc import Sequence
from math import inf

from atp_runtime.etcs.steps import FAR_MM, Steps, Stretch, constant, lowest_under_train
from atp_runtime.etcs.system_data import (
    GRAVITY_M_S2,
    ROTATING_MASS_MAX,
    ROTATING_MASS_MIN,
    TrainData,
)
from net.records import Record, replace


class Deceleration(Record):
    brake_m_s2: Steps
    """By speed."""
    adhesion_m_s2: Steps
    """By position: the most that the rail lets the brake give."""
    gradient_m_s2: Steps
    """By position: positive uphill."""


def decelerations(
    train: TrainData, gradients: Sequence[Stretch], slippery: Sequence[Stretch]
) -> tuple[Deceleration, Deceleration]:
    """Rule: EtcsSafeDeceleration. The safe deceleration is the corrected emergency brake, capped on
    slippery rail, plus the worst slope under the train with the worst rotating mass.

    Returns A_safe, and A_expected of the service brake.
    """
    permil = lowest_under_train([*gradients, *_level_around(gradients)], train.length_mm, 0.0)
    slopes = tuple([_slope_m_s2(each, train.rotating_mass) for each in permil.values])
    gradient = Steps(permil.edges, slopes)
    adhesion = lowest_under_train(slippery, train.length_mm, inf)
    return (
        Deceleration(train.safe_brake_m_s2, adhesion, gradient),
        Deceleration(train.service_brake_m_s2, constant(inf), gradient),
    )


def _level_around(gradients: Sequence[Stretch]) -> tuple[Stretch, ...]:
    """Track with no profile is level, also for a train that is only partly on it."""
    if not gradients:
        return ()
    return (
        replace(gradients[0], start_mm=-FAR_MM, end_mm=gradients[0].start_mm, value=0.0),
        Stretch(gradients[-1].end_mm, FAR_MM, 0.0),
    )


def _slope_m_s2(permil: float, rotating_mass: float | None) -> float:
    if rotating_mass is None:
        rotating_mass = ROTATING_MASS_MAX if permil > 0 else ROTATING_MASS_MIN
    return GRAVITY_M_S2 * permil / 1000 / (1 + rotating_mass)
