"""The limits against a train that is stepped through its stop, and shares no code with them."""

from math import sqrt
from typing import NamedTuple

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from atp_runtime.etcs.limits import Motion
from atp_runtime.etcs.steps import from_table
from atp_runtime.etcs.system_data import BuildUp
from net.records import replace, values_of
from tests.atp_runtime.etcs.line import TRAIN, authority, profile_of, slope, track

TARGET_M = 12_000
CELL_M = 250
STEP_M = 0.25


class Run(NamedTuple):
    permil: list[int]
    """Of each cell, over and over."""
    brakes_m_s2: tuple[float, float]
    """Below 15 m/s, and above."""
    length_m: int
    cut_off_s: float
    coasting_s: float
    motion: Motion
    target_m_s: int

    def approach(self):
        cells = range(-20, TARGET_M // CELL_M + 10)
        gradients = tuple(slope(n * CELL_M, (n + 1) * CELL_M, self.rise(n)) for n in cells)
        build_up = BuildUp(self.cut_off_s + self.coasting_s, 1.5)
        train = replace(
            TRAIN,
            length_mm=self.length_m * 1000,
            safe_brake_m_s2=from_table(list(zip((0, 15), self.brakes_m_s2, strict=True))),
            to_stop=build_up,
            to_slow=build_up,
            traction_cut_off_s=self.cut_off_s,
            has_traction_cut_off=False,
        )
        end = authority(TARGET_M, end_speed_mm_s=self.target_m_s * 1000)
        return profile_of(track(end, gradients=gradients), train).approaches[-1]

    def rise(self, cell):
        return self.permil[cell % len(self.permil)]

    def slowed_at_m(self, front_m, slope_of):
        """Where a train whose brake is commanded here is down to what the target allows."""
        speed = self.motion.speed_m_s + self.motion.under_reading_m_s
        gaining = max(self.motion.acceleration_m_s2, 0)
        for time_s, rate in ((self.cut_off_s, gaining), (self.coasting_s, min(gaining, 0.4))):
            front_m += speed * time_s + rate * time_s**2 / 2
            speed += rate * time_s
        allowed = self.target_m_s + 7.5 / 3.6 if self.target_m_s else 0
        while True:
            middle_m = front_m + STEP_M / 2
            cells = range(int((middle_m - self.length_m) // CELL_M), int(middle_m // CELL_M) + 1)
            rate = self.brakes_m_s2[speed > 15] + slope_of([self.rise(cell) for cell in cells])
            if speed**2 - 2 * rate * STEP_M <= allowed**2:
                return front_m + (speed**2 - allowed**2) / (2 * rate)
            front_m, speed = front_m + STEP_M, sqrt(speed**2 - 2 * rate * STEP_M)


def worst_slope_m_s2(rises):
    return 9.81 * min(rises) / (1150 if min(rises) > 0 else 1020)


def milder_slope_m_s2(rises):
    return 9.81 * sum(rises) / len(rises) / 1060


@st.composite
def runs(draw):
    target_m_s = draw(st.sampled_from([0, 0, 5, 14, 20]))
    return Run(
        draw(st.lists(st.integers(-45, 45), min_size=1, max_size=5)),
        (draw(st.floats(0.8, 1.4)), draw(st.floats(0.8, 1.4))),
        draw(st.integers(20, 700)),
        draw(st.floats(0, 3)),
        draw(st.floats(0, 8)),
        Motion(
            draw(st.floats(target_m_s + 2.1, 35)), draw(st.floats(0, 2)), draw(st.floats(-1, 1.3))
        ),
        target_m_s,
    )


@pytest.mark.rule("EtcsEBD", "EtcsEBI", "EtcsSafeDeceleration")
@settings(max_examples=60, deadline=None, derandomize=True)
@given(runs(), st.floats(0, 60))
def test_a_train_braked_at_the_ebi_just_meets_its_target(run, behind_max_front_m):
    ebi_m = run.approach().positions(run.motion).emergency
    assert run.slowed_at_m(ebi_m, worst_slope_m_s2) == pytest.approx(TARGET_M, abs=2 * STEP_M)
    assert run.slowed_at_m(ebi_m, milder_slope_m_s2) <= TARGET_M + 2 * STEP_M
    assert run.slowed_at_m(ebi_m - behind_max_front_m, worst_slope_m_s2) <= TARGET_M + 2 * STEP_M


@pytest.mark.rule("EtcsEBI", "EtcsSupervisionLimits")
@settings(max_examples=60, deadline=None, derandomize=True)
@given(runs())
def test_speed_at_a_position_and_position_at_a_speed_are_inverse(run):
    approach = run.approach()
    positions = values_of(approach.positions(run.motion))
    assert list(positions) == sorted(positions, reverse=True)
    for index, position_m in enumerate(positions):
        speeds = values_of(approach.speeds(position_m, run.motion))
        assert speeds[index] == pytest.approx(run.motion.speed_m_s)
