"""The reasons for which a location is given up."""

from enum import IntEnum
from typing import Final

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.track_map import Obstacle
from atp_runtime.localization.geometry import Fix
from atp_runtime.odometry.result import Kinematics


class LocalizationFault(IntEnum):
    """Rule: LocalizationFault. The location is given up when anything that it rests on fails."""

    NONE = 0
    INVALID_KINEMATICS = 1
    INTEGRITY_LOST = 2
    END_1_COUPLED = 3
    END_2_COUPLED = 4
    COUPLING_UNKNOWN = 5
    POINT_CROSSED = 6
    """A point under the train is not proven set for it, or has moved."""
    OFF_THE_MAP = 7
    UNTRAVELABLE_LOCATION = 8
    """The envelope reaches past a buffer stop."""
    REALIGNMENT_FAILED = 9
    UNCERTAINTY_TOO_LARGE = 10
    LOCATION_INVERTED = 11
    TOO_FAR_SINCE_BEACON = 12
    TOO_FAR_ON_MEMORIZED_LOCATION = 13
    CBTC_WITHOUT_KNOWN_PATH = 14


FAULT_AT: Final = {
    Obstacle.CLOSED_TRACK_END: LocalizationFault.UNTRAVELABLE_LOCATION,
    Obstacle.OPEN_TRACK_END: LocalizationFault.OFF_THE_MAP,
    Obstacle.UNCONTROLLED_POINT: LocalizationFault.POINT_CROSSED,
    Obstacle.POINT_SET_AGAINST: LocalizationFault.POINT_CROSSED,
}


def train_fault(logical: LogicalInputs, kinematics: Kinematics) -> LocalizationFault:
    """Rule: TrainUnitIntegrity. Only a whole, uncoupled train has the length that its envelope is
    drawn with.
    """
    if not kinematics.valid_train_kinematic:
        return LocalizationFault.INVALID_KINEMATICS
    if not logical.train_unit_integrity:
        return LocalizationFault.INTEGRITY_LOST
    if logical.coupled_by_end_1:
        return LocalizationFault.END_1_COUPLED
    if logical.coupled_by_end_2:
        return LocalizationFault.END_2_COUPLED
    if not (logical.not_coupled_by_end_1 and logical.not_coupled_by_end_2):
        return LocalizationFault.COUPLING_UNKNOWN
    return LocalizationFault.NONE


def fix_fault(fix: Fix, settings: AtpSetting) -> LocalizationFault:
    """Rules: LocationUncertainty, LocationInverted. Each end's outer and inner points must be in
    order, and no further apart than is allowed.
    """
    limits, pedigree = settings.localization, fix.pedigree
    uncertainty_mm = fix.estimate.uncertainty_mm
    if uncertainty_mm > limits.location_max_uncertainty_confirmed_mm:
        return LocalizationFault.UNCERTAINTY_TOO_LARGE
    if not 0 <= uncertainty_mm <= settings.train.length_mm:
        return LocalizationFault.LOCATION_INVERTED
    if abs(pedigree.motion_since_mem_loc_mm) > limits.mem_location_max_distance_mm:
        return LocalizationFault.TOO_FAR_ON_MEMORIZED_LOCATION
    if abs(pedigree.motion_since_last_reloc_mm) > limits.beacon_validity_distance_mm:
        return LocalizationFault.TOO_FAR_SINCE_BEACON
    return LocalizationFault.NONE
