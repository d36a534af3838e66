"""A braking curve: exact parabolas, one for each step of gradient, adhesion or brake."""

from bisect import bisect_left
from collections.abc import Iterator
from math import sqrt

from atp_runtime.etcs.deceleration import Deceleration
from atp_runtime.etcs.system_data import KMH
from net.records import Record


class SlopeBeatsBrakeError(ValueError):
    """No curve exists, for the train would gain speed with its brake on."""

    def __init__(self, position_m: float, speed_m_s: float, slope_m_s2: float, brake_m_s2: float):
        super().__init__(
            f"at {position_m:.1f} m and {speed_m_s / KMH:.1f} km/h the slope pulls the train at "
            f"{-slope_m_s2:.3f} m/s2, which its brake of {brake_m_s2:.3f} m/s2 cannot overcome"
        )


class Arc(Record):
    """A parabola, given by its slower end."""

    position_m: float
    speed_m_s: float
    deceleration_m_s2: float


class Reaction(Record):
    """What a train at some speed V does before it is on a curve."""

    delay_s: float = 0.0
    gain_m_s: float = 0.0
    run_on_m: float = 0.0
    """Beyond V times the delay."""


class Curve(Record):
    arcs: tuple[Arc, ...]
    """In running order. The first reaches back without end; the curve stops with the last."""

    def position_at(self, speed_m_s: float) -> float:
        index = bisect_left(self.arcs, -speed_m_s, key=lambda arc: -arc.speed_m_s)
        if index == len(self.arcs):
            return self.arcs[-1].position_m
        arc = self.arcs[index]
        return arc.position_m - (speed_m_s**2 - arc.speed_m_s**2) / (2 * arc.deceleration_m_s2)

    def speed_at(self, position_m: float, reaction: Reaction = Reaction()) -> float:  # noqa: B008
        """The speed from which a train there, after its reaction, is just on the curve.

        It is the root of a quadratic, taken on the arc on which the reaction ends.
        """
        delay_s, gain_m_s, run_on_m = reaction.delay_s, reaction.gain_m_s, reaction.run_on_m
        start_m = position_m + run_on_m - gain_m_s * delay_s
        index = bisect_left(
            self.arcs, start_m, key=lambda arc: arc.position_m - arc.speed_m_s * delay_s
        )
        if index == len(self.arcs):
            return max(self.arcs[-1].speed_m_s - gain_m_s, 0.0)
        arc = self.arcs[index]
        end_m, end_m_s, deceleration_m_s2 = arc.position_m, arc.speed_m_s, arc.deceleration_m_s2
        shed_m_s = deceleration_m_s2 * delay_s
        square = shed_m_s**2 + end_m_s**2 + 2 * deceleration_m_s2 * (end_m - start_m)
        return max(sqrt(max(square, 0.0)) - shed_m_s - gain_m_s, 0.0)


def trace(
    deceleration: Deceleration, position_m: float, speed_m_s: float, speeds_m_s: tuple[float, float]
) -> Curve:
    """Rule: EtcsEBD. A braking curve passes through its target, and everywhere has the deceleration
    of its own position and speed.

    It spans the two `speeds_m_s`, the lower first. Raises SlopeBeatsBrakeError.
    """
    low_m_s, high_m_s = speeds_m_s
    before = _arcs(deceleration, position_m, speed_m_s, max(high_m_s, speed_m_s + KMH), -1)
    beyond = _arcs(deceleration, position_m, speed_m_s, low_m_s, 1)
    return Curve((*reversed(list(before)), *beyond))


def _arcs(
    deceleration: Deceleration, position_m: float, speed_m_s: float, last_m_s: float, sign: int
) -> Iterator[Arc]:
    """Forward (1) or backward (-1). Each turn ends on an edge of a table, which bounds the loop."""
    while (speed_m_s - last_m_s) * sign > 0:
        brake_m_s2, next_m_s = deceleration.brake_m_s2.onward(speed_m_s, -sign)
        adhesion_m_s2, adhesion_end_m = deceleration.adhesion_m_s2.onward(position_m, sign)
        slope_m_s2, slope_end_m = deceleration.gradient_m_s2.onward(position_m, sign)
        brake_m_s2 = min(brake_m_s2, adhesion_m_s2)
        rate_m_s2 = brake_m_s2 + slope_m_s2
        if rate_m_s2 <= 0:
            raise SlopeBeatsBrakeError(position_m, speed_m_s, slope_m_s2, brake_m_s2)
        next_m_s = max(next_m_s * sign, last_m_s * sign) * sign
        next_m = position_m + (speed_m_s**2 - next_m_s**2) / (2 * rate_m_s2)
        edge_m = min(adhesion_end_m * sign, slope_end_m * sign) * sign
        if (next_m - edge_m) * sign > 0:
            next_m = edge_m
            next_m_s = sqrt(max(speed_m_s**2 - 2 * rate_m_s2 * (edge_m - position_m), 0.0))
        yield (
            Arc(next_m, next_m_s, rate_m_s2) if sign > 0 else Arc(position_m, speed_m_s, rate_m_s2)
        )
        position_m, speed_m_s = next_m, next_m_s
