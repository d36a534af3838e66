"""Carrying a location from one cycle to the next: by the odometer, and by each beacon met."""

from atp_runtime.data.track_map import Obstacle
from atp_runtime.data.track_objects import Beacon
from atp_runtime.localization.beacons import end_2_offsets
from atp_runtime.localization.faults import FAULT_AT, LocalizationFault
from atp_runtime.localization.geometry import Estimate, Fix, Pedigree, Track
from atp_runtime.odometry.result import Kinematics


def dead_reckoned(track: Track, fix: Fix, kinematics: Kinematics) -> Fix | LocalizationFault:
    """Rule: LocationBeforeReloc. Each bound of the location moves by the bound on the cycle's
    motion that keeps it true.
    """
    most_mm, least_mm = kinematics.maximum_train_motion_mm, kinematics.minimum_train_motion_mm
    ext_2, uncertainty_mm = fix.estimate.ext_2, fix.estimate.uncertainty_mm
    estimate = track.between(ext_2, min(most_mm, least_mm), max(most_mm, least_mm) + uncertainty_mm)
    if isinstance(estimate, Obstacle):
        return FAULT_AT[estimate]
    was = fix.pedigree
    since_reloc_mm = was.motion_since_last_reloc_mm + most_mm
    since_memory_mm = was.motion_since_mem_loc_mm + (most_mm if was.from_memory else 0)
    return Fix(estimate, Pedigree(was.path_known, was.from_memory, since_reloc_mm, since_memory_mm))


def realigned(
    track: Track, predicted: Estimate, beacon: Beacon, antenna_mm: int, kinematics: Kinematics
) -> Fix | LocalizationFault:
    """Rule: TrainRealignmentOnBeacon. A beacon narrows the location to where it and the odometer
    agree, which must be somewhere.
    """
    low_mm, high_mm = end_2_offsets(beacon, antenna_mm, kinematics)
    # Any further from Ext2 than this, the beacon could not agree with the prediction.
    reach_mm = predicted.uncertainty_mm + max(abs(low_mm), abs(high_mm)) + 1
    sighting = track.sight(predicted.ext_2, beacon.block, beacon.abscissa_mm, reach_mm)
    if sighting is None:
        return LocalizationFault.REALIGNMENT_FAILED
    low_mm = max(sighting.offset_mm + low_mm, 0)
    high_mm = min(sighting.offset_mm + high_mm, predicted.uncertainty_mm)
    if low_mm > high_mm:
        return LocalizationFault.REALIGNMENT_FAILED
    estimate = track.between(predicted.ext_2, low_mm, high_mm)
    if isinstance(estimate, Obstacle):
        return FAULT_AT[estimate]
    return Fix(estimate, Pedigree(motion_since_last_reloc_mm=kinematics.dist_last_beacon_max_mm))
