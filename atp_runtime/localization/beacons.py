"""What a beacon tells of the location, and the first location from a pair of them."""

from dataclasses import dataclass

from atp_runtime.data.settings.atp_setting import AtpSetting
from atp_runtime.data.track_objects import Beacon
from atp_runtime.localization.geometry import Estimate, Fix, Pedigree, Track
from atp_runtime.odometry.result import Kinematics
from net.vocabulary import Direction


def end_2_offsets(beacon: Beacon, antenna_mm: int, kinematics: Kinematics) -> tuple[int, int]:
    """Rule: BeaconLocation. A beacon places END_2 by the antenna's place on the train and its
    motion since the top-loc.

    The result bounds END_2's offset from the beacon, toward END_1.

    Counted cogs add up to the true distance only to within one, however many are added. So one cog
    of margin here keeps the interval true in every later cycle, and so too its intersection with
    another interval that has the same margin.
    """
    margin_mm = beacon.tolerance_mm + kinematics.cog_length_max_mm
    run_mm = (kinematics.dist_last_beacon_min_mm, kinematics.dist_last_beacon_max_mm)
    return min(run_mm) - antenna_mm - margin_mm, max(run_mm) - antenna_mm + margin_mm


@dataclass(slots=True, init=False)
class BeaconInitialization:
    moving_initial_by_beacon: bool
    end_2_orientation_by_beacon: Direction | None
    train_located_on_beacon: bool
    _was_running_1: bool
    _was_running_2: bool
    _settings: AtpSetting
    _antenna_mm: int

    def __init__(self, settings: AtpSetting, antenna_mm: int) -> None:
        self.moving_initial_by_beacon = False
        self.end_2_orientation_by_beacon = None
        self.train_located_on_beacon = False
        self._was_running_1 = self._was_running_2 = False
        self._settings = settings
        self._antenna_mm = antenna_mm

    def step(self, track: Track, kinematics: Kinematics, was_localized: bool) -> Fix | None:
        """The location, in the cycle in which beacons first give one."""
        had_first_beacon = self.moving_initial_by_beacon
        message = kinematics.new_beacon
        interrupted = was_localized or self._is_run_broken(kinematics)
        self.moving_initial_by_beacon = not interrupted and (
            had_first_beacon or message is not None
        )
        self._was_running_1 = kinematics.end1_running_forward
        self._was_running_2 = kinematics.end2_running_forward

        fix = None
        if not self.moving_initial_by_beacon:
            self.end_2_orientation_by_beacon = None
        elif message is not None:
            beacon = track.map.beacons[message.id]
            first_id = kinematics.beacon_before_last_obtained if had_first_beacon else None
            self.end_2_orientation_by_beacon = self._orientation(beacon, first_id, kinematics)
            fix = self._locate(track, beacon, kinematics)
        self.train_located_on_beacon = fix is not None
        return fix

    def _is_run_broken(self, kinematics: Kinematics) -> bool:
        """Two beacons show a direction only if the train ran straight from one to the other."""
        pair_max_mm = self._settings.localization.beacon_pair_max_distance_mm
        return (
            kinematics.train_filtered_stopped
            or not kinematics.valid_train_kinematic
            or (kinematics.end1_running_forward and not self._was_running_1)
            or (kinematics.end2_running_forward and not self._was_running_2)
            or abs(kinematics.dist_last_beacon_max_mm) >= pair_max_mm
        )

    def _orientation(
        self, beacon: Beacon, first_id: int | None, kinematics: Kinematics
    ) -> Direction | None:
        """Rule: TrainEndOrientation. The order of two neighbouring beacons and the leading end tell
        which way END_2 faces.

        A polarized train always faces the same way.
        """
        train = self._settings.train
        if train.polarized_train:
            return train.end_2_orientation
        # Round a loop, one beacon can be another's neighbour on both sides.
        ways_back = [way for way in beacon.neighbours if way.beacon == first_id]
        end_2_leads = kinematics.end2_running_forward
        if len(ways_back) != 1 or ways_back[0].pole_between:
            return None
        if end_2_leads == kinematics.end1_running_forward:
            return None
        return ways_back[0].direction.opposite if end_2_leads else ways_back[0].direction

    def _locate(self, track: Track, beacon: Beacon, kinematics: Kinematics) -> Fix | None:
        orientation = self.end_2_orientation_by_beacon
        if orientation is None:
            return None
        low_mm, high_mm = end_2_offsets(beacon, self._antenna_mm, kinematics)
        estimate = track.between(beacon.facing(orientation), low_mm, high_mm)
        if not isinstance(estimate, Estimate) or track.occupied(estimate).obstacle is not None:
            return None
        return Fix(
            estimate, Pedigree(motion_since_last_reloc_mm=kinematics.dist_last_beacon_max_mm)
        )
