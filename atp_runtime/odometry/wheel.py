"""The odometer's state, and the wheel's movement as far as that state lets it be known."""

from dataclasses import dataclass
from enum import IntEnum

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.odometry.cogs import CogCount
from atp_runtime.odometry.motion import UM_PER_CYCLE_AT_1_MM_S, UM_PER_MM, CogLength, Motion
from atp_runtime.odometry.standstill import Standstill


class OdometerState(IntEnum):
    NOT_INITIALIZED = 0
    INVALID = 1
    WAITING_COG_POSITION_CODE_READY = 2
    INITIALIZED = 3


@dataclass(slots=True)
class Wheel:
    _settings: OdometrySettings
    odometer_state: OdometerState = OdometerState.NOT_INITIALIZED
    initialization_timer_cycles: int = 0
    wheel_maximum_movement_um: int = 0
    wheel_minimum_movement_um: int = 0
    wheel_max_speed_mm_s: int = 0
    wheel_min_speed_mm_s: int = 0
    wheel_kinematics_invalid_for_cog_count: bool = False
    valid_wheel_kinematic: bool = False

    _was_filtered_stopped: bool = False
    _has_stopped: bool = False

    @property
    def initialized(self) -> bool:
        return self.odometer_state is OdometerState.INITIALIZED

    def step(
        self,
        count: CogCount,
        standstill: Standstill,
        position_ready: bool,
        cog: CogLength,
        presumed_sign: int,
        *,
        may_be_locked: bool = False,
    ) -> None:
        """`presumed_sign` is that of the maximum movement while the direction is unknown.

        When a wheel that may be locked turns again, that is no start from a stop.
        """
        stopped = standstill.wheel_filtered_stopped
        self.odometer_state = self._next_state(
            not standstill.unconsistent_sensor_test, stopped, position_ready
        )
        self._was_filtered_stopped = stopped and not may_be_locked
        if stopped:
            self._has_stopped = not may_be_locked
        self._time_initialization()
        counted = cog.motion(count.cogs_in_cycle)
        motion = self._movement(counted, stopped, presumed_sign)
        self.wheel_maximum_movement_um = motion.maximum_um
        self.wheel_minimum_movement_um = motion.minimum_um
        self._measure_speed(counted)
        self._validate(count, standstill)

    def _next_state(self, consistent: bool, stopped: bool, position_ready: bool) -> OdometerState:
        """Rule: OdometerState. The count is trusted once the wheel has left a proven stop and shown
        its code in time; after any fault it must stop and begin again.
        """
        if not consistent:
            return OdometerState.INVALID
        match self.odometer_state:
            case OdometerState.NOT_INITIALIZED if self._was_filtered_stopped and not stopped:
                return OdometerState.WAITING_COG_POSITION_CODE_READY
            case OdometerState.WAITING_COG_POSITION_CODE_READY:
                if self.initialization_timer_cycles + 1 >= self._settings.odo_init_timeout_cycles:
                    return OdometerState.INVALID
                if position_ready:
                    return OdometerState.INITIALIZED
                if stopped:
                    return OdometerState.NOT_INITIALIZED
            case OdometerState.INITIALIZED if not (stopped or position_ready):
                return OdometerState.INVALID
            case OdometerState.INVALID if stopped:
                return OdometerState.NOT_INITIALIZED
        return self.odometer_state

    def _time_initialization(self) -> None:
        """Rule: InitializationTimer. It counts the cycles spent waiting for the disc's code."""
        waiting = self.odometer_state is OdometerState.WAITING_COG_POSITION_CODE_READY
        self.initialization_timer_cycles = self.initialization_timer_cycles + 1 if waiting else 0

    def _movement(self, counted: Motion, stopped: bool, presumed_sign: int) -> Motion:
        """Rule: WheelMovement. The wheel moves by its cogs times the longest and the shortest cog
        length; until the count is trusted, by as much either way as full acceleration can give.

        The wheel has some speed by the time that a stop is seen to end, so the untrusted count
        still serves to widen the bounds. A wheel that turns before the train was seen to stop may
        be sliding, and so sets no bound at all.
        """
        if self.odometer_state in (OdometerState.INITIALIZED, OdometerState.INVALID):
            return counted
        settings = self._settings
        reach_um = abs(counted.maximum_um)
        if not stopped:
            gain_um = settings.max_motion_per_cycle_mm * UM_PER_MM
            top_um = settings.odo_max_cog_on_cycle * settings.default_cog_max_um
            gained_um = min(abs(self.wheel_maximum_movement_um) + gain_um, top_um)
            unbounded = reach_um > settings.default_cog_max_um and not self._has_stopped
            reach_um = max(reach_um, top_um if unbounded else gained_um)
        return Motion(presumed_sign * reach_um, -presumed_sign * reach_um)

    def _measure_speed(self, counted: Motion) -> None:
        """Rule: WheelSpeed. The wheel's speeds are its movements in a cycle, without their sign:
        the maximum rounded up, and the minimum, which is always the counted one, rounded down.
        """
        self.wheel_max_speed_mm_s = ceil_div(
            abs(self.wheel_maximum_movement_um), UM_PER_CYCLE_AT_1_MM_S
        )
        self.wheel_min_speed_mm_s = abs(counted.minimum_um) // UM_PER_CYCLE_AT_1_MM_S

    def _validate(self, count: CogCount, standstill: Standstill) -> None:
        """Rule: ValidWheelKinematic. The wheel's movement is valid unless the odometer is invalid,
        counts too fast or is cut off.
        """
        self.wheel_kinematics_invalid_for_cog_count = count.max_count_cogs_run_in_cycle_exceeded
        self.valid_wheel_kinematic = not (
            self.odometer_state is OdometerState.INVALID
            or self.wheel_kinematics_invalid_for_cog_count
            or standstill.no_communication_with_odometer
        )
