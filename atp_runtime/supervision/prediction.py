"""The worst that the train can do before an emergency brake bites.

An energy is a squared speed, in mm²/s²: it has no mass and no factor of a half.
"""

from dataclasses import dataclass
from typing import Final

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.supervision import SupervisionSettings, TractionStep
from atp_runtime.odometry.result import Kinematics
from net.vocabulary import CYCLE_MS, CYCLES_PER_SECOND

GRAVITY_MM_S2: Final = 9810


@dataclass(slots=True, init=False)
class Prediction:
    """Distances are from the maximum front. All is 0 while energy is not supervised."""

    x1_traction_cutoff_mm: int
    v1_traction_cutoff_mm_s: int
    x2_eb_applied_mm: int
    v2_eb_applied_mm_s: int
    train_energy_mm2_s2: int
    _settings: SupervisionSettings
    _traction_fastest_first: list[TractionStep]

    def __init__(self, settings: SupervisionSettings) -> None:
        self._settings = settings
        self._traction_fastest_first = sorted(settings.traction_max_acc, reverse=True)
        self.clear()

    def clear(self) -> None:
        self.x1_traction_cutoff_mm = self.v1_traction_cutoff_mm_s = 0
        self.x2_eb_applied_mm = self.v2_eb_applied_mm_s = 0
        self.train_energy_mm2_s2 = 0

    def step(self, kinematics: Kinematics, descent_mm_s2: int) -> None:
        self._run_to_traction_cutoff(kinematics, descent_mm_s2)
        self._coast_to_brake(descent_mm_s2)
        self._find_energy()

    def _run_to_traction_cutoff(self, kinematics: Kinematics, descent_mm_s2: int) -> None:
        """Rule: TractionCutoffPoint. Until traction is cut, the train is taken to be at full
        power on the steepest descent.

        A measured speed is the last cycle's mean, to within a cog, so the speed now may be higher
        by a cog and by half a cycle's gain. And a train that passes this cycle's check runs a
        whole cycle more before the next one can order the brake.
        """
        cog_mm_s = kinematics.cog_length_max_mm * CYCLES_PER_SECOND
        traction_mm_s2 = self._traction_mm_s2(kinematics.train_min_speed_mm_s - cog_mm_s)
        acceleration_mm_s2 = traction_mm_s2 + descent_mm_s2
        half_cycle_gain_mm_s = ceil_div(acceleration_mm_s2, 2 * CYCLES_PER_SECOND)
        self.x1_traction_cutoff_mm, self.v1_traction_cutoff_mm_s = _accelerate(
            kinematics.train_max_speed_mm_s + cog_mm_s + half_cycle_gain_mm_s,
            acceleration_mm_s2,
            CYCLE_MS + self._settings.eb_traction_cutoff_latency_ms,
        )

    def _coast_to_brake(self, descent_mm_s2: int) -> None:
        """Rule: EBappliedPoint. From the cut of traction until the brake bites, the train coasts
        on the steepest descent."""
        coasted_mm, self.v2_eb_applied_mm_s = _accelerate(
            self.v1_traction_cutoff_mm_s,
            descent_mm_s2,
            self._settings.eb_traction_to_braking_latency_ms,
        )
        self.x2_eb_applied_mm = self.x1_traction_cutoff_mm + coasted_mm

    def _find_energy(self) -> None:
        """Rule: TrainEnergy. The energy to shed is that of the speed at which the brake bites,
        plus that of the height by which the map may be wrong."""
        altitude_error_energy = 2 * GRAVITY_MM_S2 * self._settings.mp_auth_altitude_max_error_mm
        self.train_energy_mm2_s2 = self.v2_eb_applied_mm_s**2 + altitude_error_energy

    def _traction_mm_s2(self, lowest_speed_mm_s: int) -> int:
        """The most that traction gives at this speed or above, as a table need not fall."""
        greatest_mm_s2 = 0
        for step in self._traction_fastest_first:
            greatest_mm_s2 = max(greatest_mm_s2, step.acceleration_mm_s2)
            if step.from_speed_mm_s <= lowest_speed_mm_s:
                break
        return greatest_mm_s2


def _accelerate(speed_mm_s: int, acceleration_mm_s2: int, duration_ms: int) -> tuple[int, int]:
    """The distance run and the speed reached, both rounded up."""
    final_mm_s = speed_mm_s + ceil_div(acceleration_mm_s2 * duration_ms, 1000)
    return ceil_div((speed_mm_s + final_mm_s) * duration_ms, 2000), final_mm_s
