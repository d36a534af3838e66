"""What ETCS knows before it moves: fixed values, national values and the train's data."""

from typing import Final

from atp_runtime.data.settings.etcs import FaultReaction
from atp_runtime.etcs.steps import Steps
from net.records import Record, values_of

KMH: Final = 1 / 3.6
"""In m/s."""
GRAVITY_M_S2: Final = 9.81
WARNING_S: Final = 2.0
DRIVER_S: Final = 4.0
PRE_INDICATION_S: Final = 7.0
ROTATING_MASS_MIN: Final = 0.02
ROTATING_MASS_MAX: Final = 0.15


class Ramp(Record):
    """A speed that is constant outside two others, and linear between them."""

    least_kmh: float
    most_kmh: float
    from_kmh: float
    to_kmh: float

    def at(self, speed_m_s: float) -> float:
        share = (speed_m_s / KMH - self.from_kmh) / (self.to_kmh - self.from_kmh)
        return (self.least_kmh + min(max(share, 0), 1) * (self.most_kmh - self.least_kmh)) * KMH


EBI_MARGIN: Final = Ramp(7.5, 15, 110, 210)
SBI_MARGIN: Final = Ramp(5.5, 10, 110, 210)
WARNING_MARGIN: Final = Ramp(4, 5, 110, 140)
SPEED_ACCURACY: Final = Ramp(2, 12, 30, 500)
"""Of SUBSET-041."""


class NationalValues(Record):
    """The defaults are the standard's."""

    release_speed_mm_s: int = 11_111
    staff_responsible_speed_mm_s: int = 11_111
    staff_responsible_distance_mm: int | None = None
    on_sight_speed_mm_s: int = 8_333
    roll_away_distance_mm: int = 2_000
    post_trip_distance_mm: int = 200_000
    balise_accuracy_mm: int = 12_000
    override_selection_speed_mm_s: int = 0
    override_speed_mm_s: int = 8_333
    override_distance_mm: int = 200_000
    override_cycles: int = 600
    early_emergency_release: bool = False
    """Q_NVEMRRLS: the emergency brake is revoked like the service brake, before standstill."""
    reduced_adhesion_m_s2: float = 0.7
    contact_reaction: FaultReaction = FaultReaction.TRIP
    """To the end of T_NVCONTACT. Here alone the default is stricter than the standard's."""


class BuildUp(Record):
    """The equivalent build-up times, T_be with its correction factor and T_bs."""

    emergency_s: float
    service_s: float


class TrainData(Record):
    """Rule: EtcsSystemData. The curves rest on the train's data, the national values and the fixed
    values alone, and data with which no train could stop are refused."""

    length_mm: int
    max_speed_mm_s: int
    safe_brake_m_s2: Steps
    """A_brake_safe by speed: the emergency brake with its correction factors."""
    service_brake_m_s2: Steps
    to_stop: BuildUp
    to_slow: BuildUp
    """For a target whose speed is not 0."""
    traction_cut_off_s: float = 0.0
    has_service_brake: bool = False
    has_traction_cut_off: bool = False
    """These two say what ETCS can command."""
    rotating_mass: float | None = None
    antenna_to_front_mm: int = 0
    axle_load_kg: int = 40_000
    """The default is above every category, so that each axle-load limit applies."""

    def checked(self) -> "TrainData":
        """Raises ValueError."""
        if min(self.length_mm, self.max_speed_mm_s) <= 0:
            raise ValueError("a train's length and maximum speed must be above 0")
        if min(*self.safe_brake_m_s2.values, *self.service_brake_m_s2.values) <= 0:
            raise ValueError("a brake's deceleration must be above 0 at every speed")
        if min(*values_of(self.to_stop), *values_of(self.to_slow), self.traction_cut_off_s) < 0:
            raise ValueError("a build-up or cut-off time cannot be negative")
        return self
