"""The driver: he works the key and the mode selector, and drives when the ATO does not."""

from typing import Final

from cpu_emul.driving.outlook import Outlook
from cpu_emul.driving.pilot import HOLD_M_S2, Pilot, regulate_m_s2
from cpu_emul.driving.protection import Protection
from cpu_emul.driving.service import Situation, advance
from cpu_emul.layout import RollingStock
from cpu_emul.node import DriverStyle
from cpu_emul.train.commands import Drive, Mode
from cpu_emul.train.display import Display
from cpu_emul.train.instructions import Instructions
from cpu_emul.train.lookout import Lookout
from cpu_emul.train.mode_choice import ModeChoice
from cpu_emul.train.stopwatch import Stopwatch
from cpu_emul.train.timetable import Timetable
from net.messages.driving import Fitness, Stage
from net.records import Record
from net.vocabulary import DOOR_SIDES, DoorSide, End

_FULL_TRACTION_M_S2: Final = 10.0
_WALK_MS: Final = 5000
_GIVE_UP_MS: Final = 20_000
_ON_SIGHT: Final = Protection(
    0.0, 0.0, ((0.0, 0.0),), brake_m_s2=0.8, over_read=1.1, margin_m_s=0.4
)
"""Restricted manual driving has a bare speed limit."""
_UNDER_ATP: Final = Protection(1.8, 0.7, ((0.0, 1.15),), brake_m_s2=0.85, over_read=1.1)
"""His rule of thumb: a little worse than a typical ATP that is not calibrated."""


class Gauges(Record):
    """What he reads and feels in the cab. Motion is positive toward END_1."""

    velocity_m_s: float
    acceleration_m_s2: float
    doors_enabled: bool
    doors_locked: bool


