"""The train's motion and speed, from the compensated wheel or else the radar."""

from dataclasses import dataclass

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.odometry.cogs import CogCount
from atp_runtime.odometry.compensation import Compensation
from atp_runtime.odometry.locked_axle import LockedAxle
from atp_runtime.odometry.motion import UM_PER_CYCLE_AT_1_MM_S, UM_PER_MM, Motion
from atp_runtime.odometry.radar import Radar
from atp_runtime.odometry.standstill import Standstill
from atp_runtime.odometry.wheel import Wheel


@dataclass(slots=True)
class TrainMotion:
    _settings: OdometrySettings
    valid_train_kinematic: bool = False
    train_stopped: bool = False
    train_filtered_stopped: bool = False
    train_has_moved: bool = False
    maximum_train_motion_mm: int = 0
    minimum_train_motion_mm: int = 0
    train_max_speed_mm_s: int = 0
    train_min_speed_mm_s: int = 0
    end1_running_forward: bool = False
    end2_running_forward: bool = False

    _mean_um: int | None = None
    """The most that the train ran in the last cycle, if its kinematics were valid."""
    _ran_unmeasured: bool = False
    _low_spare_um: int = 0
    _high_spare_um: int = 0

    def judge(
        self,
        wheel: Wheel,
        standstill: Standstill,
        compensation: Compensation,
        radar: Radar,
        axle: LockedAxle,
    ) -> None:
        """Rule: ValidTrainKinematic. The train's motion is known if the wheel's is valid and speaks
        for the train, and either the slide and slip model or the radar holds.
        """
        self.valid_train_kinematic = (
            wheel.valid_wheel_kinematic
            and (compensation.valid_slip_slide_modelling or radar.radar_speed_valid)
            and axle.wheel_train_kinematic_correlation
        )
        self._stop(standstill, compensation.sliding or axle.in_doubt)

    def measure(
        self,
        wheel: Wheel,
        compensation: Compensation,
        radar: Radar,
        axle: LockedAxle,
        count: CogCount,
    ) -> Motion:
        """Returns this cycle's own motion, which has no arrears in it."""
        if radar.radar_speed_valid and not compensation.valid_slip_slide_modelling:
            motion, arrears = Motion(radar.radar_motion_max_um, radar.radar_motion_min_um), Motion()
        else:
            reach_um = self._unmeasured_um(axle, count.cogs_in_cycle != 0)
            motion, arrears = self._widened(compensation.motion, reach_um), compensation.arrears
        self._ran_unmeasured = axle.axle_possibly_locked and axle.crawl_mm_s > 0
        self._round(motion.maximum_um + arrears.maximum_um, motion.minimum_um + arrears.minimum_um)
        initialized = wheel.initialized
        either_way = motion.maximum_um * motion.minimum_um < 0
        unknown_way = either_way or not (initialized or self.train_filtered_stopped)
        seen_um = compensation.slide.coasting_peak_um()
        if not initialized:
            # The first cog of a start is no movement yet, as the filtered stop still holds.
            seen_um = max(seen_um, abs(count.cogs_in_cycle) * self._settings.default_cog_max_um)
        self._measure_speed(motion, seen_um, initialized and not either_way)
        self.end1_running_forward = unknown_way or (initialized and motion.maximum_um > 0)
        self.end2_running_forward = unknown_way or (initialized and motion.maximum_um < 0)
        self.train_has_moved = self.train_has_moved or abs(count.teeth_counter) > 1
        return motion

    def _unmeasured_um(self, axle: LockedAxle, wheel_turns: bool) -> int:
        """How far the train may have run on a locked axle, or on one that came free in mid-cycle.

        While the references run, it may be gaining all the speed that it can. From a speed that was
        not known, that sets no bound at all. After that it may be crawling.
        """
        settings = self._settings
        may_gain = self._ran_unmeasured if wheel_turns else axle.axle_possibly_locked
        if not may_gain:
            return axle.crawl_mm_s * UM_PER_CYCLE_AT_1_MM_S
        top_um = settings.odo_max_cog_on_cycle * settings.default_cog_max_um
        if self._mean_um is None:
            return top_um
        threshold_um = settings.odo_locked_axle_threshold_speed_mm_s * UM_PER_CYCLE_AT_1_MM_S
        gain_um = settings.max_motion_per_cycle_mm * UM_PER_MM
        return min(max(self._mean_um, threshold_um) + gain_um, top_um)

    def _widened(self, measured: Motion, unmeasured_um: int) -> Motion:
        """What was not measured went the way the train was going, or else either way."""
        if unmeasured_um == 0:
            return measured
        reach_um = max(unmeasured_um, abs(measured.maximum_um))
        way = self.end1_running_forward - self.end2_running_forward
        return Motion(way * reach_um, 0) if way else Motion(reach_um, -reach_um)

    def _stop(self, standstill: Standstill, may_slide: bool) -> None:
        """Rules: TrainStopped, TrainFilteredStopped. The train is stopped, strictly or to within a
        cog, when its wheel is, its kinematics are valid and nothing suggests that the wheel slides.
        """
        credible = self.valid_train_kinematic and not may_slide
        self.train_stopped = credible and standstill.wheel_stopped
        self.train_filtered_stopped = credible and standstill.wheel_filtered_stopped

    def _measure_speed(self, motion: Motion, seen_um: int, way_is_known: bool) -> None:
        """Rule: TrainMaxSpeed. The maximum speed is the cycle's maximum motion, rounded up, or a
        coasting wheel's recent peak; the minimum speed is nil until counter and code agree.

        A motion gives the cycle's mean speed. By its end, a train that is not proven to stand may
        have gained half of what it can gain in a cycle.
        """
        most_um = max(abs(motion.maximum_um), seen_um)
        self._mean_um = most_um if self.valid_train_kinematic else None
        if not self.train_stopped:
            most_um += ceil_div(self._settings.max_motion_per_cycle_mm * UM_PER_MM, 2)
        self.train_max_speed_mm_s = ceil_div(most_um, UM_PER_CYCLE_AT_1_MM_S)
        least_um = abs(motion.minimum_um) if way_is_known else 0
        self.train_min_speed_mm_s = least_um // UM_PER_CYCLE_AT_1_MM_S

    def _round(self, maximum_um: int, minimum_um: int) -> None:
        """Rounds outward, and credits the next cycle with what that gave away. A sum of any number
        of cycles then falls short of the exact bound by less than 1 mm.

        At a crawl the credits can make the two cross. They are then swapped, which only widens.
        """
        low_um, high_um = min(maximum_um, minimum_um), max(maximum_um, minimum_um)
        low_mm, self._low_spare_um = divmod(low_um + self._low_spare_um, UM_PER_MM)
        negated_high_mm, self._high_spare_um = divmod(self._high_spare_um - high_um, UM_PER_MM)
        low_mm, high_mm = min(low_mm, -negated_high_mm), max(low_mm, -negated_high_mm)
        ranked = (high_mm, low_mm) if maximum_um < minimum_um else (low_mm, high_mm)
        self.minimum_train_motion_mm, self.maximum_train_motion_mm = ranked
