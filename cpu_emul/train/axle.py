"""The axle that carries an odometer, and the ways in which it can fail to follow the rail.

A slide is measured as the requirements measure it: by how much further the train runs than its
wheel rolls. So a slide of 15 % is the typical SlidingCoefficient of 115 %.
"""

from typing import Final

from cpu_emul.train.commands import AxleFault

CONTROLLED_SLIDE: Final = 0.15
_BREAKAWAY_M_S: Final = 2.75
"""Slide protection holds a wheel to that share unless it breaks away by this much at once."""
_BRAKING_M_S2: Final = -0.35
_PULLING_M_S2: Final = 0.1
_GENTLE_SLIDE_M_S2: Final = 0.8
_LOCKS_FROM_M_S: Final = 1.0


class Axle:
    def __init__(self, circumference_m: float) -> None:
        self._circumference_m = circumference_m
        self._slide_share = 0.0
        self._locked_in_motion = False
        self.faults = dict.fromkeys(AxleFault, 0.0)
        self.turns = 0.0

    def roll(self, span_s: float, distance_m: float, gain_m_s2: float) -> None:
        """`gain_m_s2` is the train's gain of speed, whichever way it runs."""
        faults, speed_m_s = self.faults, abs(distance_m) / span_s
        has_run = self._locked_in_motion or speed_m_s >= _LOCKS_FROM_M_S
        self._locked_in_motion = has_run and faults[AxleFault.LOCK_IN_MOTION] > 0
        if faults[AxleFault.LOCK] or self._locked_in_motion:
            return
        braking = gain_m_s2 < _BRAKING_M_S2
        self._slide_share = self._slide(span_s, speed_m_s) if braking else 0.0
        slip_share = faults[AxleFault.SLIP] if gain_m_s2 > _PULLING_M_S2 else 0.0
        rim_m = distance_m * (1 + slip_share) / (1 + self._slide_share)
        self.turns += rim_m / (self._circumference_m * (1 - faults[AxleFault.WEAR]))

    def stand(self) -> None:
        self._locked_in_motion = False

    def _slide(self, span_s: float, speed_m_s: float) -> float:
        if gentle := self.faults[AxleFault.GENTLE_SLIDE]:
            return min(gentle, self._slide_share + _GENTLE_SLIDE_M_S2 * span_s / max(speed_m_s, 1))
        share = self.faults[AxleFault.SLIDE]
        drop_m_s = speed_m_s / (1 + self._slide_share) - speed_m_s / (1 + share)
        if self._slide_share == share or drop_m_s >= _BREAKAWAY_M_S:
            return share
        return min(share, CONTROLLED_SLIDE)
