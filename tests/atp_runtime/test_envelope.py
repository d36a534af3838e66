"""The whole envelope, from the emulated axle through the real VPB, odometry and localization.

Each journey checks both ends of the train and the maximum speed in every cycle.
"""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atp_runtime.localization.area import LocalizationArea
from atp_runtime.localization.faults import LocalizationFault
from cpu_emul.train.axle import Axle
from cpu_emul.train.commands import AxleFault
from net.records import values_of
from net.vocabulary import End
from tests import maps
from tests.atp_runtime.localization.railway import ANTENNA_MM, LENGTH_MM, inputs
from tests.odometry_rig import CYCLE_S, Rig, beacon_row, with_odometry

pytestmark = pytest.mark.rule(
    "WheelMovement",
    "OverestimatedMotion",
    "UnderestimatedMotion",
    "TrainMaxSpeed",
    "DistLastBeacon",
    "BeaconLocation",
    "LocationBeforeReloc",
    "TrainRealignmentOnBeacon",
)
seeded = settings(max_examples=15, deadline=None, derandomize=True, database=None)
START_MM = 5_000_000
"""Where the antenna stands at first, in the middle of one long block."""
BEACONS_AHEAD_M = (4, 26, 48, *range(90, 2500, 70))
"""The first three calibrate the wheel."""


class Journey:
    """`way` is the train's way, 1 toward END_1. `facing` is 1 if END_1 faces UP."""

    def __init__(
        self, end=End.END_1, way=1, facing=1, round_m=2.55, turns=0.0, errors_m=(0,), **odometry
    ):
        self.way, self._facing = way, facing
        self._end_2_mm = START_MM - facing * ANTENNA_MM[end]
        chosen = with_odometry(**odometry)
        beacons = beacon_row(*(START_MM / 1000 + way * facing * at_m for at_m in BEACONS_AHEAD_M))
        places_m = [
            way * at_m + errors_m[index % len(errors_m)]
            for index, at_m in enumerate(BEACONS_AHEAD_M)
        ]
        self.rig = Rig(chosen, end, round_m, places_m, beacons, turns)
        data = maps.vital_data(maps.straight_line(1, 2 * START_MM), beacons, chosen)
        self.area = LocalizationArea(data, maps.identity(end), b"")
        self.axle = Axle(circumference_m=1.0)
        self.envelope = None
        self.run(8, 0.0)

    @property
    def speed_m_s(self):
        return self.way * self.rig.speed_m_s

    def set_off(self, speed_m_s):
        """Over the calibration beacons, and then to that speed."""
        self.run(50, 1.2)
        self.run(60, 0.0)
        assert self.envelope is not None
        gap_m_s = speed_m_s - self.speed_m_s
        self.run(round(abs(gap_m_s) / 1.1 / CYCLE_S), 1.1 if gap_m_s > 0 else -1.1)
        return self

    def run(self, cycles, gain_m_s2):
        """A brake stops the train, and does not turn it round."""
        for _ in range(cycles):
            gain_m_s2 = max(gain_m_s2, -self.speed_m_s / CYCLE_S)
            run_m = (self.speed_m_s + gain_m_s2 * CYCLE_S / 2) * CYCLE_S
            self.axle.turns = 0.0
            self.axle.roll(CYCLE_S, run_m, gain_m_s2)
            kinematics = self.rig.cycle(self.way * gain_m_s2, self.axle.turns / (run_m or 1))
            position = self.area.step(inputs(), kinematics, lambda variant: False, False)
            self.envelope = position.envelope
            self._check(kinematics)

    def stop(self, rate_m_s2=1.0):
        self.run(int(self.speed_m_s / rate_m_s2 / CYCLE_S) + 10, -rate_m_s2)

    def _check(self, kinematics):
        if kinematics.valid_train_kinematic:
            cog_a_cycle_m_s = self.rig.round_m / 100 / CYCLE_S
            assert kinematics.train_max_speed_mm_s / 1000 >= self.speed_m_s - cog_a_cycle_m_s
        if self.envelope is None:
            faults = (LocalizationFault.NONE, LocalizationFault.INVALID_KINEMATICS)
            assert self.area.location.localization_lost_by in faults
            return
        end_2_mm = self._end_2_mm + self._facing * self.rig.position_m * 1000
        ends_mm = sorted((end_2_mm, end_2_mm + self._facing * LENGTH_MM))
        points_mm = sorted(point.abscissa_mm for point in values_of(self.envelope)[:4])
        assert points_mm[0] <= ends_mm[0] <= points_mm[1]
        assert points_mm[2] <= ends_mm[1] <= points_mm[3]


