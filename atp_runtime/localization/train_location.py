"""The location of a localized train: kept up, checked and given up."""

from dataclasses import dataclass

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.localization.faults import FAULT_AT, LocalizationFault, fix_fault, train_fault
from atp_runtime.localization.geometry import Estimate, Fix, Located, Track, crosses_point
from atp_runtime.localization.tracking import dead_reckoned, realigned
from atp_runtime.odometry.result import Kinematics
from net.records import replace


@dataclass(slots=True, init=False)
class TrainLocation:
    train_localized: bool
    train_realignment_on_beacon: bool
    point_crossed: bool
    location_inverted: bool
    location_not_uncertainty_exceed: bool
    before_reloc: Estimate | None
    """By the odometer alone, in this cycle."""
    localization_fault: LocalizationFault
    """What ends the location, or refuses a first one, in this cycle."""
    localization_lost_by: LocalizationFault
    """What ended the last location, until there is a new one."""
    _located: Located | None
    _settings: AtpSetting
    _antenna_mm: int

    def __init__(self, settings: AtpSetting, antenna_mm: int) -> None:
        self.train_localized = self.train_realignment_on_beacon = False
        self.point_crossed = self.location_inverted = False
        self.location_not_uncertainty_exceed = False
        self.before_reloc = None
        self.localization_fault = self.localization_lost_by = LocalizationFault.NONE
        self._located = None
        self._settings = settings
        self._antenna_mm = antenna_mm

    def step(
        self,
        track: Track,
        initial: Fix | None,
        logical: LogicalInputs,
        kinematics: Kinematics,
        block_mode_eoa_was_valid: bool,
    ) -> Located | None:
        """Rule: TrainLocalized. The train is localized from its first location until a localization
        fault.
        """
        was_localized = self.train_localized
        self.before_reloc = None
        outcome = self._candidate(track, initial, logical, kinematics)
        if isinstance(outcome, Fix):
            located = self._laid(track, outcome, logical.block_mode_used, block_mode_eoa_was_valid)
            self._settle(located)
        else:
            self._settle(outcome)
        stayed_localized = was_localized and self.train_localized
        self.train_realignment_on_beacon = stayed_localized and kinematics.new_beacon is not None
        return self._located

    def _candidate(
        self, track: Track, initial: Fix | None, logical: LogicalInputs, kinematics: Kinematics
    ) -> Fix | LocalizationFault:
        fault = train_fault(logical, kinematics)
        is_sound = fault is LocalizationFault.NONE
        if self._located is not None:
            return self._followed(track, self._located, kinematics) if is_sound else fault
        if initial is None:
            return LocalizationFault.NONE
        return initial if is_sound else fault

    def _followed(
        self, track: Track, was: Located, kinematics: Kinematics
    ) -> Fix | LocalizationFault:
        """Rule: PointCrossed. The location ends if a point under it is not proven set for it, or it
        leaves the map.
        """
        # A point thrown between two reports would otherwise carry the envelope to the other track.
        if not track.is_still_set(was.occupied):
            return LocalizationFault.POINT_CROSSED
        predicted = dead_reckoned(track, was.fix, kinematics)
        if isinstance(predicted, LocalizationFault):
            return predicted
        self.before_reloc = predicted.estimate
        if kinematics.new_beacon is None:
            return predicted
        beacon = track.map.beacons[kinematics.new_beacon.id]
        return realigned(track, predicted.estimate, beacon, self._antenna_mm, kinematics)

    def _laid(
        self, track: Track, fix: Fix, block_mode_used: bool, block_mode_eoa_was_valid: bool
    ) -> Located | LocalizationFault:
        """Rule: LocationPathKnown. A point crossed in block mode without authority leaves the path
        in doubt until a beacon.
        """
        fault = fix_fault(fix, self._settings)
        if fault is not LocalizationFault.NONE:
            return fault
        occupied = track.occupied(fix.estimate)
        if occupied.obstacle is not None:
            return FAULT_AT[occupied.obstacle]
        if not block_mode_used and not fix.pedigree.path_known:
            return LocalizationFault.CBTC_WITHOUT_KNOWN_PATH
        if block_mode_used and not block_mode_eoa_was_valid and crosses_point(occupied):
            fix = Fix(fix.estimate, replace(fix.pedigree, path_known=False))
        return Located(fix, occupied)

    def _settle(self, outcome: Located | LocalizationFault) -> None:
        if isinstance(outcome, Located):
            self._located = outcome
            fault = self.localization_lost_by = LocalizationFault.NONE
        else:
            self._located = None
            fault = outcome
            if self.train_localized:
                self.localization_lost_by = fault
        self.train_localized = self._located is not None
        self.localization_fault = fault
        self.point_crossed = fault in (
            LocalizationFault.POINT_CROSSED,
            LocalizationFault.OFF_THE_MAP,
        )
        self.location_inverted = fault is LocalizationFault.LOCATION_INVERTED
        self.location_not_uncertainty_exceed = fault is not LocalizationFault.UNCERTAINTY_TOO_LARGE
