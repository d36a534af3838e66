"""The initialization zone is the last 113.24 m of block 1, which ends at 500 m."""

import pytest

from atp_runtime.data.track_objects import ControlPoint
from net.loop_hours import REPORT_AGE_MAX
from net.records import replace
from net.vocabulary import End
from tests.atp_runtime.authority.onboard import (
    ENTRY_SIGNAL,
    FIRST,
    HOME_SIGNAL,
    SECOND,
    Onboard,
    authorized,
    line,
    radio,
    telegram,
)
from tests.atp_runtime.localization.railway import DOWN, UP

pytestmark = pytest.mark.rule("BlockModeEOAvalid")


@pytest.mark.parametrize(
    ("front_min_mm", "signals", "in_zone"),
    [
        (386_759, [ENTRY_SIGNAL], False),
        (386_760, [ENTRY_SIGNAL], True),
        (500_000, [ENTRY_SIGNAL], True),
        (500_001, [ENTRY_SIGNAL], False),
        (450_000, [replace(ENTRY_SIGNAL, abscissa_mm=386_760)], True),
        (450_000, [replace(ENTRY_SIGNAL, abscissa_mm=386_759)], False),
        (450_000, [replace(ENTRY_SIGNAL, bm_initialization=False)], False),
        (450_000, [replace(ENTRY_SIGNAL, direction=DOWN)], False),
        (450_000, [replace(HOME_SIGNAL, abscissa_mm=496_000), ENTRY_SIGNAL], False),
        (450_000, [ENTRY_SIGNAL, replace(HOME_SIGNAL, abscissa_mm=494_000)], True),
    ],
)
def test_the_zone_ends_at_the_boundary_after_an_initialization_signal(
    front_min_mm, signals, in_zone
):
    onboard = Onboard(blocks=line(block_1={"signals": tuple(signals)}), front_min_mm=front_min_mm)
    onboard.step()
    assert onboard.area.block_mode.train_in_bm_initial_zone is in_zone


def test_authority_starts_running_down_as_well():
    signal = replace(ENTRY_SIGNAL, abscissa_mm=5_000, direction=DOWN)
    onboard = Onboard(blocks=line(block_3={"signals": (signal,)}), front_min_mm=1_050_000)
    onboard.direction, onboard.front_end = DOWN, End.END_2
    onboard.received["cbi_variants"] = radio(FIRST)
    assert onboard.step(31).traction_authorized_end_2


@pytest.mark.rule("TractionAuthorization", "CBIvariantMoreAvailableThanBeacon")
def test_a_radio_report_must_have_been_produced_after_the_train_entered_the_zone():
    onboard = Onboard(front_min_mm=450_000)
    onboard.received["cbi_variants"] = radio(FIRST, age_cycles=3)
    assert not onboard.step(3 + 29).end_of_authority_valid
    authority = onboard.step()
    assert (authority.end_of_authority_valid, authority.eoa) == (True, None)
    assert authority.traction_authorized_end_1
    assert onboard.area.block_mode.cbi_variant_more_available_than_beacon


@pytest.mark.parametrize(("age_on_entry", "valid"), [(50, True), (51, False)])
def test_a_beacon_counts_if_read_within_five_seconds_of_the_zone(age_on_entry, valid):
    onboard = Onboard()
    onboard.step(new_beacon=telegram())
    onboard.step(age_on_entry - 2)
    onboard.front_min_mm = 450_000
    assert onboard.step(10).block_mode_eoa_valid is valid


def test_a_signal_at_danger_gives_no_authority():
    onboard = Onboard(front_min_mm=450_000)
    onboard.received["cbi_variants"] = radio(SECOND)
    assert not onboard.step(40).block_mode_eoa_valid
    assert onboard.area.block_mode.bm_variants_received_after_entering


def test_the_zones_age_starts_again_at_the_next_zone():
    onboard = authorized(line(block_2={"signals": (replace(ENTRY_SIGNAL, id=2),)}))
    onboard.front_max_to(950_000)
    assert onboard.area.block_mode.bm_initial_zone_age_cycles == 1


@pytest.mark.parametrize(
    ("change", "hazardous_motion"),
    [
        ({"front_end": End.END_2}, False),
        ({"known_path": False}, False),
        ({"front_min_mm": None}, False),
        ({}, True),
    ],
)
def test_authority_holds_beyond_the_zone_until_forfeited_and_then_stays_lost(
    change, hazardous_motion
):
    onboard = authorized()
    assert onboard.front_max_to(600_000).block_mode_eoa_valid
    before = {name: getattr(onboard, name) for name in change}
    vars(onboard).update(change)
    assert not onboard.step(hazardous_motion=hazardous_motion).end_of_authority_valid
    vars(onboard).update(before)
    assert not onboard.step(40).end_of_authority_valid


@pytest.mark.rule("BlockModeUsed")
def test_clearing_wins_over_setting():
    onboard = authorized()
    assert not onboard.step(hazardous_motion=True).block_mode_eoa_valid
    assert onboard.step().block_mode_eoa_valid
    onboard.select(block_mode_used=False)
    assert not onboard.step().block_mode_eoa_valid


@pytest.mark.parametrize(("direction", "ages"), [(UP, [36, 40]), (DOWN, [100, 100])])
def test_a_control_point_that_faces_the_train_refreshes_the_production_age(direction, ages):
    onboard = Onboard(blocks=line(block_1={"control_points": (ControlPoint(350_000, direction),)}))
    control_points = onboard.area.control_points
    onboard.step()
    assert control_points.cbi_min_production_age_cycles == REPORT_AGE_MAX
    onboard.received["cbi_variants"] = radio(age_cycles=100)
    onboard.front_max_to(350_001)
    assert control_points.cbi_min_production_age_cycles == ages[0]
    onboard.step(4)
    assert control_points.cbi_min_production_age_cycles == ages[1]


def test_a_control_point_is_passed_as_the_front_leaves_it():
    onboard = Onboard(blocks=line(block_1={"control_points": (ControlPoint(350_000, UP),)}))
    onboard.step()
    onboard.front_max_to(350_000)
    assert onboard.area.control_points.cbi_min_production_age_cycles == REPORT_AGE_MAX
    onboard.front_max_to(350_001)
    assert onboard.area.control_points.cbi_min_production_age_cycles == 36


def test_outside_a_zone_nothing_is_kept_of_it():
    onboard = authorized()
    onboard.front_max_to(600_000)
    block_mode = onboard.area.block_mode
    assert block_mode.bm_initial_zone_age_cycles == 0
    assert not block_mode.cbi_variant_more_available_than_beacon
    assert not block_mode.bm_variants_received_after_entering


@pytest.mark.parametrize(("front_min_mm", "in_zone"), [(1_113_240, True), (1_113_241, False)])
def test_running_down_the_zone_is_the_first_stretch_of_the_block(front_min_mm, in_zone):
    signal = replace(ENTRY_SIGNAL, abscissa_mm=5_000, direction=DOWN)
    onboard = Onboard(blocks=line(block_3={"signals": (signal,)}), front_min_mm=front_min_mm)
    onboard.direction = DOWN
    onboard.step()
    assert onboard.area.block_mode.train_in_bm_initial_zone is in_zone
