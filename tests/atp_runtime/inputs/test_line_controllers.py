import pytest

from atp_runtime.data.track_objects import Connection, SpeedSection, ZcArea
from atp_runtime.inputs.tsr import lay_out
from net.addresses import Equipment
from net.loop_hours import LOOP_HOURS
from net.messages.ground import LcReport, Tsr
from net.records import replace
from tests.atp_runtime.inputs.rig import Rig
from tests.maps import block, vital_data

TSR = Tsr(36, (2,), 20, 40)
LAID = SpeedSection(10_000, 20_000, 10_000)
DEFAULT = SpeedSection(0, 500_000, 6944)


def hear(rig, echo, time=1000, authorized=(1,), tsrs=(TSR,), lc=1):
    return rig.hear(Equipment.LC, LcReport(echo, time, authorized, tsrs), lc)


def restriction(inputs, block_id=2):
    return inputs.tsr_table.restriction(block(block_id, 500_000), lc=1)


@pytest.mark.rule("TSRtable")
def test_a_list_that_is_gone_still_keeps_its_blocks_below_the_default_speed():
    rig = Rig()
    rig.run(3)
    hear(rig, rig.echo(2), tsrs=(replace(TSR, speed_kmh=18),))
    inputs = hear(rig, rig.echo(1), tsrs=None)
    assert restriction(inputs) == replace(DEFAULT, speed_mm_s=5000)
    assert restriction(inputs, block_id=1) == DEFAULT


@pytest.mark.rule("LCsynchronisationLoopHourValid", "VersionAuthorizedByLC", "TSRtable")
def test_each_part_is_restrictive_at_first_and_expires_in_its_own_time():
    rig = Rig(
        lc_loop_hour_validity_cycles=30,
        version_authorization_validity_cycles=20,
        tsr_validity_cycles=10,
    )

    def held(inputs):
        return restriction(inputs), set(inputs.authorized_zcs), list(inputs.ground_times)

    assert held(rig.inputs) == (DEFAULT, set(), [])
    assert restriction(hear(rig, rig.echo(2)), block_id=1) is None
    assert held(rig.run(7)) == (LAID, {1}, [1])
    assert held(rig.step()) == held(rig.run(9)) == (DEFAULT, {1}, [1])
    assert held(rig.step()) == held(rig.run(9)) == (DEFAULT, set(), [1])
    assert held(rig.step()) == (DEFAULT, set(), [])
    assert not rig.area.lc.lc_synchronisation_loop_hour_valid


@pytest.mark.rule("GroundTimeReference")
def test_ground_time_runs_on_rounded_down_and_wraps():
    rig = Rig()
    assert hear(rig, rig.echo(2), LOOP_HOURS - 1).ground_times == {1: LOOP_HOURS - 1}
    assert rig.run(3).ground_times == {1: LOOP_HOURS - 1}
    assert rig.step().ground_times == {1: 0}
    assert rig.run(80).ground_times == {1: 24}  # 8.4 s are 25 ticks
    assert hear(rig, rig.echo(2), 3).ground_times == {1: 3}


@pytest.mark.rule("DateSynchronisationReportAvailable", "LastSynchronisationReportAge")
@pytest.mark.parametrize(("back", "available"), [(0, False), (6, True), (7, False), (8, False)])
def test_a_date_counts_only_if_younger_than_the_last(back, available):
    rig = Rig().with_twin()
    hear(rig, rig.echo(9))
    assert rig.area.lc.date_synchronisation_report_available
    inputs = hear(rig, rig.twin_echo(back), 5000)
    assert rig.area.lc.date_synchronisation_report_available is available
    assert rig.area.lc.last_synchronisation_report_age_cycles == (9 if available else 10)
    assert inputs.ground_times == {1: 5000 if available else 1000}


def test_an_echo_from_before_boot_is_refused():
    rig = Rig()
    assert not hear(rig, rig.echo(101)).authorized_zcs
    assert rig.refusals == {"age": 1}


@pytest.mark.rule("VersionAuthorizedByLC", "TSRtable")
def test_our_own_answer_lifts_and_withdraws():
    rig = Rig()
    hear(rig, rig.echo(1))
    assert restriction(hear(rig, rig.echo(1), tsrs=())) is None
    inputs = hear(rig, rig.echo(1), authorized=(), tsrs=None)
    assert (restriction(inputs), inputs.authorized_zcs) == (DEFAULT, frozenset())


@pytest.mark.rule("VersionAuthorizedByLC", "TSRtable")
@pytest.mark.parametrize(
    ("twin", "answer"),
    [
        ({}, {"authorized": (), "tsrs": ()}),
        ({}, {"tsrs": None}),
        ({"settings_version": 9}, {"tsrs": ()}),
    ],
)
def test_an_answer_to_the_twin_takes_nothing_away(twin, answer):
    rig = Rig().with_twin(**twin)
    hear(rig, rig.echo(20))
    inputs = hear(rig, rig.twin_echo(1), **answer)
    assert (restriction(inputs), inputs.authorized_zcs) == (LAID, {1})


@pytest.mark.rule("VersionAuthorizedByLC")
@pytest.mark.parametrize(("twin", "authorized"), [({}, {1}), ({"settings_version": 9}, set())])
def test_the_twins_authorization_serves_only_for_equal_versions(twin, authorized):
    rig = Rig().with_twin(**twin)
    assert hear(rig, rig.twin_echo(1)).authorized_zcs == authorized


