import pytest

from net.records import replace, values_of
from net.vocabulary import Location
from tests.atp_runtime.localization.railway import (
    COG_MM,
    DOWN,
    LENGTH_MM,
    REVERSE,
    UP,
    localized_train,
    over_point,
)

pytestmark = pytest.mark.rule("TrainLocatedOnOtherATP", "InitialTrainLocation")


def with_rebooted_twin(route=None, at_mm=312_000):
    train = localized_train(route)
    train.run_to(at_mm)
    return train, train.boot(2)


def test_a_rebooted_core_takes_the_location_with_the_play_of_a_standing_wheel():
    train, rebooted = with_rebooted_twin()
    train.stand(4)
    low_mm, high_mm = train.cores[1].end_2_bounds()
    assert rebooted.end_2_bounds() == (low_mm - 3 * COG_MM, high_mm + 3 * COG_MM)
    assert rebooted.position.location_confirmed
    assert values_of(rebooted.position.shared)[3:] == values_of(train.cores[1].position.shared)[3:]


def test_it_then_carries_on_alone():
    train, rebooted = with_rebooted_twin()
    train.stand(4)
    del train.cores[1]
    train.run_to(1_500_000)
    assert rebooted.localized


def test_nothing_is_taken_on_the_move():
    train, rebooted = with_rebooted_twin()
    train.run_to(340_000)
    assert not rebooted.localized


def test_a_report_from_before_the_last_move_is_not_used():
    train, rebooted = with_rebooted_twin()
    train.stand(4, input_fields={"other_atp": None})
    stale = {"other_atp": train.cores[1].reports[-1]}
    train.step(400, input_fields=stale)
    train.stand(8, input_fields=stale)
    assert not rebooted.localized


@pytest.mark.parametrize(("age_cycles", "taken"), [(4, True), (5, False)])
def test_the_standstill_must_reach_back_to_the_echoed_cycle(age_cycles, taken):
    train, rebooted = with_rebooted_twin()
    train.step(400)
    train.stand(4, input_fields={"other_atp": None})
    report = replace(train.cores[1].reports[-1], echoed_loop_hour=rebooted.hour + 1 - age_cycles)
    train.stand(input_fields={"other_atp": report})
    assert rebooted.area.on_other_atp.train_located_on_other_atp is taken


@pytest.mark.parametrize(
    "doubt", [{"other_atp_versions_match": False}, {"incompatible_distant_atp": True}]
)
def test_a_core_with_other_data_is_not_believed(doubt):
    train, rebooted = with_rebooted_twin()
    train.stand(5, input_fields=doubt)
    assert not rebooted.localized


def tell(train, stopped=True, **changes):
    train.stand(4, input_fields={"other_atp": None})
    report = train.cores[1].reports[-1]
    location = replace(report.location, **changes)
    report = replace(report, location=location, train_filtered_stopped=stopped)
    train.stand(input_fields={"other_atp": report})


@pytest.mark.parametrize(
    ("changes", "taken"),
    [
        ({}, True),
        ({"stopped": False}, False),
        ({"ext_2": Location(99, 0, DOWN)}, False),
        ({"ext_2": Location(1, 500_001, DOWN)}, False),
        ({"uncertainty_mm": -1}, False),
        ({"uncertainty_mm": 5_000}, False),
        ({"located_on_known_path": False}, False),
    ],
)
def test_only_a_sound_report_from_a_standing_core_is_used(changes, taken):
    train, rebooted = with_rebooted_twin()
    tell(train, **changes)
    assert rebooted.localized is taken


def test_both_cores_must_see_the_point_under_the_train_the_same_way():
    train, rebooted = with_rebooted_twin(over_point(), at_mm=950_000)
    train.stand(4, input_fields={"other_atp": None})
    report = train.cores.pop(1).reports[-1]
    train.permissive = {REVERSE}
    train.stand(input_fields={"other_atp": report})
    assert not rebooted.localized


def test_a_location_with_no_room_for_the_play_is_not_taken():
    train, rebooted = with_rebooted_twin(at_mm=150)
    train.stand(5)
    assert train.cores[1].localized
    assert not rebooted.localized


@pytest.mark.parametrize("ext_2", [Location(1, 500_000, DOWN), Location(2, 0, DOWN)])
def test_an_exact_location_on_a_block_boundary_is_taken(ext_2):
    train, rebooted = with_rebooted_twin(at_mm=500_000)
    tell(train, ext_2=ext_2, ext_1=Location(2, LENGTH_MM, UP), uncertainty_mm=0)
    assert rebooted.end_2_bounds() == (500_000 - 3 * COG_MM, 500_000 + 3 * COG_MM)


def test_a_location_before_the_start_of_its_block_is_not_taken():
    train, rebooted = with_rebooted_twin(at_mm=500_000)
    tell(train, ext_2=Location(2, -1, DOWN), ext_1=Location(2, LENGTH_MM - 1, UP), uncertainty_mm=0)
    assert not rebooted.localized


@pytest.mark.parametrize(
    ("known_path", "from_memory", "taken"),
    [(True, True, True), (False, False, True), (False, True, False)],
)
def test_in_block_mode_only_a_memory_that_nobody_has_borne_out_is_refused(
    known_path, from_memory, taken
):
    train, rebooted = with_rebooted_twin()
    train.select(block_mode_used=True)
    tell(train, located_on_known_path=known_path, located_with_mem_location=from_memory)
    assert rebooted.localized is taken