class Driver:
    def __init__(
        self, style: DriverStyle, stock: RollingStock, timetable: Timetable, lookout: Lookout
    ) -> None:
        self._reckless = style is DriverStyle.RECKLESS
        self._stock = stock
        self._timetable = timetable
        self._lookout = lookout
        self._pilot = Pilot(stock)
        self._choice = ModeChoice()
        self._walking, self._stuck = Stopwatch(), Stopwatch()
        self._gave_up = False
        self.instructions = Instructions()
        self.display = Display()
        self.cab = End.END_1
        self.key_on = True
        self.mode = Mode.RESTRICTED
        self.block_mode = False
        self.demand_m_s2 = HOLD_M_S2

    @property
    def toward(self) -> End:
        return self.cab.other if self.mode is Mode.REVERSE else self.cab

    @property
    def held(self) -> bool:
        told = self.instructions
        off_service = told.mode is Mode.REVERSE or told.cab not in (None, self._timetable.front_end)
        return off_service or told.drive is not None or bool(told.open_sides) or not told.key_on

    @property
    def journey_done(self) -> bool:
        return self._gave_up if self._reckless else self._timetable.progress.stage is Stage.DONE

    def wants_open(self, side: DoorSide) -> bool:
        """Both sides are asked for at a call: the ATP's enable picks the platform's."""
        if self.instructions.open_sides is not None:
            return side in self.instructions.open_sides
        return self._timetable.progress.stage is Stage.DWELLING

    def psds_closed_by_hand(self) -> tuple[int, ...]:
        """A core that has lost its location cannot close the platform doors that it opened."""
        if self.mode is not Mode.RESTRICTED or any(self.wants_open(side) for side in DOOR_SIDES):
            return ()
        return self._lookout.open_psds_nearby()

    def step(self, now_ms: int, gauges: Gauges) -> None:
        standing = gauges.velocity_m_s == 0
        self.display.refresh(now_ms)
        self._lookout.look(self.block_mode)
        self._timetable.pass_missed_call(now_ms)
        self._choice.step(now_ms, self.display, standing, self.block_mode)
        settled = self._work_switches(now_ms, standing)
        self.demand_m_s2 = self._drive_m_s2(now_ms, gauges) if settled else HOLD_M_S2
        # Under restricted manual he keeps to the service, so past its last call he drives no more.
        at_a_loss = self.mode is Mode.RESTRICTED and self._timetable.progress.stage is Stage.DONE
        trying = (self.demand_m_s2 > 0 or at_a_loss) and not self.held
        self._gave_up = self._stuck.lasted(now_ms, standing and trying, _GIVE_UP_MS)

    def _work_switches(self, now_ms: int, standing: bool) -> bool:
        """Returns whether all are as he wants them. Some he moves only at standstill."""
        told, timetable = self.instructions, self._timetable
        turning = timetable.progress.stage is Stage.CHANGING_CAB and not self._flat_out()
        cab = told.cab or (timetable.front_end.other if turning else timetable.front_end)
        if self._walking.lasted(now_ms, standing and cab is not self.cab, _WALK_MS):
            self.cab = cab
        if turning and self.cab is not timetable.front_end:
            timetable.turn(now_ms)
        self.key_on = told.key_on and not (standing and cab is not self.cab)
        if standing:
            self.block_mode = told.block_mode
        mode = told.mode or self._own_mode()
        if standing or (mode is Mode.REVERSE) == (self.mode is Mode.REVERSE):
            self.mode = mode
        return self.cab is cab and self.mode is mode and self.block_mode == told.block_mode

    def _own_mode(self) -> Mode:
        if self._choice.restricted:
            return Mode.RESTRICTED
        by_hand = self._reckless or self.block_mode or self.instructions.drive is not None
        return Mode.MANUAL if by_hand else Mode.AUTOMATIC

    def _flat_out(self) -> bool:
        return self._reckless and self.mode is Mode.MANUAL

    def _drive_m_s2(self, now_ms: int, gauges: Gauges) -> float:
        if self.instructions.drive is not None:
            return self._as_told_m_s2(self.instructions.drive, gauges)
        if self.mode is Mode.REVERSE:
            pace_m_s = _ON_SIGHT.cruising_speed_m_s(self._stock.reverse_kmh / 3.6, 0.0)
            return self._as_told_m_s2(Drive(speed_m_s=pace_m_s), gauges)
        if self.held:
            return HOLD_M_S2
        if self._flat_out():
            return _FULL_TRACTION_M_S2
        order = self.display.master
        if order is None:
            return HOLD_M_S2
        if self.mode is Mode.AUTOMATIC:
            self._timetable.record(order.progress)
            demand_m_s2 = HOLD_M_S2 if order.acceleration_m_s2 is None else order.acceleration_m_s2
        else:
            demand_m_s2 = self._by_hand_m_s2(now_ms, gauges, order.uncertainty_m)
            if order.acceleration_m_s2 is not None:
                demand_m_s2 = min(demand_m_s2, order.acceleration_m_s2)
        may_start = gauges.doors_locked and not order.held
        running = self._timetable.progress.stage is Stage.RUNNING
        return demand_m_s2 if running and (may_start or gauges.velocity_m_s != 0) else HOLD_M_S2

    def _as_told_m_s2(self, drive: Drive, gauges: Gauges) -> float:
        if drive.effort is not None:
            most_m_s2 = _FULL_TRACTION_M_S2 if drive.effort > 0 else self._stock.service_brake_m_s2
            return drive.effort * most_m_s2
        if not drive.speed_m_s:
            return HOLD_M_S2
        sign = self.toward.sign
        return regulate_m_s2(
            drive.speed_m_s, gauges.velocity_m_s * sign, gauges.acceleration_m_s2 * sign
        )

    def _by_hand_m_s2(self, now_ms: int, gauges: Gauges, uncertainty_m: float) -> float:
        timetable, sign, order = self._timetable, self.cab.sign, self.display.master
        restricted = self.mode is Mode.RESTRICTED
        authorized = order is not None and order.fitness is Fitness.SOUND
        limit_kmh = (
            self._stock.restricted_manual_kmh if restricted else 2 * self._stock.max_speed_kmh
        )
        outlook = Outlook(limit_kmh / 3.6, max(gauges.velocity_m_s * sign, 0.0))
        doubt_m = uncertainty_m if authorized else 0.0
        self._lookout.survey(outlook, self.cab, timetable.call.place, doubt_m)

        all_closed = gauges.doors_locked and not self._lookout.open_psds_nearby()
        standing = gauges.velocity_m_s == 0
        situation = Situation(now_ms, standing, outlook.call_m, gauges.doors_enabled, all_closed)
        timetable.record(advance(timetable.progress, timetable.calls, situation))
        if restricted and self.instructions.mode is None and self._choice.waiting:
            return HOLD_M_S2
        protection = _ON_SIGHT if restricted else _UNDER_ATP
        return self._pilot.decide_m_s2(now_ms, outlook, protection, gauges.acceleration_m_s2 * sign)
