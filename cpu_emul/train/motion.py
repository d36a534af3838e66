"""Traction, brakes and gravity. Forces are given as accelerations, positive toward END_1."""

from math import copysign, exp
from typing import Final

from cpu_emul.layout import RollingStock
from net.records import Record
from net.vocabulary import End

GRAVITY_M_S2: Final = 9.81
DRY_ADHESION: Final = 0.3
_EFFORT_LAG_S: Final = 0.35
_ROLLING_BACK_M_S2: Final = 0.15


class Controls(Record):
    """What acts on traction and brakes."""

    toward: End
    demand_m_s2: float
    """The traction control makes up for slope and resistance, as far as it can."""
    traction_allowed: bool
    parking_brake: bool
    emergency_wire_open: bool
    rolling_back: bool = False
    """All brakes but the emergency brake let go of the standing train, and it drifts backward."""


class Motion:
    def __init__(self, stock: RollingStock) -> None:
        self._stock = stock
        self._inertia_kg = stock.mass_kg * (1 + stock.rotating_mass_share)
        self._effort_m_s2 = 0.0
        """Traction if positive, else the service brake."""
        self._emergency_s = stock.traction_cutoff_s + stock.brake_build_up_s
        self.velocity_m_s = 0.0
        self.acceleration_m_s2 = 0.0
        self.emergency_brake = True
        self.brake_share = 1.0
        self.adhesion = DRY_ADHESION

    def step(self, span_s: float, controls: Controls, slope: float) -> float:
        """Returns the distance run."""
        self._latch_emergency_brake(span_s, controls.emergency_wire_open)
        sign = controls.toward.sign
        gravity_m_s2 = -GRAVITY_M_S2 * slope * self._stock.mass_kg / self._inertia_kg
        resistance_m_s2 = self._resistance_m_s2()
        self._follow_demand(span_s, controls, resistance_m_s2 - sign * gravity_m_s2)

        grip_m_s2 = self.adhesion * GRAVITY_M_S2
        drive_m_s2 = gravity_m_s2 + sign * min(max(self._effort_m_s2, 0.0), grip_m_s2)
        brake_m_s2 = max(-self._effort_m_s2, self._emergency_m_s2(span_s), 0.0) * self.brake_share
        retard_m_s2 = min(brake_m_s2, grip_m_s2) + resistance_m_s2
        forward_m_s = self.velocity_m_s * sign
        if controls.rolling_back and forward_m_s <= 0 and not self.emergency_brake:
            return self._integrate(span_s, -sign * _ROLLING_BACK_M_S2)
        if self.velocity_m_s != 0:
            return self._integrate(span_s, drive_m_s2 - copysign(retard_m_s2, self.velocity_m_s))
        # The holding brake lets go only once the train pulls the right way.
        pull_m_s2 = max(drive_m_s2 * sign - retard_m_s2, 0.0)
        return self._integrate(span_s, sign * pull_m_s2 if self._may_start(controls) else 0.0)

    def stop_dead(self) -> None:
        self.velocity_m_s = self.acceleration_m_s2 = 0.0

    def _latch_emergency_brake(self, span_s: float, wire_open: bool) -> None:
        if self.emergency_brake:
            self._emergency_s += span_s
            self.emergency_brake = wire_open or self.velocity_m_s != 0
        elif wire_open:
            self._emergency_s = span_s
            self.emergency_brake = True

    def _emergency_m_s2(self, span_s: float) -> float:
        stock = self._stock
        building_s = self._emergency_s - span_s / 2 - stock.traction_cutoff_s
        if not self.emergency_brake or building_s <= 0:
            return 0.0
        return stock.emergency_brake_m_s2 * building_s / max(building_s, stock.brake_build_up_s)

    def _follow_demand(self, span_s: float, controls: Controls, drag_m_s2: float) -> None:
        if self.emergency_brake:
            # The effort stays as it was until the cut-off: the worst that the ATP allows for.
            cut_off = self._emergency_s > self._stock.traction_cutoff_s or self.velocity_m_s == 0
            most_m_s2 = 0.0 if cut_off else self._traction_m_s2()
            self._effort_m_s2 = min(self._effort_m_s2, most_m_s2)
            return
        service_m_s2 = self._stock.service_brake_m_s2
        against = self.velocity_m_s * controls.toward.sign < 0
        if controls.parking_brake or controls.rolling_back or against:
            wanted_m_s2 = -service_m_s2
        else:
            wanted_m_s2 = max(controls.demand_m_s2 + drag_m_s2, -service_m_s2)
        most_m_s2 = self._traction_m_s2() if controls.traction_allowed else 0.0
        gap_m_s2 = min(wanted_m_s2, most_m_s2) - self._effort_m_s2
        lagged_m_s2 = self._effort_m_s2 + gap_m_s2 * (1 - exp(-span_s / _EFFORT_LAG_S))
        self._effort_m_s2 = min(lagged_m_s2, most_m_s2)

    def _may_start(self, controls: Controls) -> bool:
        braked = self.emergency_brake or controls.parking_brake
        return controls.demand_m_s2 > 0 and controls.traction_allowed and not braked

    def _traction_m_s2(self) -> float:
        stock, speed_m_s = self._stock, abs(self.velocity_m_s)
        if speed_m_s * 3.6 >= stock.max_speed_kmh:
            return 0.0
        return min(stock.max_traction_n, stock.max_power_w / max(speed_m_s, 0.1)) / self._inertia_kg

    def _resistance_m_s2(self) -> float:
        constant, linear, square = self._stock.resistance
        speed_m_s = abs(self.velocity_m_s)
        return (constant + linear * speed_m_s + square * speed_m_s**2) / self._inertia_kg

    def _integrate(self, span_s: float, acceleration_m_s2: float) -> float:
        before_m_s = self.velocity_m_s
        after_m_s = before_m_s + acceleration_m_s2 * span_s
        if before_m_s * after_m_s < 0:
            self.stop_dead()
            return -(before_m_s**2) / (2 * acceleration_m_s2)
        self.velocity_m_s, self.acceleration_m_s2 = after_m_s, acceleration_m_s2
        return (before_m_s + after_m_s) / 2 * span_s
