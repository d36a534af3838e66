"""Chooses the acceleration that keeps under every limit and ends at the next call."""

from math import sqrt
from typing import Final

from cpu_emul.driving.outlook import Outlook
from cpu_emul.driving.protection import BRAKING_OVER_READ, Protection
from cpu_emul.layout import RollingStock

HOLD_M_S2: Final = -0.6
"""An ordinary brake application. At standstill it keeps the holding brake on."""
_RESPONSE_S: Final = 1.2
"""The time in which an error of speed is to be made good."""
_LAG_S: Final = 0.5
"""From a measurement to the effect of the order that follows from it."""
_SPARE_S: Final = 0.4
"""Enough for a change of master."""
_PLANNED_SHARE: Final = 0.7
"""Of the service brake. The rest is kept for corrections."""
_HALT_M_S: Final = 0.15
_SET_OFF_M_S: Final = 0.5
"""The train halts rather than creep below the first speed, and waits for the second."""
_BRAKING_M_S2: Final = -0.2
_SETTLING_MS: Final = 2500
"""How long after a brake application the ATP may still over-read the speed."""


def regulate_m_s2(target_m_s: float, speed_m_s: float, acceleration_m_s2: float) -> float:
    """The acceleration that brings the train to a speed without overshoot."""
    return (target_m_s - speed_m_s - acceleration_m_s2 * _LAG_S) / _RESPONSE_S


def sight_m(speed_m_s: float, acceleration_m_s2: float, protection: Protection) -> float:
    """How far off a place of stop must be on level track, for it to make no difference."""
    wanted_m_s = max(speed_m_s + acceleration_m_s2 * (_RESPONSE_S + _LAG_S), 0.0)
    return _preview_m(speed_m_s) + protection.stopping_m(wanted_m_s)


def _preview_m(speed_m_s: float) -> float:
    """As far as the train runs while it responds."""
    return speed_m_s * (_RESPONSE_S + _LAG_S + _SPARE_S) * BRAKING_OVER_READ


class Pilot:
    def __init__(self, stock: RollingStock) -> None:
        self._service_m_s2 = stock.service_brake_m_s2
        self._top_speed_m_s = stock.max_speed_kmh / 3.6 - 0.3
        self._settled_ms = 0
        self._halting = False
        self._speed_before_braking_m_s = 0.0
        self.within_limits = False
        """Whether, at the last decision, the ATP had no reason to intervene."""

    def decide_m_s2(
        self, now_ms: int, outlook: Outlook, protection: Protection, acceleration_m_s2: float
    ) -> float:
        speed_m_s = outlook.speed_m_s
        if acceleration_m_s2 < _BRAKING_M_S2:
            self._settled_ms = now_ms + _SETTLING_MS
        settled = now_ms >= self._settled_ms or speed_m_s == 0
        if settled:
            self._speed_before_braking_m_s = speed_m_s

        permitted_m_s = self._permitted_m_s(outlook, protection)
        read_m_s = min(self._speed_before_braking_m_s, BRAKING_OVER_READ * speed_m_s)
        self.within_limits = max(speed_m_s, read_m_s) <= permitted_m_s + 0.1
        running = speed_m_s > 0 and not self._halting
        self._halting = permitted_m_s < (_HALT_M_S if running else _SET_OFF_M_S)
        if self._halting:
            return -self._service_m_s2 if speed_m_s > 1 else HOLD_M_S2
        demand_m_s2 = regulate_m_s2(permitted_m_s, speed_m_s, acceleration_m_s2)
        if not settled and speed_m_s > 1:
            demand_m_s2 = min(demand_m_s2, 0.0)
        if outlook.call_m is not None:
            docking_m_s2 = self._docking_m_s2(outlook, outlook.call_m, acceleration_m_s2)
            demand_m_s2 = min(demand_m_s2, docking_m_s2)
        return max(demand_m_s2, -self._service_m_s2)

    def _permitted_m_s(self, outlook: Outlook, protection: Protection) -> float:
        cruising_m_s = protection.cruising_speed_m_s(outlook.limit_m_s, outlook.descent_m_s2)
        permitted_m_s = min(cruising_m_s, self._top_speed_m_s, outlook.advised_m_s)
        preview_m = _preview_m(outlook.speed_m_s)
        for restriction in outlook.restrictions:
            limit_m_s, descent_m_s2 = restriction.limit_m_s, restriction.descent_m_s2
            entry_m_s = protection.cruising_speed_m_s(limit_m_s, descent_m_s2)
            if self._speed_before_braking_m_s > entry_m_s + 0.1:
                entry_m_s /= BRAKING_OVER_READ
            distance_m = restriction.start_m - preview_m
            curve_m_s = min(
                protection.approach_speed_m_s(limit_m_s, distance_m, descent_m_s2),
                sqrt(entry_m_s**2 + 2 * self._planned_m_s2(descent_m_s2) * max(distance_m, 0)),
            )
            permitted_m_s = min(permitted_m_s, max(curve_m_s, entry_m_s))
        return permitted_m_s

    def _docking_m_s2(self, outlook: Outlook, call_m: float, acceleration_m_s2: float) -> float:
        """Steers the deceleration that would end exactly at the call toward the planned one."""
        planned_m_s2 = self._planned_m_s2(outlook.descent_m_s2)
        speed_m_s = max(outlook.speed_m_s + acceleration_m_s2 * _LAG_S, 0)
        left_m = call_m - (outlook.speed_m_s + speed_m_s) / 2 * _LAG_S
        if left_m < 0.03:
            return -self._service_m_s2 if speed_m_s > 0.3 else -planned_m_s2
        needed_m_s2 = speed_m_s**2 / (2 * left_m)
        if needed_m_s2 > planned_m_s2:
            return planned_m_s2 - 2 * needed_m_s2
        spare_m_s = sqrt(2 * planned_m_s2 * left_m) - speed_m_s
        return min(3 * planned_m_s2 - 4 * needed_m_s2, spare_m_s / _RESPONSE_S)

    def _planned_m_s2(self, descent_m_s2: float) -> float:
        return max(_PLANNED_SHARE * (self._service_m_s2 - descent_m_s2), 0.1)