signs = st.sampled_from((1, -1))
trains = st.fixed_dictionaries(
    {
        "end": st.sampled_from(End),
        "way": signs,
        "facing": signs,
        "round_m": st.floats(2.4, 2.7),
        "turns": st.floats(0, 1),
        "errors_m": st.lists(st.floats(-0.1, 0.1), min_size=3, max_size=3),
    }
)
cycles = st.integers(1, 30)
braking, pulling = st.floats(-1.5, -0.36), st.floats(0.5, 1.2)
shares = st.sampled_from((0.0, 0.15)) | st.floats(0, 0.15)
profiles = st.lists(st.tuples(cycles, braking | pulling | st.just(0.0), shares), max_size=6)


@seeded
@given(
    trains, st.floats(2, 20), profiles, st.sampled_from((AxleFault.SLIDE, AxleFault.GENTLE_SLIDE))
)
def test_any_profile_with_slides_of_up_to_fifteen_per_cent(train, speed_m_s, profile, kind):
    journey = Journey(**train).set_off(speed_m_s)
    for count, gain_m_s2, share in profile:
        journey.axle.faults[kind] = share
        journey.run(count, gain_m_s2)
    journey.stop()


@seeded
@given(trains, st.floats(2, 14), profiles)
def test_any_profile_with_slides_and_slips_of_a_motorized_axle(train, speed_m_s, profile):
    journey = Journey(**train, odo_not_on_motorized_axle=False).set_off(speed_m_s)
    for count, gain_m_s2, share in profile:
        journey.axle.faults |= {AxleFault.SLIP: share, AxleFault.SLIDE: share}
        journey.run(count, gain_m_s2)
    journey.stop()


@seeded
@given(trains, st.floats(2, 22), profiles, st.floats(0.15, 1), braking, cycles, st.booleans())
def test_a_slide_that_breaks_away(train, speed_m_s, profile, share, gain_m_s2, count, radar):
    journey = Journey(**train, radar_applied=radar).set_off(speed_m_s)
    for earlier_count, earlier_m_s2, _ in profile[:2]:
        journey.run(earlier_count, earlier_m_s2)
    journey.axle.faults[AxleFault.SLIDE] = share
    journey.run(count + 10, gain_m_s2)
    journey.axle.faults[AxleFault.SLIDE] = 0.0
    journey.run(20, 0.0)


@seeded
@given(trains, st.floats(1, 20), st.floats(-0.2, 1.2))
def test_an_axle_that_locks_on_the_move(train, speed_m_s, gain_m_s2):
    journey = Journey(**train).set_off(speed_m_s + 0.6)
    journey.axle.faults[AxleFault.LOCK] = 1.0
    journey.run(30, gain_m_s2)
    assert journey.envelope is None


@pytest.mark.parametrize("way", [1, -1])
def test_a_slide_after_a_touch_of_the_brake_and_a_burst_of_traction(way):
    journey = Journey(way=way).set_off(8.0)
    journey.run(40, 0.0)
    journey.run(8, -0.8)
    journey.run(14, 1.2)
    journey.axle.faults[AxleFault.SLIDE] = 0.15
    journey.stop(1.0)
    assert journey.envelope is not None


@pytest.mark.parametrize("way", [1, -1])
def test_a_slip_after_a_touch_of_traction_and_a_burst_of_braking(way):
    journey = Journey(way=way, odo_not_on_motorized_axle=False).set_off(8.0)
    journey.run(40, 0.0)
    journey.run(6, 0.7)
    journey.run(12, -1.4)
    journey.axle.faults[AxleFault.SLIP] = 0.15
    journey.run(60, 0.5)
    assert journey.envelope is not None
