import pytest

from atp_runtime.data.track_objects import Beacon, Connection, Variant
from atp_runtime.odometry.result import BeaconMessage
from net.messages.ground import LocationReport, MonitoringMode, ReportedEnd
from net.records import values_of
from net.vocabulary import Direction, End, Location
from tests.atp_runtime.outputs.rig import Rig
from tests.maps import block, vital_data

UP, DOWN = Direction.UP, Direction.DOWN
STRAIGHT = [block(1, 200_200, up=[2]), block(2, 300_300, down=[1])]
LOOP = [
    block(1, 200_200, up=[Connection(2, pole=True)]),
    block(2, 300_400, up=[Connection(1, pole=True)]),
]
FORK = [
    block(1, 200_200, up=[Connection(n, variant=Variant(1, n - 2, 1, 0)) for n in (2, 3)]),
    block(2, 300_000, down=[1]),
    block(3, 300_000, down=[1]),
]


def report(rear=(1, 0, UP), blocks=None, uncertainty_mm=0, **fields):
    rig = Rig(vital_data(blocks)).place(Location(*rear), uncertainty_mm=uncertainty_mm)
    return rig.sent(LocationReport, **fields)[1]


@pytest.fixture
def two_areas():
    blocks = [block(1, 200_000, up=[2]), block(2, 200_000, down=[1], zc=2)]
    return Rig(vital_data(blocks, [Beacon(4, 2, 0, 100, ())]))


def addressees(rig, **fields):
    first = rig.sent(LocationReport, **fields)
    rig.set(new_beacon=None)
    assert not rig.cycles_sending(LocationReport, 5)
    return list(first)


@pytest.mark.rule("LocReportHead")
@pytest.mark.parametrize(
    ("blocks", "rear", "head"),
    [
        (STRAIGHT, (1, 499, UP), (UP, 1, 200)),
        (STRAIGHT, (1, 500, UP), (UP, 1, 201)),
        (STRAIGHT, (1, 150_000, DOWN), (DOWN, 1, 100)),
        (STRAIGHT, (1, 150_001, DOWN), (DOWN, 1, 101)),
        (STRAIGHT, (2, 99_500, DOWN), (DOWN, 1, 400)),
        (STRAIGHT, (2, 99_501, DOWN), (DOWN, 2, 0)),
        (LOOP, (2, 200_600, UP), (UP, 2, 600)),
        (FORK, (3, 99_900, DOWN), (DOWN, 3, 0)),
    ],
)
def test_the_head_is_rounded_toward_the_rear(blocks, rear, head):
    assert report(rear, blocks).head == ReportedEnd(End.END_1, *head, free=True)


@pytest.mark.rule("LocReportTail")
@pytest.mark.parametrize(
    ("blocks", "rear", "tail"),
    [
        (STRAIGHT, (1, 999, UP), (DOWN, 1, 1)),
        (STRAIGHT, (1, 150_001, DOWN), (UP, 1, 301)),
        (STRAIGHT, (1, 199_700, DOWN), (UP, 1, 400)),
        (STRAIGHT, (1, 199_701, DOWN), (UP, 2, 0)),
        (STRAIGHT, (2, 300_100, DOWN), (UP, 2, 601)),
        (LOOP, (1, 200_100, DOWN), (DOWN, 2, 600)),
        (FORK, (1, 200_100, DOWN), (UP, 1, 401)),
    ],
)
def test_the_tail_is_rounded_toward_the_rear(blocks, rear, tail):
    assert report(rear, blocks).tail == ReportedEnd(End.END_2, *tail, free=False)


@pytest.mark.rule("LocReportError")
@pytest.mark.parametrize(("uncertainty_mm", "error"), [(0, 1), (1000, 3), (1001, 4)])
def test_the_error_is_rounded_up_with_one_unit_more(uncertainty_mm, error):
    assert report(uncertainty_mm=uncertainty_mm).error_half_m == error


@pytest.mark.rule("LocReportError")
def test_the_error_covers_a_head_rounded_600_mm_across_a_pole():
    assert report((2, 200_600, UP), LOOP).error_half_m == 2