@pytest.mark.rule("VersionAuthorizedByLC", "TSRtable")
def test_an_lc_speaks_for_its_own_areas_only():
    data = vital_data([block(1, 500_000, up=[2]), block(2, 500_000, down=[1], zc=2)])
    data.track_map.areas[2] = ZcArea(2, lc=5, version=1)
    rig = Rig(data)
    inputs = hear(rig, rig.echo(1), authorized=(1, 2, 3), lc=5)
    assert (inputs.authorized_zcs, inputs.tsr_table.current_lcs) == ({2}, {5})
    assert not rig.area.lc.version_authorized_by_lc
    assert hear(rig, rig.echo(1), authorized=(), lc=1).authorized_zcs == {2}
    hear(rig, rig.echo(1), lc=6)
    assert rig.refusals == {"source": 1}


@pytest.mark.rule("TSRtable")
@pytest.mark.parametrize(
    ("tsrs", "stretches_m"),
    [
        ([Tsr(40, (2,), 400, 200)], {2: (100, 200)}),
        ([Tsr(40, (1, 2, 3), 200, 400)], {1: (100, 500), 2: (0, 500), 3: (0, 200)}),
        ([Tsr(40, (3, 2, 1), 200, 400)], {3: (0, 100), 2: (0, 500), 1: (200, 500)}),
        ([Tsr(60, (2,), 20, 40), Tsr(40, (2,), 600, 1000)], {2: (10, 500)}),
    ],
)
def test_a_tsr_covers_from_its_start_to_its_end(tsrs, stretches_m):
    assert lay_out(tsrs, vital_data().track_map) == {
        number: SpeedSection(low * 1000, high * 1000, 11_111)
        for number, (low, high) in stretches_m.items()
    }


@pytest.mark.rule("TSRtable")
def test_a_tsr_turns_at_a_pole_and_stops_at_the_end_of_its_block():
    blocks = [
        block(1, 100_200, up=[Connection(2, pole=True)]),
        block(2, 80_000, up=[Connection(1, pole=True)]),
    ]
    assert lay_out([Tsr(36, (1, 2), 201, 40)], vital_data(blocks).track_map) == {
        1: SpeedSection(100_200, 100_200, 10_000),
        2: SpeedSection(20_000, 80_000, 10_000),
    }


@pytest.mark.rule("TSRtable")
@pytest.mark.parametrize(
    "changes",
    [
        {"blocks": ()},
        {"blocks": (99,)},
        {"blocks": (1, 3)},
        {"speed_kmh": -1},
        {"start_half_m": -1},
        {"end_half_m": 1001},
    ],
)
def test_an_answer_whose_tsr_does_not_fit_the_map_is_refused(changes):
    rig = Rig()
    assert restriction(hear(rig, rig.echo(1), tsrs=(replace(TSR, **changes),))) == DEFAULT
    assert rig.refusals == {"content": 1}


@pytest.mark.rule("TSRtable", "VersionAuthorizedByLC")
@pytest.mark.parametrize("authorized", [(), (1,)])
def test_tsrs_that_do_not_fit_leave_neither_the_old_list_nor_a_withdrawn_area(authorized):
    rig = Rig()
    hear(rig, rig.echo(1), tsrs=())
    inputs = hear(rig, rig.echo(1), authorized=authorized, tsrs=(replace(TSR, blocks=(99,)),))
    assert (restriction(inputs), inputs.authorized_zcs) == (DEFAULT, set(authorized))


@pytest.mark.rule("TSRtable", "VersionAuthorizedByLC")
def test_our_own_answer_withdraws_even_when_the_twin_has_had_a_later_one():
    rig = Rig().with_twin()
    assert hear(rig, rig.twin_echo(1)).authorized_zcs == {1}
    inputs = hear(rig, rig.echo(20), authorized=(), tsrs=None)
    assert (restriction(inputs), inputs.authorized_zcs) == (DEFAULT, set())


@pytest.mark.rule("VersionAuthorizedByLC", "OtherATPversions")
@pytest.mark.parametrize(("back", "authorized"), [(10, {1}), (11, set())])
def test_what_the_twin_was_granted_for_other_versions_never_serves(back, authorized):
    rig = Rig().with_twin(settings_version=9).with_twin()
    assert hear(rig, rig.twin_echo(back)).authorized_zcs == authorized


@pytest.mark.rule("LCsynchronisationLoopHourValid", "VersionAuthorizedByLC", "TSRtable")
@pytest.mark.parametrize("age_cycles", [1, 2, 7])
def test_the_variables_follow_an_answer_from_its_question_to_its_expiry(age_cycles):
    names = ("lc_loop_hour", "version_authorization", "tsr")
    rig = Rig(**{f"{name}_validity_cycles": 15 for name in names})
    lc = rig.area.lc

    def valid():
        return {
            lc.lc_synchronisation_loop_hour_valid,
            lc.version_authorized_by_lc,
            lc.tsr_table_valid,
        }

    hear(rig, rig.echo(age_cycles))
    rig.run(14 - age_cycles)
    assert (valid(), lc.tsr_blocks) == ({True}, 1)
    assert not lc.date_synchronisation_report_available
    rig.step()
    assert (valid(), lc.tsr_blocks) == ({False}, 0)


@pytest.mark.rule("TSRtable")
def test_a_tsr_may_close_the_track_and_covers_a_block_in_which_it_turns_back():
    assert lay_out([Tsr(0, (1, 2, 1), 200, 400)], vital_data().track_map) == {
        1: SpeedSection(100_000, 500_000, 0),
        2: SpeedSection(0, 500_000, 0),
    }
