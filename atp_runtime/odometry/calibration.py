"""Measures the length of a cog between a couple of beacons, and verifies it on a third."""

from dataclasses import dataclass
from enum import IntEnum

from atp_runtime.arithmetic import ceil_div
from atp_runtime.data.settings.odometry import OdometrySettings
from atp_runtime.odometry.beacons import BeaconFix
from atp_runtime.odometry.motion import PERMILLE, UM_PER_MM, CogLength


class CalibrationState(IntEnum):
    CALI_WAITING = 0
    CALI_MEASURING = 1
    CALI_VALIDATING = 2
    CALI_COMPLETED = 3


@dataclass(slots=True, init=False)
class WheelCalibration:
    calibration_state: CalibrationState
    min_cog_calibration_um: int
    max_cog_calibration_um: int

    _settings: OdometrySettings
    _last_fix: BeaconFix | None
    """Where the measurement under way began."""
    _direction: int
    _verifiers: tuple[int, ...]
    _measured: CogLength
    _couple_coasted: bool
    _verification_coasted: bool

    def __init__(self, settings: OdometrySettings) -> None:
        self.calibration_state = CalibrationState.CALI_WAITING
        self.min_cog_calibration_um = settings.default_cog_min_um
        self.max_cog_calibration_um = settings.default_cog_max_um
        self._settings = settings
        self._last_fix = None
        self._direction = 0
        self._verifiers = ()
        self._measured = self.cog_length
        self._couple_coasted = self._verification_coasted = False

    @property
    def cog_length(self) -> CogLength:
        return CogLength(self.min_cog_calibration_um, self.max_cog_calibration_um)

    def step(self, fix: BeaconFix | None, direction: int, coasting: bool) -> None:
        """Rule: CalibrationState. The wheel is calibrated once, by an unbroken run without slip or
        slide over both beacons of a couple and then one that verifies them.

        `direction` is the sign of the wheel's minimum movement, or 0 if the wheel is no fit measure
        of the track in this cycle. Unless it is `coasting`, it may lose some grip unseen.
        """
        if self.calibration_state is CalibrationState.CALI_COMPLETED:
            return
        if self._last_fix is None:
            if fix is not None and fix.beacon.calibrations and direction != 0:
                self._direction = direction
                self._couple_coasted = coasting
                self._enter(CalibrationState.CALI_MEASURING, fix)
        elif direction != self._direction:
            self._enter(CalibrationState.CALI_WAITING, None)
        elif self.calibration_state is CalibrationState.CALI_MEASURING:
            self._couple_coasted &= coasting
            if fix is not None:
                self._verification_coasted = coasting
                self._close_couple(self._last_fix, fix)
        else:
            self._verification_coasted &= coasting
            if fix is not None:
                self._verify(self._last_fix, fix)

    def _enter(self, state: CalibrationState, fix: BeaconFix | None) -> None:
        self.calibration_state = state
        self._last_fix = fix

    def _close_couple(self, first: BeaconFix, second: BeaconFix) -> None:
        couples = [each for each in first.beacon.calibrations if each.partner == second.beacon.id]
        measured = self._measure(first, second) if couples else None
        default = self.cog_length
        if measured is None or measured.min_um < default.min_um or measured.max_um > default.max_um:
            self._enter(CalibrationState.CALI_WAITING, None)
            return
        self._measured, self._verifiers = measured, couples[0].verifiers
        self._enter(CalibrationState.CALI_VALIDATING, second)

    def _verify(self, second: BeaconFix, third: BeaconFix) -> None:
        """The range in use must include the verifying one, so that it is right if either of the two
        measurements is. One that overlaps it is widened until it does. A steady slide or slip would
        falsify both alike, so the wheel must have coasted through one of them.
        """
        fit = self._couple_coasted or self._verification_coasted
        check = self._measure(second, third) if fit and third.beacon.id in self._verifiers else None
        measured, default = self._measured, self.cog_length
        if check is None or check.min_um > measured.max_um or check.max_um < measured.min_um:
            self._enter(CalibrationState.CALI_WAITING, None)
            return
        self.min_cog_calibration_um = max(default.min_um, min(measured.min_um, check.min_um))
        self.max_cog_calibration_um = min(default.max_um, max(measured.max_um, check.max_um))
        self._enter(CalibrationState.CALI_COMPLETED, None)

    def _measure(self, start: BeaconFix, end: BeaconFix) -> CogLength | None:
        """Rule: CogCalibration. A cog is no longer than the greatest distance between two beacons
        over the fewest cogs, and no shorter than the least distance over the most.

        Each count tells the wheel's place only to within a cog, so their difference may be one out.
        """
        neighbour = start.beacon.neighbour(end.beacon.id)
        counts = [abs(last - first) for first in start.cog_positions for last in end.cog_positions]
        fewest, most = min(counts) - 1, max(counts) + 1
        if neighbour is None or fewest <= 0:
            return None
        tolerance_mm = start.beacon.tolerance_mm + end.beacon.tolerance_mm
        least_um = (neighbour.distance_mm - tolerance_mm) * UM_PER_MM
        greatest_um = (neighbour.distance_mm + tolerance_mm) * UM_PER_MM
        return CogLength(
            least_um * self._settings.cali_min_ratio_permille // (most * PERMILLE),
            ceil_div(greatest_um * self._settings.cali_max_ratio_permille, fewest * PERMILLE),
        )
