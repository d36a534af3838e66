"""The machine behind both the slide model and the slip model, which mirror each other.

Under braking a wheel may roll less than the train runs, and under traction more. `Limits.sense`
turns the one case into the other: a signed quantity times the sense is positive when it points to a
loss of grip.
"""

from collections import deque
from dataclasses import dataclass, field
from enum import IntEnum
from typing import Final

from atp_runtime.odometry.acceleration import FILTERED_ACCELERATION_NB, WheelAcceleration
from atp_runtime.odometry.motion import PERMILLE, UM_PER_CYCLE_AT_1_MM_S, sign
from net.records import Record
from net.vocabulary import CYCLES_PER_SECOND

SLIDE: Final = -1
SLIP: Final = 1
_UNSEEN_COGS: Final = 6
"""What a wheel can lose or gain before the machine leaves COASTING. A slide of s cogs a cycle shows
once it and the braking have taken two cogs off the count: at 0.5 m/s2, after 5 (2 - s) cycles. That
is five cogs at worst, and one more is for the count's own wavering."""


class Grip(IntEnum):
    COASTING = 0
    EFFORT = 1
    """Braking or motoring: the wheel is within the coefficient of the train."""
    LOST = 2
    """Sliding or slipping: only the speed before it says anything of the train."""
    SKIDDING = 3


class Limits(Record):
    sense: int
    effort_start_mm_s2: int
    loss_start_mm_s2: int
    loss_stop_mm_s2: int
    opposite_loss_stop_mm_s2: int
    coefficient_permille: int
    grip_recovery_cycles: int
    excess_cycles: int
    timeout_cycles: int
    longest_cog_um: int


class Rolling(Record):
    """The wheel in one cycle, by its maximum for a slide and by its minimum for a slip."""

    movement_um: int
    speed_mm_s: int
    stopped: bool


class _Cycle:
    def __init__(self, wheel_um: int, bound_um: int) -> None:
        self.wheel_um = wheel_um
        self.bound_um = bound_um


