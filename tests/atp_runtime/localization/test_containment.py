"""Whatever the train does, each envelope contains it: `Train.step` checks that in every cycle."""

import pytest
from hypothesis import given, seed, settings
from hypothesis import strategies as st

from tests.atp_runtime.localization.railway import (
    COG_MM,
    LENGTH_MM,
    NORMAL,
    REVERSE,
    TOLERANCE_MM,
    Train,
    balloon,
    over_point,
    straight,
)

PHASES = st.integers(0, COG_MM - 1)
STEPS = st.integers(900, 2_900)
ROUTES = {
    "straight": (straight, lambda middle_mm: NORMAL),
    "normal": (lambda: over_point(3), lambda middle_mm: NORMAL),
    "reverse": (lambda: over_point(4), lambda middle_mm: REVERSE),
    "balloon": (balloon, lambda middle_mm: NORMAL if middle_mm < 1_500_000 else REVERSE),
}


def run_middle_to(train, middle_mm, step_mm, point_at):
    half_mm = train.facing * LENGTH_MM // 2
    while remaining_mm := middle_mm - half_mm - train.end_2_mm:
        train.permissive = {point_at(train.end_2_mm + half_mm)}
        train.step(max(-step_mm, min(step_mm, remaining_mm)))


@pytest.mark.rule(
    "BeaconLocation",
    "LocationBeforeReloc",
    "TrainRealignmentOnBeacon",
    "TrainFrontAndRearLocation",
    "TrainEndOrientation",
    "TrainLocatedOnOtherATP",
)
@pytest.mark.parametrize("name", ROUTES)
@seed(1)
@settings(max_examples=6, deadline=None, database=None)
@given(data=st.data())
def test_both_cores_hold_the_train_through_reversals_cab_changes_and_reboots(name, data):
    make_route, point_at = ROUTES[name]
    route, draw = make_route(), data.draw
    first_mm, last_mm = 100_000, route.length_mm - 100_000
    start_mm, end_mm = draw(st.permutations([first_mm, last_mm]))
    facing = draw(st.sampled_from([1, -1]))
    train = Train(route, start_mm - facing * LENGTH_MM // 2, facing, cores=())
    train.spread_mm, train.delay_cycles = draw(st.integers(0, 1)), draw(st.integers(1, 4))
    errors = draw(st.lists(st.sampled_from([-TOLERANCE_MM, TOLERANCE_MM]), min_size=7, max_size=7))
    train.beacon_error_mm = lambda beacon_id: errors[beacon_id % 7]
    for core_id in (1, 2):
        train.boot(core_id, phase_mm=draw(PHASES))

    run_middle_to(train, end_mm, draw(STEPS), point_at)
    for _ in range(3):
        assert all(core.localized for core in train.cores.values())
        cab = draw(st.sampled_from([1, 2]))
        train.select(driver_in_cab_1=cab == 1, driver_in_cab_2=cab == 2)
        train.stand()
        if rebooted := draw(st.sampled_from([None, 1, 2])):
            train.boot(rebooted, phase_mm=draw(PHASES))
            train.stand(16)
        run_middle_to(train, draw(st.integers(first_mm, last_mm)), draw(STEPS), point_at)
    assert all(core.localized for core in train.cores.values())


@pytest.mark.rule("BeaconLocation", "TrainRealignmentOnBeacon")
@pytest.mark.parametrize("error_mm", [-TOLERANCE_MM, TOLERANCE_MM])
def test_an_envelope_narrowed_from_both_sides_survives_every_phase_of_the_cog(error_mm):
    train = Train()
    train.beacon_error_mm = lambda beacon_id: error_mm if beacon_id % 2 else -error_mm
    train.run_to(1_500_000, step_mm=2_777)
    assert train.core.position.envelope.uncertainty_mm <= 2 * COG_MM
    for _ in range(2 * COG_MM):
        train.step(1)


@pytest.mark.rule("LocationUncertainty")
@pytest.mark.parametrize("core_id", [1, 2])
def test_the_envelope_is_under_two_metres_at_a_stop_that_beacons_close_up_to(core_id):
    closing_up = (50_000, 250_000, 286_000, 370_000, 400_000)
    train = Train(straight(beacon_abscissae_mm=closing_up), cores=(core_id,))
    train.spread_mm = 2
    train.run_to(790_000)
    assert train.core.position.envelope.uncertainty_mm < 2_000
