"""How fast a train can go without the ATP intervening, as those who drive it reckon."""

from math import sqrt
from typing import Final

from net.records import Record

BRAKING_OVER_READ: Final = 1.15
"""While the train brakes, the ATP allows for a slide by this factor."""
_LEAST_BRAKE_M_S2: Final = 0.05


class Protection(Record):
    """What the ATP assumes: full traction, then coasting, then the guaranteed brake."""

    traction_s: float
    coasting_s: float
    traction_m_s2: tuple[tuple[float, float], ...]
    """From each speed upward, the acceleration."""
    brake_m_s2: float
    over_read: float
    """The ATP's maximum speed over the true one, from its doubt about the wheel's size."""
    margin_m_s: float = 1.0
    """A cog a cycle by which that speed flickers, what the ATP adds to it (a cog a cycle and a
    cycle's gain), and a third of a metre a second for the regulation."""

    def cruising_speed_m_s(self, limit_m_s: float, descent_m_s2: float) -> float:
        """The steady speed to keep under a limit."""
        # The ATP looks traction up by its minimum speed, which is well under the limit.
        gain_m_s, _ = self._run_on(0.8 * limit_m_s - 1, descent_m_s2)
        return self._true_speed_m_s(limit_m_s - gain_m_s)

    def approach_speed_m_s(self, limit_m_s: float, distance_m: float, descent_m_s2: float) -> float:
        """The speed, while braking, at that distance before a limit.

        It solves (v + gain)^2 = limit^2 + 2 brake (distance - v delay - run on) for v.
        """
        gain_m_s, run_on_m = self._run_on(0, descent_m_s2)
        brake_m_s2 = max(self.brake_m_s2 - descent_m_s2, _LEAST_BRAKE_M_S2)
        half_m_s = gain_m_s + brake_m_s2 * (self.traction_s + self.coasting_s)
        square = half_m_s**2 - gain_m_s**2 + limit_m_s**2 + 2 * brake_m_s2 * (distance_m - run_on_m)
        return self._true_speed_m_s(sqrt(max(square, 0)) - half_m_s) / BRAKING_OVER_READ

    def stopping_m(self, speed_m_s: float) -> float:
        """The distance before a stop on level track at which `approach_speed_m_s` is that speed."""
        gain_m_s, run_on_m = self._run_on(0, 0.0)
        read_m_s = speed_m_s * BRAKING_OVER_READ * self.over_read + self.margin_m_s
        idle_m = read_m_s * (self.traction_s + self.coasting_s) + run_on_m
        return idle_m + (read_m_s + gain_m_s) ** 2 / (2 * self.brake_m_s2)

    def _run_on(self, speed_m_s: float, descent_m_s2: float) -> tuple[float, float]:
        """The speed and the distance that the train gains before its brake bites."""
        traction_m_s2 = self.traction_m_s2[0][1]
        for from_m_s, acceleration_m_s2 in self.traction_m_s2:
            if from_m_s > speed_m_s:
                break
            traction_m_s2 = acceleration_m_s2
        powered_m_s = (traction_m_s2 + descent_m_s2) * self.traction_s
        coasted_m_s = descent_m_s2 * self.coasting_s
        run_on_m = powered_m_s * (self.traction_s / 2 + self.coasting_s)
        return powered_m_s + coasted_m_s, run_on_m + coasted_m_s * self.coasting_s / 2

    def _true_speed_m_s(self, read_m_s: float) -> float:
        return max(read_m_s - self.margin_m_s, 0) / self.over_read
