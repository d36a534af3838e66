"""The optional Doppler radar, which measures the train's speed without the wheel."""

from dataclasses import dataclass
from typing import Final

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.odometry.motion import PERMILLE, UM_PER_CYCLE_AT_1_MM_S, Motion
from net.messages.board import RadarReading
from net.vocabulary import End

MAX_RADAR_SPEED_MM_S: Final = 100_000


@dataclass(slots=True)
class Radar:
    _settings: OdometrySettings
    _end: End
    drs_valid: bool = False
    radar_raw_speed_mm_s: int = MAX_RADAR_SPEED_MM_S
    radar_direction: int = 0
    radar_motion_max_um: int = 0
    radar_motion_min_um: int = 0
    radar_speed_valid: bool = False

    def step(self, reading: RadarReading | None, wheel: Motion | None) -> None:
        """Rule: RadarSpeedValid. A fitted radar's reading is valid unless it contradicts a wheel
        whose slide and slip model holds.

        `wheel` is the compensated motion, or None if the model does not hold.
        """
        if reading is None or not 0 <= reading.speed_mm_s <= MAX_RADAR_SPEED_MM_S:
            self.radar_raw_speed_mm_s = MAX_RADAR_SPEED_MM_S
            self.radar_direction = self.radar_motion_max_um = self.radar_motion_min_um = 0
            self.drs_valid = self.radar_speed_valid = False
            return
        self.drs_valid = True
        speed_mm_s = self.radar_raw_speed_mm_s = reading.speed_mm_s
        self.radar_direction = (self._end if reading.forward else self._end.other).sign
        error_mm_s = self._deviation_mm_s(speed_mm_s)
        signed_um = self.radar_direction * UM_PER_CYCLE_AT_1_MM_S
        self.radar_motion_max_um = signed_um * (speed_mm_s + error_mm_s)
        self.radar_motion_min_um = signed_um * max(0, speed_mm_s - error_mm_s)
        self.radar_speed_valid = self._settings.radar_applied and (
            wheel is None or self._agrees_with(wheel)
        )

    def _deviation_mm_s(self, speed_mm_s: int) -> int:
        settings = self._settings
        if speed_mm_s < settings.radar_speed_threshold_mm_s:
            return settings.radar_deviation_below_threshold_mm_s
        return ceil_div(speed_mm_s * settings.radar_deviation_above_threshold_permille, PERMILLE)

    def _agrees_with(self, wheel: Motion) -> bool:
        return (
            self.radar_direction * wheel.maximum_um >= 0
            and abs(self.radar_motion_min_um) <= abs(wheel.maximum_um)
            and abs(self.radar_motion_max_um) >= abs(wheel.minimum_um)
        )
