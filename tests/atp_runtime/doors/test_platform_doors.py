import pytest

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.data.track_objects import ZoneKind
from net.messages.ground import PsdSetting
from net.messages.onboard import NonVitalRequest, PsdOperation, PsdOrder, PsdView
from net.vocabulary import TrackSide
from tests.atp_runtime.doors.station import FAR_PSD, PSD, TUNNEL_MM, Core, asking, status, twin
from tests.atp_runtime.supervision.scene import STOPPED, moving

NO_ACTION, OPEN, CLOSE = PsdOrder
UNKNOWN = PsdView(PSD, 0, False)


@pytest.fixture
def core():
    return Core(ZoneKind.VPEZ, ZoneKind.PSD)


@pytest.mark.rule("TableOfPSDPlatform", "PSDstatus")
def test_a_status_lasts_two_seconds_from_its_request(core):
    assert core.step().psds == (UNKNOWN, None)
    assert core.step(psd_reports=status(True, age_cycles=6)).psds[0] == PsdView(PSD, 14, True)
    views = [core.step().psds[0] for _ in range(14)]
    assert views[-2:] == [PsdView(PSD, 1, True), UNKNOWN]


@pytest.mark.rule("TableOfPSDPlatform")
@pytest.mark.parametrize(
    ("report", "view"),
    [
        (status(False), PsdView(PSD, 20, False)),
        (status(True, 19), PsdView(PSD, 1, True)),
        (status(True, 20), UNKNOWN),
    ],
)
def test_each_report_replaces_the_last(core, report, view):
    core.step(psd_reports=status(True))
    assert core.step(psd_reports=report).psds[0] == view


@pytest.mark.rule("PSDstatus", "AllPSDclosedAndLocked")
def test_the_status_is_used_at_rest_and_in_the_first_cycle_of_motion(core):
    for kinematics, used in (STOPPED, True), (moving(27), True), (moving(27), False):
        assert core.step(kinematics, psd_reports=status(True)).psds[0].closed is used
        assert core.area.psd_protection.all_psd_closed_and_locked is used


@pytest.mark.rule("MasterCCcore", "PSDstatus")
@pytest.mark.parametrize(
    ("master", "twins_view", "expected"),
    [
        (False, PsdView(PSD, 13, True), PsdView(PSD, 11, True)),
        (False, PsdView(PSD, 12, True), PsdView(PSD, 10, False)),
        (False, PsdView(FAR_PSD, 20, True), PsdView(PSD, 10, False)),
        (True, PsdView(PSD, 20, True), PsdView(PSD, 10, False)),
    ],
)
def test_only_a_standby_takes_a_fresher_status_from_its_twin(core, master, twins_view, expected):
    doors = core.step(
        request=NonVitalRequest(master_cc_core=master),
        other_atp=twin((twins_view, None), age_cycles=2),
        psd_reports=status(False, age_cycles=10),
    )
    assert doors.psds[0] == expected


@pytest.mark.rule("PSDstatus")
def test_two_standbys_cannot_keep_a_status_alive_between_them(core):
    view = core.step(psd_reports=status(True)).psds[0]
    for _ in range(20):
        view = core.step(other_atp=twin((view, None), age_cycles=1)).psds[0]
    assert view == UNKNOWN


@pytest.mark.rule("PSDoperation", "PSDmanagerOrder", "CIsetting", "PSDopeningCommand")
@pytest.mark.parametrize(
    ("request_", "braked", "setting", "cbi"),
    [
        (asking(OPEN), True, PsdSetting(PSD, 0x4000), 1),
        (asking(OPEN), False, PsdSetting(PSD, 0), 1),
        (asking(OPEN, master=False), True, PsdSetting(PSD, 0), 1),
        (asking(CLOSE), False, PsdSetting(PSD, 0x8000), 1),
        (asking(NO_ACTION), True, PsdSetting(PSD, 0), 1),
        (asking(OPEN, FAR_PSD), True, PsdSetting(FAR_PSD, 1), 2),
        (asking(CLOSE, FAR_PSD), True, PsdSetting(FAR_PSD, 1), 2),
        (asking(OPEN, psd_id=77), True, None, None),
    ],
)
def test_a_request_is_checked_and_coded(core, request_, braked, setting, cbi):
    doors = core.step(request=request_, braked=braked)
    assert (doors.ci_settings, doors.psd_cbi) == ((setting, None), cbi)
    assert doors.psd_opening_order is (setting == PsdSetting(PSD, 0x4000))
    assert core.area.psd_orders.psd_opening_command is doors.psd_opening_order


@pytest.mark.rule("CommunicatedWithPSD", "CIsetting", "PSDmanagerOrder")
def test_each_side_has_its_own_order_and_one_interlocking_is_spoken_to():
    core = Core(ZoneKind.VPEZ, ZoneKind.PSD, side=TrackSide.RIGHT)
    opening, far = PsdOperation(PSD, OPEN), PsdOperation(FAR_PSD, NO_ACTION)
    for operations, settings in [
        ((None, opening), (None, PsdSetting(PSD, 0x4000))),
        ((opening, None), (PsdSetting(PSD, 0), None)),
        ((opening, far), (PsdSetting(PSD, 0), None)),
        ((None, None), (None, None)),
    ]:
        request = NonVitalRequest(master_cc_core=True, psd_operations=operations)
        assert core.step(request=request).ci_settings == settings
        assert core.area.psd_orders.communicated_with_psd is any(operations)


