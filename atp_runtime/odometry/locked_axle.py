"""A locked axle looks like a standing train. Two independent references tell them apart."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.odometry.motion import UM_PER_CYCLE_AT_1_MM_S
from atp_runtime.odometry.radar import Radar
from atp_runtime.odometry.wheel import Wheel
from net.messages.onboard import ReferenceSpeed
from net.vocabulary import CYCLE_MS

_STILL_CYCLES: Final = 2
"""The references lag, so a sound wheel may count nothing for one cycle while they still run."""


@dataclass(slots=True)
class Reference:
    _settings: OdometrySettings
    reference_speed_available: bool = False
    reference_speed_under_threshold: bool = False
    reference_possibly_disabled: bool = False
    reference_possibly_enabled: bool = False
    reference_out_of_order: bool = False
    reference_contradictory: bool = False

    _cycles_to_the_contrary: int = 0

    @property
    def usable(self) -> bool:
        return self.reference_speed_available and not self.reference_out_of_order

    def step(self, speed: ReferenceSpeed, wheel: Wheel, wheel_is_slow: bool) -> None:
        self.reference_speed_available = speed.available
        self.reference_speed_under_threshold = speed.under_threshold
        self._judge(wheel.valid_wheel_kinematic and wheel.initialized and not wheel_is_slow)
        self._contradict(wheel.valid_wheel_kinematic and wheel_is_slow)

    def _judge(self, wheel_runs: bool) -> None:
        """Rule: ReferenceOutOfOrder. A reference that stays slow while the wheel runs is set aside,
        until it has run with the wheel for long enough.
        """
        comparable = wheel_runs and self.reference_speed_available
        self.reference_possibly_disabled = comparable and self.reference_speed_under_threshold
        self.reference_possibly_enabled = comparable and not self.reference_speed_under_threshold
        if self.reference_out_of_order:
            contrary = self.reference_possibly_enabled
            latency_cycles = self._settings.odo_locked_axle_enabling_latency_cycles
        else:
            contrary = self.reference_possibly_disabled
            latency_cycles = self._settings.odo_locked_axle_disabling_latency_cycles
        self._cycles_to_the_contrary = self._cycles_to_the_contrary + 1 if contrary else 0
        if contrary and self._cycles_to_the_contrary >= latency_cycles:
            self.reference_out_of_order = not self.reference_out_of_order
            self._cycles_to_the_contrary = 0

    def _contradict(self, wheel_stands: bool) -> None:
        """Rule: ReferenceContradictory. A usable reference contradicts a valid wheel if it runs
        while the wheel is slow.
        """
        self.reference_contradictory = (
            wheel_stands and self.usable and not self.reference_speed_under_threshold
        )


@dataclass(slots=True, init=False)
class LockedAxle:
    reference_1: Reference
    reference_2: Reference
    odometer_speed_available: bool
    odometer_speed_under_threshold: bool
    axle_possibly_locked: bool
    unrecoverable_axle_locked: bool
    locked_axle_detection_available: bool
    wheel_train_kinematic_correlation: bool

    _settings: OdometrySettings
    _locked_cycles: int
    _still_cycles: int
    _crawl_mm_s: int

    def __init__(self, settings: OdometrySettings) -> None:
        self.reference_1 = Reference(settings)
        self.reference_2 = Reference(settings)
        self.odometer_speed_available = self.odometer_speed_under_threshold = False
        self.axle_possibly_locked = self.unrecoverable_axle_locked = False
        self.locked_axle_detection_available = self.wheel_train_kinematic_correlation = False
        self._settings = settings
        self._locked_cycles = self._still_cycles = self._crawl_mm_s = 0

    @property
    def crawl_mm_s(self) -> int:
        """How fast the train may still be going, unseen by both the wheel and the references."""
        return self._crawl_mm_s

    @property
    def in_doubt(self) -> bool:
        """A wheel that stands may not mean a train that stands."""
        return self.axle_possibly_locked or self._crawl_mm_s > 0

    def step(
        self, wheel: Wheel, radar: Radar, from_ccnv: tuple[ReferenceSpeed, ReferenceSpeed]
    ) -> None:
        """Rule: ReferenceSpeed. Both references come from the CCNV while its messages are valid,
        but a valid radar takes the place of the first.
        """
        threshold_mm_s = self._settings.odo_locked_axle_threshold_speed_mm_s
        first, second = from_ccnv
        if radar.radar_speed_valid:
            first = ReferenceSpeed(
                available=True, under_threshold=radar.radar_raw_speed_mm_s < threshold_mm_s
            )
        self.odometer_speed_available = wheel.valid_wheel_kinematic and wheel.initialized
        self.odometer_speed_under_threshold = wheel.wheel_min_speed_mm_s < threshold_mm_s
        self.reference_1.step(first, wheel, self.odometer_speed_under_threshold)
        self.reference_2.step(second, wheel, self.odometer_speed_under_threshold)
        self._suspect()
        self._follow_crawl(wheel.wheel_min_speed_mm_s > 0)
        self._latch()
        self._correlate()

    def _suspect(self) -> None:
        """Rule: AxlePossiblyLocked. The axle may be locked if one reference contradicts the wheel,
        and the other does too or is not usable.
        """
        first, second = self.reference_1, self.reference_2
        contradictions = first.reference_contradictory + second.reference_contradictory
        self.axle_possibly_locked = 0 < contradictions == first.usable + second.usable

    def _follow_crawl(self, wheel_turns: bool) -> None:
        """A train that slows on a locked axle passes under the references' threshold before it
        stops. It is given the time to stop from there under the gentlest braking. One cog does
        not end that time, as the wheel's filtered stop outlasts it.
        """
        settings = self._settings
        self._still_cycles = 0 if wheel_turns else min(self._still_cycles + 1, _STILL_CYCLES)
        if not self.odometer_speed_under_threshold:
            self._crawl_mm_s = 0
        elif self.axle_possibly_locked and self._still_cycles == _STILL_CYCLES:
            cog_mm_s = ceil_div(settings.default_cog_max_um, UM_PER_CYCLE_AT_1_MM_S)
            self._crawl_mm_s = settings.odo_locked_axle_threshold_speed_mm_s + cog_mm_s
        else:
            loss_mm_s = ceil_div(-settings.braking_start_acc_mm_s2 * CYCLE_MS, 1000)
            self._crawl_mm_s = max(0, self._crawl_mm_s - loss_mm_s)

    def _latch(self) -> None:
        """Rule: UnrecoverableAxleLocked. An axle that seems locked for too long counts as locked
        until the ATP is restarted.
        """
        self._locked_cycles = self._locked_cycles + 1 if self.axle_possibly_locked else 0
        timeout_cycles = self._settings.odo_locked_axle_timeout_cycles
        if self.axle_possibly_locked and self._locked_cycles >= timeout_cycles:
            self.unrecoverable_axle_locked = True

    def _correlate(self) -> None:
        """Rule: WheelTrainKinematicCorrelation. The wheel speaks for the train while its axle is
        not locked and at least one reference could tell if it were.
        """
        self.locked_axle_detection_available = self.reference_1.usable or self.reference_2.usable
        self.wheel_train_kinematic_correlation = (
            self.locked_axle_detection_available and not self.unrecoverable_axle_locked
        )
