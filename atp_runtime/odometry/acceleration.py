"""The wheel's acceleration, negative when it slows in either direction."""

from dataclasses import dataclass, field
from typing import Final

from atp_runtime.arithmetic import div_away_from_zero
from atp_runtime.odometry.motion import UM_PER_MM, CogLength
from net.vocabulary import CYCLES_PER_SECOND

FILTERED_ACCELERATION_NB: Final = 9
"""At a steady speed the count wavers by one cog a cycle. Nine cycles are the fewest that keep this
within the typical 0.3 m/s2 of BrakingStartAcc, and the most that let a sudden slide end within
the typical SlidingTimeout."""
AVERAGE_ACCELERATION_NB: Final = 2 * FILTERED_ACCELERATION_NB
_KEPT_CYCLES: Final = AVERAGE_ACCELERATION_NB + 1


@dataclass(slots=True)
class WheelAcceleration:
    instantaneous_wheel_acceleration_mm_s2: int = 0
    filtered_wheel_acceleration_mm_s2: int = 0
    average_wheel_acceleration_mm_s2: int = 0
    lowest_wheel_acceleration_mm_s2: int = 0
    highest_wheel_acceleration_mm_s2: int = 0
    """These two are the filtered one, but taken from the fastest and from the slowest cycle of its
    window. So traction just before a slide does not hide it, nor braking a slip."""

    _cogs: list[int] = field(default_factory=list)
    """Of each cycle, the latest first."""

    def step(self, cogs: int, cog: CogLength, measurable: bool) -> None:
        """Rule: WheelAcceleration. The change in the wheel's speed over one cycle is averaged over
        a short window and a long one, and counts as nil unless both cycles were measurable.

        Speeds are kept in cogs, so that a new calibration does not look like an acceleration.
        """
        history, latest = self._cogs, abs(cogs)
        if not measurable:
            history.clear()
            self.instantaneous_wheel_acceleration_mm_s2 = 0
            self.filtered_wheel_acceleration_mm_s2 = self.average_wheel_acceleration_mm_s2 = 0
            self.lowest_wheel_acceleration_mm_s2 = self.highest_wheel_acceleration_mm_s2 = 0
            return
        history[:] = [latest, *history[:-1]] if history else [latest] * _KEPT_CYCLES
        window = history[: FILTERED_ACCELERATION_NB + 1]
        cog_um_s2 = (cog.min_um + cog.max_um) * CYCLES_PER_SECOND**2 // 2

        self.instantaneous_wheel_acceleration_mm_s2 = _mean(latest - window[1], cog_um_s2, 1)
        self.filtered_wheel_acceleration_mm_s2 = _mean(latest - window[-1], cog_um_s2)
        self.average_wheel_acceleration_mm_s2 = _mean(
            latest - history[-1], cog_um_s2, AVERAGE_ACCELERATION_NB
        )
        self.lowest_wheel_acceleration_mm_s2 = _mean(latest - max(window), cog_um_s2)
        self.highest_wheel_acceleration_mm_s2 = _mean(latest - min(window), cog_um_s2)


def _mean(gained_cogs: int, cog_um_s2: int, cycles: int = FILTERED_ACCELERATION_NB) -> int:
    return div_away_from_zero(gained_cogs * cog_um_s2, cycles * UM_PER_MM)
