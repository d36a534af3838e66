"""The platform's odometry and cab switches, as ETCS reads them."""

from collections import deque

from atp_runtime.etcs.positioning import Balise, Window, between
from atp_runtime.etcs.situation import Desk, Situation
from atp_runtime.inputs.result import Inputs
from atp_runtime.odometry.result import Kinematics
from net.vocabulary import CYCLES_PER_SECOND, End


class Sensing:
    def __init__(self) -> None:
        self._speeds_mm_s = deque([0], maxlen=CYCLES_PER_SECOND)
        self._was_restricted = self._wants_override = False

    def desk(self, inputs: Inputs, front_end: End, supervised: bool) -> Desk:
        """Selecting restricted manual accepts SR, and under an authority asks for override."""
        logical = inputs.logical
        cabs = (logical.driver_in_cab_1, logical.driver_in_cab_2)
        is_open = cabs[front_end - 1] and not cabs[front_end.other - 1]
        reverse = logical.rmr_selected_driving_mode
        restricted = logical.motion_protection_inhibition and not reverse
        newly = self._wants_override or not self._was_restricted
        self._wants_override = restricted and newly and supervised
        self._was_restricted = restricted
        if not is_open:
            return Desk()
        return Desk(
            open=True,
            direction=-1 if reverse else 1,
            acknowledges=inputs.request.driver_acknowledges,
            accepts_staff_responsible=restricted,
            selects_override=self._wants_override,
        )

    def motion(self, kinematics: Kinematics, front_end: End) -> Situation:
        """The odometer's maximum speed serves as the estimate: it is at most a cog a cycle low."""
        speed_mm_s, second_ago_mm_s = kinematics.train_max_speed_mm_s, self._speeds_mm_s[0]
        self._speeds_mm_s.append(speed_mm_s)
        balise = None
        if kinematics.new_beacon is not None:
            since_mm = kinematics.dist_last_beacon_min_mm, kinematics.dist_last_beacon_max_mm
            balise = Balise(kinematics.new_beacon.id, _toward(front_end, *since_mm))
        standstill = kinematics.train_filtered_stopped
        return Situation(
            motion=_toward(
                front_end, kinematics.minimum_train_motion_mm, kinematics.maximum_train_motion_mm
            ),
            speed_mm_s=0 if standstill else speed_mm_s,
            under_reading_mm_s=kinematics.cog_length_max_mm * CYCLES_PER_SECOND,
            acceleration_mm_s2=speed_mm_s - second_ago_mm_s,
            standstill=standstill,
            balise=balise,
        )


def _toward(front_end: End, first_mm: int, second_mm: int) -> Window:
    return between(*sorted((first_mm * front_end.sign, second_mm * front_end.sign)))