@pytest.mark.rule("LocReportLocalizationStatus", "LocReportHead", "LocReportTail", "LocReportError")
def test_a_train_without_a_location_reports_none(two_areas):
    sent = two_areas.sent(LocationReport, new_beacon=BeaconMessage(4), location_confirmed=True)[2]
    assert values_of(sent.head)[1:4] == values_of(sent.tail)[1:4] == (None, 0, 0)
    assert (sent.error_half_m, sent.localized, sent.location_confirmed) == (0, False, False)


@pytest.mark.rule("LocReportLocalizationStatus")
@pytest.mark.parametrize("confirmed", [False, True])
def test_a_localized_train_says_whether_it_is_confirmed(confirmed):
    sent = report(location_confirmed=confirmed)
    assert (sent.localized, sent.location_confirmed) == (True, confirmed)
    assert (sent.loop_hour, sent.ground_time, sent.authorized_zcs) == (77, 555, (1, 2))


@pytest.mark.rule("LocReportHead", "LocReportTail")
def test_the_reported_place_is_kept_as_variables():
    rig = Rig().place(Location(1, 999, UP), uncertainty_mm=1000)
    rig.step()
    place = rig.area.location_reporter.place
    assert (place.loc_report_head_abscissa_half_m, place.loc_report_head_orientation) == (201, UP)
    assert (place.loc_report_tail_abscissa_half_m, place.loc_report_tail_orientation) == (1, DOWN)
    assert (place.loc_report_head_free, place.loc_report_error_half_m) == (True, 3)


@pytest.mark.rule("LocReportSpeed")
@pytest.mark.parametrize(("speed_mm_s", "kmh"), [(0, 0), (1, 1), (10_000, 36), (10_001, 37)])
def test_the_speed_is_rounded_up(speed_mm_s, kmh):
    assert report(train_max_speed_mm_s=speed_mm_s).speed_kmh == kmh


@pytest.mark.rule("RouteSetNotNeeded")
def test_the_route_is_given_up_only_with_every_condition():
    conditions = ["route_set_not_needed", "route_set_not_needed_sendable"]
    met = dict.fromkeys([*conditions, "train_filtered_stopped", "ato_control_time_valid"], True)
    assert report(**met).route_set_not_needed
    for name in met:
        assert not report(**met | {name: False}).route_set_not_needed


@pytest.mark.rule("SignalOverride")
def test_a_signal_is_overridden_only_with_every_condition():
    met = dict.fromkeys(
        ["cancel_signal", "signal_override_sendable", "ato_control_time_valid"], True
    )
    met["motion_protection_inhibition"] = False
    assert report(**met).signal_override
    for name, value in met.items():
        assert not report(**met | {name: not value}).signal_override


@pytest.mark.rule("CorrectDocking")
@pytest.mark.parametrize(
    ("sides", "docked"), [((False, False), False), ((True, False), True), ((False, True), True)]
)
def test_either_sides_door_enable_is_a_docking(sides, docked):
    assert report(enable_door_opening=sides).correct_docking is docked


@pytest.mark.rule("MonitoringMode")
@pytest.mark.parametrize(
    ("manual", "reverse", "mode"),
    [(False, True, "OTHERS"), (True, False, "RMF"), (True, True, "RMR")],
)
def test_the_monitoring_mode(manual, reverse, mode):
    sent = report(motion_protection_inhibition=manual, rmr_selected_driving_mode=reverse)
    assert sent.monitoring_mode is MonitoringMode[mode]


@pytest.mark.rule("LocReportPeriod")
def test_a_report_goes_every_600_ms():
    assert Rig().place(Location(1, 0, UP)).cycles_sending(LocationReport, 13) == [0, 6, 12]


@pytest.mark.rule("LocReportAddressees", "GroundTimeReference")
def test_the_zcs_of_tail_and_head_are_told_if_authorized_and_dated(two_areas):
    rig = two_areas.place(Location(1, 150_000, UP))
    assert addressees(rig) == [1, 2]
    assert addressees(rig, authorized_zcs=frozenset({2})) == [2]
    assert addressees(rig, ground_times={}) == []


@pytest.mark.rule("LocReportAddressees")
def test_without_a_location_the_beacons_or_the_last_known_zc_is_told(two_areas):
    rig = two_areas
    assert addressees(rig) == []
    assert addressees(rig.place(Location(1, 0, UP))) == [1]
    assert addressees(rig, envelope=None) == [1]
    assert addressees(rig, new_beacon=BeaconMessage(4)) == addressees(rig) == [2]
