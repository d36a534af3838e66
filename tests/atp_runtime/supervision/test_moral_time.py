import pytest

from atp_runtime.data.settings.supervision import ImmoBehaviour
from atp_runtime.data.track_objects import Signal
from atp_runtime.localization.result import Position
from atp_runtime.supervision.moral_time import MoralTime
from net.records import replace
from net.vocabulary import Direction, End
from tests.atp_runtime.supervision.scene import SOUND, Trackside, placed, settings_with, variant
from tests.maps import straight_line, vital_data

BLOCKS = straight_line()
BLOCKS[0] = replace(BLOCKS[0], signals=(Signal(1, 300_000, Direction.UP, variant(1)),))
DATA = vital_data(BLOCKS)
DANGER, CLEAR = Trackside(), Trackside(variant(1))
JUST_PAST = placed(DATA, 305_000)


def run(moral_time, position, variants=DANGER, cycles=1, stopped=True, **logical):
    for _ in range(cycles):
        moral_time.step(replace(SOUND, **logical), variants, position, stopped, False)
    return moral_time


def fresh(**settings):
    return MoralTime(settings_with(**settings).supervision)


@pytest.mark.rule("RouteExclusivityGuaranteed")
@pytest.mark.parametrize(
    ("front_max_mm", "clear"),
    [(299_000, True), (300_000, True), (300_001, False), (324_920, False), (324_921, True)],
)
def test_the_area_is_the_first_stretch_beyond_a_signal_at_danger(front_max_mm, clear):
    position = placed(DATA, front_max_mm, uncertainty_mm=2000)
    moral_time = run(fresh(), position)
    assert moral_time.end_1.not_on_restrictive_moral_time_area is clear
    assert moral_time.end_2.not_on_restrictive_moral_time_area
    assert run(moral_time, position, CLEAR).end_1.not_on_restrictive_moral_time_area


@pytest.mark.rule("RouteExclusivityGuaranteed", "EBonNonExclusiveRoute")
@pytest.mark.parametrize("doubtful", [JUST_PAST, Position(End.END_1)])
def test_the_route_is_lost_after_twenty_seconds_of_doubt(doubtful):
    moral_time = fresh()
    for _ in range(2):
        assert not run(moral_time, JUST_PAST, CLEAR).eb_on_non_exclusive_route
        assert run(moral_time, doubtful, cycles=200).end_1.route_exclusivity_guaranteed
        assert not moral_time.eb_on_non_exclusive_route
        assert not run(moral_time, doubtful).end_1.route_exclusivity_guaranteed
        assert moral_time.eb_on_non_exclusive_route


@pytest.mark.rule("RouteExclusivityGuaranteed", "EBonNonExclusiveRoute")
def test_the_rear_ends_time_runs_but_counts_only_once_it_leads():
    leading_away = placed(DATA, 185_000, Direction.DOWN, front_end=End.END_2)
    moral_time = run(run(fresh(), leading_away, CLEAR), leading_away, cycles=201)
    assert not moral_time.hazardous_motion_on_non_exclusive_route
    assert run(moral_time, JUST_PAST).hazardous_motion_on_non_exclusive_route


@pytest.mark.rule("EBonNonExclusiveRoute")
@pytest.mark.parametrize("mode", ["motion_protection_inhibition", "block_mode_used"])
def test_restricted_manual_and_block_mode_are_exempt(mode):
    assert run(fresh(), JUST_PAST).eb_on_non_exclusive_route
    assert not run(fresh(), JUST_PAST, **{mode: True}).eb_on_non_exclusive_route


@pytest.mark.rule("PBonNonExclusiveRoute", "EBonNonExclusiveRoute")
@pytest.mark.parametrize("stopped", [True, False])
def test_a_project_may_choose_the_parking_brake_at_standstill(stopped):
    moral_time = fresh(mt_immo_behaviour_at_fs=ImmoBehaviour.PARKING_BRAKE)
    run(moral_time, JUST_PAST, stopped=stopped)
    assert moral_time.pb_on_non_exclusive_route is stopped
    assert moral_time.eb_on_non_exclusive_route is not stopped
