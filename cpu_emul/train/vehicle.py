"""The rolling stock as a whole: what its wires, its driver and its defects make it do."""

from typing import Final

from cpu_emul.driving.pilot import HOLD_M_S2
from cpu_emul.layout import RollingStock
from cpu_emul.train.axle import Axle
from cpu_emul.train.commands import AxleFault, Defect, Mode, SetAxle
from cpu_emul.train.doors import Doors
from cpu_emul.train.driver import Driver, Gauges
from cpu_emul.train.motion import DRY_ADHESION, Controls, Motion
from cpu_emul.train.sample import Condition
from cpu_emul.train.wiring import Contacts
from cpu_emul.world.rails import Rails
from net.ports import Out
from net.vocabulary import DOOR_SIDES, End

_DOOR_ENABLES: Final = (Out.DE_A, Out.DE_B)
_DOORS_FORCED: Final = (Defect.DOOR_FORCED_A, Defect.DOOR_FORCED_B)
_SLIDE_BRAKING_MS: Final = 4000
"""Only a braked wheel slides, so a slide that a scenario orders begins with a brake application."""


class Vehicle:
    def __init__(self, stock: RollingStock, rails: Rails) -> None:
        self.rails = rails
        self.motion = Motion(stock)
        self.axles = {end: Axle(stock.wheel_circumference_m) for end in End}
        self.doors = (Doors(), Doors())
        self.defects: set[Defect] = set()
        self.wires = dict.fromkeys(End, 0)
        """What each VIOM drives."""
        self.parking_brake = True
        self._slide_braking_ms = 0
        self._slope = self.rails.slope()

    @property
    def doors_locked(self) -> bool:
        return not (self.doors[0].open or self.doors[1].open)

    def condition(self) -> Condition:
        return Condition(
            defects=tuple(sorted(self.defects)),
            failed_axles=tuple(
                end.value for end, axle in self.axles.items() if any(axle.faults.values())
            ),
            weak_brakes=self.motion.brake_share < 1,
            poor_adhesion=self.motion.adhesion < DRY_ADHESION,
        )

    def set_axle(self, command: SetAxle) -> None:
        self.axles[command.end].faults[command.fault] = command.share
        if command.fault in (AxleFault.SLIDE, AxleFault.GENTLE_SLIDE):
            self._slide_braking_ms = _SLIDE_BRAKING_MS if command.share else 0

    def step(self, span_ms: int, driver: Driver) -> None:
        motion, span_s = self.motion, span_ms / 1000
        controls = self._controls(driver)
        self._slide_braking_ms = max(self._slide_braking_ms - span_ms, 0)
        speed_before_m_s = abs(motion.velocity_m_s)
        distance_m = motion.step(span_s, controls, self._slope)
        is_stuck = self.rails.off_track or Defect.STOPPED_DEAD in self.defects
        if distance_m and not is_stuck:
            distance_m = self.rails.move(distance_m)
            self._slope = self.rails.slope()
            gain_m_s2 = (abs(motion.velocity_m_s) - speed_before_m_s) / span_s
            for axle in self.axles.values():
                axle.roll(span_s, distance_m, gain_m_s2)
        else:
            for axle in self.axles.values():
                axle.stand()
        if is_stuck or self.rails.off_track:
            motion.stop_dead()

        holds = motion.velocity_m_s == 0 or controls.parking_brake
        self.parking_brake = holds and Defect.PARKING_BRAKE_FAILED not in self.defects
        for side, doors in zip(DOOR_SIDES, self.doors, strict=True):
            doors.step(
                span_ms,
                wanted=driver.wants_open(side),
                enabled=self._energized(_DOOR_ENABLES[side]),
                forced=_DOORS_FORCED[side] in self.defects,
                jammed=Defect.DOOR_JAMMED in self.defects,
            )

    def gauges(self) -> Gauges:
        enabled = self._energized(Out.DE_A) or self._energized(Out.DE_B)
        motion = self.motion
        return Gauges(motion.velocity_m_s, motion.acceleration_m_s2, enabled, self.doors_locked)

    def contacts(self, driver: Driver) -> Contacts:
        return Contacts(
            key=driver.cab if driver.key_on else None,
            mode=driver.mode,
            block_mode=driver.block_mode,
            parking_brake=self.parking_brake,
            emergency_brake=self.motion.emergency_brake,
            doors_locked=self.doors_locked,
            defects=self.defects,
        )

    def _controls(self, driver: Driver) -> Controls:
        restricted = driver.mode in (Mode.RESTRICTED, Mode.REVERSE)
        authorized = restricted or bool(self.wires[driver.toward] & Out.FWD)
        parking_brake_works = Defect.PARKING_BRAKE_FAILED not in self.defects
        demand_m_s2 = driver.demand_m_s2
        return Controls(
            toward=driver.toward,
            demand_m_s2=min(demand_m_s2, HOLD_M_S2) if self._slide_braking_ms else demand_m_s2,
            traction_allowed=authorized and driver.key_on,
            parking_brake=parking_brake_works and not self._energized(Out.ZVRD),
            emergency_wire_open=not self._energized(Out.EBRD),
            rolling_back=Defect.ROLLING_BACK in self.defects,
        )

    def _energized(self, ports: int) -> bool:
        """Each of these wires, at both ends."""
        return self.wires[End.END_1] & self.wires[End.END_2] & ports == ports