@pytest.mark.rule("PBforPSDnotClosedAndLocked", "AllPSDclosedAndLocked")
@pytest.mark.parametrize("side", list(TrackSide))
def test_a_standing_train_is_held_until_the_doors_are_proven_closed(side):
    core, held = Core(ZoneKind.PSD, side=side), (ParkingCause.PSD_NOT_CLOSED,)
    assert core.step(moving(27)).parking_causes == ()
    assert core.step().parking_causes == held
    assert core.step(psd_reports=status(True)).parking_causes == ()
    assert core.step(psd_reports=status(False)).parking_causes == held
    assert core.step(inhibit_control_psd_status=True).parking_causes == ()
    assert core.place(TUNNEL_MM).step().parking_causes == ()


@pytest.mark.rule("EBforPBnotAppliedDueToPSD")
def test_the_train_has_a_second_to_report_its_parking_brake(core):
    for _ in range(2):
        causes = [core.step(braked=False).emergency_causes for _ in range(11)]
        assert causes == [()] * 10 + [(EmergencyCause.PB_NOT_APPLIED_FOR_PSD,)]
        assert core.step().emergency_causes == ()


@pytest.mark.rule("EBforDepartureWithoutPSDclosed")
@pytest.mark.parametrize(
    ("report", "inhibited", "trips"),
    [
        (status(True), False, False),
        (status(False), False, True),
        ((), False, True),
        ((), True, False),
    ],
)
def test_a_departure_needs_closed_platform_doors(core, report, inhibited, trips):
    core.step(psd_reports=report)
    causes = core.step(moving(27), inhibit_control_psd_status=inhibited).emergency_causes
    assert causes == ((EmergencyCause.DEPARTURE_WITHOUT_PSD_CLOSED,) if trips else ())
    assert core.step(moving(27)).emergency_causes == ()


@pytest.mark.rule("PBforPSDopenedAndSupervisedByATP", "PSDopeningCommand")
@pytest.mark.parametrize("opening", [{"request": asking(OPEN)}, {"other_atp": twin(opening=True)}])
def test_an_opening_order_of_either_core_holds_the_train_for_its_validity(core, opening):
    def is_held(**changes):
        return ParkingCause.PSD_OPENED in core.step(**changes).parking_causes

    assert not is_held(other_atp=twin())
    assert not is_held(inhibit_control_psd_opening=True, **opening)
    assert is_held(**opening)
    assert [is_held() for _ in range(67)] == [True] * 66 + [False]


@pytest.mark.rule("PSDopeningCommand")
def test_the_twins_opening_order_is_not_sent_back_to_it(core):
    assert not core.step(other_atp=twin(opening=True)).psd_opening_order


@pytest.mark.rule("MasterCCcore", "PSDstatus")
@pytest.mark.parametrize("standby_hears_cbi", [True, False])
def test_neither_core_asks_for_the_emergency_brake_in_a_normal_stop(standby_hears_cbi):
    master, standby = (Core(ZoneKind.VPEZ, ZoneKind.PSD) for _ in range(2))
    phases = [  # cycles, motion, brake reported, order, doors closed
        (5, moving(27), False, None, True),
        (4, STOPPED, False, NO_ACTION, True),
        (3, STOPPED, True, OPEN, True),
        (80, STOPPED, True, OPEN, False),
        (30, STOPPED, True, CLOSE, False),
        (40, STOPPED, True, NO_ACTION, True),
        (15, STOPPED, False, NO_ACTION, True),
        (30, moving(27), False, None, True),
    ]
    report = twin()
    for cycles, kinematics, braked, order, closed in phases:
        request = NonVitalRequest(master_cc_core=True) if order is None else asking(order)
        for cycle in range(cycles):
            answer = status(closed, 5) if order is not None and cycle % 5 == 4 else ()
            common = {"braked": braked, "all_train_doors_closed_and_locked": closed}
            heard = answer if standby_hears_cbi else ()
            follower = standby.step(kinematics, other_atp=report, psd_reports=heard, **common)
            leader = master.step(kinematics, request=request, psd_reports=answer, **common)
            report = twin(leader.psds, leader.psd_opening_order)
            assert leader.emergency_causes == follower.emergency_causes == ()
        assert leader.parking_causes == follower.parking_causes
    assert leader.parking_causes == ()


@pytest.mark.rule("MasterCCcore")
@pytest.mark.parametrize("master", [True, False])
def test_the_ccnv_says_which_core_is_the_master(master):
    core = Core(ZoneKind.PSD)
    core.step(request=asking(PsdOrder.NO_ACTION, master=master))
    assert core.area.psd_orders.master_cc_core is master


@pytest.mark.rule("PSDstatus")
def test_a_running_train_knows_nothing_of_the_doors_beside_it(core):
    assert core.step(moving(27), psd_reports=status(True)).psds == (UNKNOWN, None)