@dataclass(slots=True)
class Adhesion:
    limits: Limits
    grip: Grip = Grip.COASTING
    start_movement_um: int = 0
    start_speed_mm_s: int = 0
    cycles_lost: int = 0
    ended: bool = False
    excess: bool = False
    bound_um: int = 0
    """The most that the train can have run in this cycle for a slide, the least for a slip."""
    arrears_um: int = 0
    """What to add to that bound, as distance, because a change of state shows late."""

    _recent: deque[_Cycle] = field(default_factory=lambda: deque(maxlen=FILTERED_ACCELERATION_NB))
    """The latest first."""
    _last_speed_mm_s: int = 0
    _steady_cycles: int = 0
    _hold_cycles: int = 0
    _gripping_um: int = 0
    _gripping_age_cycles: int = 0
    _owed_um: int = 0
    _advanced_um: int = 0

    def suspend(self, movement_um: int) -> None:
        """A cycle in which the model does not apply."""
        self._advanced_um = 0
        self._rest(movement_um)

    def _rest(self, movement_um: int) -> None:
        self.grip = Grip.COASTING
        self.start_movement_um = self.start_speed_mm_s = self.cycles_lost = 0
        self.ended = self.excess = False
        self.bound_um = movement_um
        self.arrears_um = self._owed_um = self._steady_cycles = self._hold_cycles = 0
        self._last_speed_mm_s = 0
        self._recent.clear()

    def step(self, wheel: Rolling, acceleration: WheelAcceleration) -> None:
        if wheel.stopped and self.grip is not Grip.LOST:
            self._rest(wheel.movement_um)
            return
        was = self.grip
        self._time_steadiness(acceleration)
        self._time_hold(acceleration)
        self.grip = self._next_grip(wheel, acceleration)
        self.cycles_lost = self.cycles_lost + 1 if self.grip is Grip.LOST else 0
        if self.grip is Grip.COASTING:
            self.start_movement_um = 0
        elif was < self.grip < Grip.SKIDDING:
            self._look_back(wheel.movement_um)
        if self.grip in (Grip.EFFORT, Grip.LOST):
            self._follow_start(wheel.movement_um)
        if self.grip < Grip.LOST:
            self.start_speed_mm_s = 0
        elif was < Grip.LOST:
            self.start_speed_mm_s = self._last_speed_mm_s
        self.bound_um = self._bound_um(wheel.movement_um)
        self._advance()
        self._pay_arrears()
        self._recent.appendleft(_Cycle(wheel.movement_um, self.bound_um))
        self._last_speed_mm_s = wheel.speed_mm_s

    def unseen_um(self) -> int:
        """By how much a sum of bounds can come to be wrong before a loss of grip shows."""
        if self.grip is not Grip.COASTING or not self._recent:
            return 0
        window_um = abs(self.bound_um) * FILTERED_ACCELERATION_NB
        share_um = abs(self._scaled(window_um) - window_um)
        most_um = _UNSEEN_COGS * self.limits.longest_cog_um
        return -self.limits.sense * sign(self.bound_um) * min(share_um, most_um)

    def coasting_peak_um(self) -> int:
        """The wheel's longest recent cycle. While coasting, a cog less may be a slide's start."""
        if self.grip is not Grip.COASTING:
            return 0
        return max([abs(cycle.wheel_um) for cycle in self._recent], default=0)

    def _time_steadiness(self, acceleration: WheelAcceleration) -> None:
        limits = self.limits
        filtered = acceleration.filtered_wheel_acceleration_mm_s2
        steady = (
            self.grip is Grip.LOST
            and self._beyond(limits.loss_stop_mm_s2, filtered)
            and self._beyond(filtered, limits.opposite_loss_stop_mm_s2)
        )
        self._steady_cycles = self._steady_cycles + 1 if steady else 0
        self.ended = steady and self._steady_cycles >= limits.grip_recovery_cycles
        self.excess = steady and self._steady_cycles >= limits.excess_cycles

    def _time_hold(self, acceleration: WheelAcceleration) -> None:
        """An effort is held past its last sign. A gentle one shows only now and then, and a wheel
        that is getting its grip back looks as if the effort had ended.
        """
        limits = self.limits
        effort = self._beyond(self._onset_mm_s2(acceleration), limits.effort_start_mm_s2)
        if effort or self.grip is Grip.LOST or self._sustained(acceleration):
            self._hold_cycles = max(1, limits.grip_recovery_cycles)
        else:
            self._hold_cycles = max(0, self._hold_cycles - 1)

    def _next_grip(self, wheel: Rolling, acceleration: WheelAcceleration) -> Grip:
        limits = self.limits
        onset_mm_s2 = self._onset_mm_s2(acceleration)
        loss = self._beyond(onset_mm_s2, limits.loss_start_mm_s2)
        match self.grip:
            case Grip.COASTING if loss:
                return Grip.LOST
            case Grip.COASTING if self._beyond(onset_mm_s2, limits.effort_start_mm_s2):
                return Grip.EFFORT
            case Grip.EFFORT if loss and self._sustained(acceleration):
                return Grip.LOST
            case Grip.EFFORT if self._hold_cycles == 0:
                return Grip.COASTING
            case Grip.LOST:
                return self._after_loss(wheel, acceleration.average_wheel_acceleration_mm_s2)
        return self.grip

    def _after_loss(self, wheel: Rolling, average_mm_s2: int) -> Grip:
        limits = self.limits
        if self.cycles_lost > limits.timeout_cycles:
            return Grip.SKIDDING
        plausible = self._beyond(
            self.start_speed_mm_s * CYCLES_PER_SECOND + self.cycles_lost * limits.loss_stop_mm_s2,
            wheel.speed_mm_s * CYCLES_PER_SECOND,
        )
        if not plausible:
            return Grip.SKIDDING if self.excess else Grip.LOST
        return Grip.EFFORT if self.ended and self._caught_up(wheel, average_mm_s2) else Grip.LOST

    def _caught_up(self, wheel: Rolling, average_mm_s2: int) -> bool:
        """Whether the wheel, with its present acceleration run back to when it last gripped, is
        within the coefficient of its speed then, with a cog to spare for the count's wavering.
        A deep slide that is merely steady is not.
        """
        cycles = self.cycles_lost + self._gripping_age_cycles
        then_mm_s = wheel.speed_mm_s - average_mm_s2 * cycles // CYCLES_PER_SECOND
        spare_um = self.limits.sense * self.limits.longest_cog_um
        then_um = then_mm_s * UM_PER_CYCLE_AT_1_MM_S + spare_um
        return not self._beyond(self._scaled(then_um), self._gripping_um)

    def _look_back(self, movement_um: int) -> None:
        """Takes the start from the cycle before the wheel began to part from the train, and bounds
        the cycles since then anew. The filter shows a change only some cycles late.
        """
        sense = self.limits.sense
        recent = list(self._recent) or [_Cycle(movement_um, movement_um)]
        ages = range(len(recent))
        gripping_age = min(ages, key=lambda age: sense * abs(recent[age].wheel_um))
        self._gripping_um = abs(recent[gripping_age].wheel_um)
        self._gripping_age_cycles = gripping_age + 1
        start_age = min(ages, key=lambda age: sense * abs(recent[age].bound_um))
        self.start_movement_um = recent[start_age].bound_um
        for cycle in recent[:start_age]:
            bound_um = self._bound_um(cycle.wheel_um)
            if self._beyond(abs(cycle.bound_um), abs(bound_um)):
                self._owed_um += bound_um - cycle.bound_um
                cycle.bound_um = bound_um

    def _follow_start(self, movement_um: int) -> None:
        """The state outlasts the effort, so the train may meanwhile pass its speed at the start.
        The wheel shows that, and the next effort starts from there.
        """
        same_way = movement_um * self.start_movement_um >= 0
        if same_way and self._beyond(abs(self.start_movement_um), abs(movement_um)):
            self.start_movement_um = movement_um

    def _advance(self) -> None:
        """Grants what may go unseen beforehand: once after the odometer's initialization, and once
        after each reversal. Each look back then restores it.
        """
        unseen_um = self.unseen_um()
        if unseen_um * self._advanced_um < 0:
            self._advanced_um = 0
        if abs(unseen_um) > abs(self._advanced_um):
            self._owed_um += unseen_um - self._advanced_um
            self._advanced_um = unseen_um

    def _pay_arrears(self) -> None:
        """Arrears never turn a bound round: what a slip's cannot take now waits."""
        turns_round = (self.bound_um + self._owed_um) * self.bound_um < 0
        self.arrears_um = -self.bound_um if turns_round else self._owed_um
        self._owed_um -= self.arrears_um

    def _bound_um(self, movement_um: int) -> int:
        start_um, wheel_um = abs(self.start_movement_um), abs(movement_um)
        if self.grip is Grip.EFFORT:
            # The middle one: never beyond the speed at the start, never short of the wheel itself.
            scaled_um = self._scaled(wheel_um)
            return sign(movement_um) * sorted((wheel_um, start_um, scaled_um))[1]
        return self.start_movement_um if self.grip is Grip.LOST else movement_um

    def _scaled(self, magnitude_um: int) -> int:
        """Times the coefficient: rounded up for a slide, down for a slip."""
        sense = self.limits.sense
        return sense * (sense * magnitude_um * self.limits.coefficient_permille // PERMILLE)

    def _onset_mm_s2(self, acceleration: WheelAcceleration) -> int:
        if self.limits.sense == SLIDE:
            return acceleration.lowest_wheel_acceleration_mm_s2
        return acceleration.highest_wheel_acceleration_mm_s2

    def _sustained(self, acceleration: WheelAcceleration) -> bool:
        average_mm_s2 = acceleration.average_wheel_acceleration_mm_s2
        return self._beyond(average_mm_s2, self.limits.effort_start_mm_s2)

    def _beyond(self, value: int, threshold: int) -> bool:
        """Strictly below for a slide, strictly above for a slip."""
        return self.limits.sense * (value - threshold) > 0
