import pytest

from atp_runtime.data.track_objects import Zone, ZoneKind
from net.frames import decode, encode
from net.messages.ground import (
    CbiVariantRequest,
    CcVariantReport,
    CiSetting,
    PsdSetting,
    VersionReport,
)
from net.messages.onboard import SyncReport
from net.records import values_of
from net.vocabulary import Direction, Location
from tests.atp_runtime.outputs.rig import Rig
from tests.maps import TRAIN_ID, block, vital_data


def at_release_zone(rear_mm=50_000, twin_timer_running=False):
    zones = (
        Zone(ZoneKind.VPEZ, 1, 0, 500_000),
        Zone(ZoneKind.OVERLAP_RELEASE, 1, 150_000, 160_000),
    )
    rig = Rig(vital_data([block(1, 500_000, zones=zones)]))
    twin = rig.sent(SyncReport, overlap_timer_permissive=twin_timer_running)[2]
    rig.place(Location(1, rear_mm, Direction.UP), uncertainty_mm=2000)
    return rig.set(other_atp=twin, cbi_variant_requests={1: 40}, overlap_releasable=True)


@pytest.mark.parametrize(("ground_times", "cycles"), [({}, [0, 10, 20]), ({1: 5}, [0, 20])])
def test_versions_are_reported_more_often_until_answered(ground_times, cycles):
    assert Rig().set(ground_times=ground_times).cycles_sending(VersionReport, 21) == cycles


def test_the_polled_cbis_of_the_map_are_asked_twice_a_second():
    rig = Rig()
    assert not rig.sent(CbiVariantRequest)
    assert rig.sent(CbiVariantRequest, polled_cbis=(-9, 1)) == {1: CbiVariantRequest(TRAIN_ID, 77)}
    assert rig.cycles_sending(CbiVariantRequest, 10) == [4, 9]


def test_door_orders_echo_their_cbi():
    rig, settings = Rig(), (PsdSetting(3, 0x4000), None)
    assert not rig.sent(CiSetting)
    sent = rig.sent(CiSetting, psd_cbi=1, ci_settings=settings, cbi_loop_hours={1: 40})
    assert sent == {1: CiSetting(TRAIN_ID, 77, 40, settings)}
    assert rig.cycles_sending(CiSetting, 4) == [1, 3]


@pytest.mark.rule("OverlapRelease")
def test_each_request_is_answered_once_and_again_if_the_answer_changes():
    rig = at_release_zone()
    assert rig.sent(CcVariantReport) == {1: CcVariantReport(TRAIN_ID, 40, True)}
    assert not rig.sent(CcVariantReport)
    assert rig.sent(CcVariantReport, cbi_variant_requests={1: 41})[1].echoed_cbi_loop_hour == 41
    assert not rig.sent(CcVariantReport, overlap_releasable=False)[1].overlap_releasable


@pytest.mark.rule("OverlapRelease")
@pytest.mark.parametrize(("rear_mm", "sent"), [(49_999, 0), (50_000, 1), (58_000, 1), (58_001, 0)])
def test_the_whole_front_must_be_in_the_release_zone(rear_mm, sent):
    assert len(at_release_zone(rear_mm).sent(CcVariantReport)) == sent


@pytest.mark.rule("OverlapRelease")
def test_no_release_without_a_location_a_request_or_the_twins_consent():
    assert not at_release_zone(twin_timer_running=True).sent(CcVariantReport)
    for fields in ({"other_atp": None}, {"envelope": None}, {"cbi_variant_requests": {2: 40}}):
        assert not at_release_zone().sent(CcVariantReport, **fields)


def test_every_report_survives_the_wire():
    rig = at_release_zone().set(psd_cbi=1, polled_cbis=(1,))
    reports = [report for _ in range(20) for report in rig.step().reports]
    assert len({type(report.message) for report in reports}) == 6
    for destination, message in map(values_of, reports):
        assert decode(encode(0x1801, destination, message)).message == message


def test_an_unfit_core_vouches_for_nothing_to_its_twin_or_its_ccnv():
    rig = Rig().set(enable_door_opening=(True, True))
    assert rig.sent(SyncReport)[2].overlap_expired
    assert rig.step().status.enable_door_opening == (True, True)
    assert not rig.sent(SyncReport, train_known=False)[2].overlap_expired
    assert rig.step().status.enable_door_opening == (False, False)


def test_the_ccnv_is_told_the_minimum_front_and_how_far_it_may_be_out():
    rig = Rig()
    status = rig.step().status
    assert (status.front_min, status.uncertainty_mm) == (None, 0)
    assert (status.emergency_brake, status.parking_brake) == (False, False)
    status = rig.place(Location(1, 0, Direction.UP), uncertainty_mm=2000).step().status
    assert (status.front_min, status.uncertainty_mm) == (Location(1, 100_000, Direction.UP), 2000)


def test_no_more_than_two_cbis_are_polled():
    rig = Rig(vital_data([block(number, 500_000, cbi=number) for number in (1, 2, 3)]))
    assert set(rig.sent(CbiVariantRequest, polled_cbis=(3, 1, 2))) == {1, 3}
