import pytest

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.data.settings.etcs import FaultReaction
from atp_runtime.etcs.levels import Level, LevelOrder
from atp_runtime.etcs.modes import Condition, Mode, Modes
from atp_runtime.etcs.orders import Order
from atp_runtime.etcs.positioning import Balise
from atp_runtime.etcs.situation import Desk
from atp_runtime.etcs.track import Link, TrackMessage
from net.messages.rbc import OrderKind
from net.records import replace
from tests.atp_runtime.etcs.cab import ACCEPT_SR, ACKNOWLEDGE, OVERRIDE, Cab
from tests.atp_runtime.etcs.line import TRAIN, authority, limit, mm_s, slope, track

pytestmark = pytest.mark.rule("EtcsModes")
RELEASED = authority(100, 500, release_speed_mm_s=9000)
MA = TrackMessage(track())
STOP = (Order(OrderKind.UNCONDITIONAL_STOP, 1),)
TRIPS = (12, 16, 17, 18, 20, 41, 43, 65, 66, 69, 100)
ARCS = {
    "SB": {"FS": (10,), "SR": (8, 37), "OS": (15,), "TR": (20,)},
    "FS": {"TR": TRIPS, "SB": (28,), "SR": (37,), "OS": (15, 40)},
    "OS": {"TR": TRIPS, "SB": (28,), "SR": (37,), "FS": (31, 32)},
    "SR": {"TR": (18, 20, 36, 42, 43, 54, 65), "SB": (28,), "OS": (40,), "FS": (31, 32)},
    "TR": {"PT": (7,)},
    "PT": {"SB": (28,), "FS": (31,), "SR": (8, 37), "OS": (15,)},
}


def staff_responsible(**more):
    cab = Cab(**more)
    cab.step(desk=ACCEPT_SR)
    return cab


@pytest.mark.parametrize("source", ARCS)
def test_each_condition_leads_where_the_standard_says_and_nowhere_else(source):
    targets = {number: target for target, numbers in ARCS[source].items() for number in numbers}
    for condition in Condition:
        modes = Modes(Mode[source])
        modes.step({condition})
        assert modes.etcs_mode.name == targets.get(condition, source)


def test_a_trip_outranks_closing_the_desk_and_that_outranks_the_rest():
    for holding, mode in (({20, 28, 37}, Mode.TR), ({28, 37, 40}, Mode.SB)):
        modes = Modes(Mode.FS)
        modes.step(holding)
        assert modes.etcs_mode is mode


@pytest.mark.parametrize(
    ("happening", "change"),
    [
        ({"run_m": 100}, ("FS", 10)),
        ({"run_m": 100.001}, ("TR", 16)),
        ({"run_m": 105, "error_m": 5}, ("FS", 10)),
        ({"run_m": 60}, ("TR", 17)),
        ({"run_m": 50, "balise": Balise(1, trip_order=True)}, ("TR", 18)),
        ({"orders": STOP}, ("TR", 20)),
        ({"desk": Desk()}, ("SB", 28)),
        ({"desk": OVERRIDE}, ("SR", 37)),
        ({"desk": OVERRIDE, "speed_kmh": 0.01}, ("FS", 10)),
        ({"radio_silent": True}, ("TR", 41)),
        ({"run_m": 50, "balise": Balise(1, major_version=1)}, ("FS", 10)),
        ({"run_m": 50, "balise": Balise(1, major_version=3)}, ("TR", 65)),
        ({"run_m": 50, "balise": Balise(1, nominal_direction=False)}, ("TR", 66)),
        ({"run_m": -1000.001}, ("TR", 69)),
    ],
)
@pytest.mark.parametrize("level", [Level.LEVEL_2, Level.LEVEL_3])
def test_what_ends_full_supervision(happening, change, level):
    linked = happening.get("run_m") in (50, 60)
    cab = Cab(level=level).authorized(RELEASED, links=(Link(1, 50_000, 1000),) if linked else None)
    cab.step(**happening)
    assert cab.change == change


@pytest.mark.parametrize(("front_m", "change"), [(110, ("FS", 32)), (110.001, ("TR", 12))])
def test_in_level_1_it_is_the_antenna_that_must_not_pass(front_m, change):
    train = replace(TRAIN, antenna_to_front_mm=10_000)
    cab = staff_responsible(train=train, level=Level.LEVEL_1).authorized(RELEASED)
    cab.at(front_m, 10, radio_silent=True, orders=STOP)
    assert cab.change == change


@pytest.mark.parametrize(("front_m", "change"), [(799.9, ("FS", 10)), (800.1, ("TR", 100))])
def test_a_train_above_the_ebd_is_tripped(front_m, change):
    cab = Cab().authorized(1000)
    cab.at(front_m, 72)
    assert cab.change == change


@pytest.mark.parametrize(("front_m", "change"), [(899.9, ("FS", 10)), (900.1, ("TR", 100))])
def test_with_an_overlap_it_is_the_ebd_that_trips_and_not_the_sbd(front_m, change):
    cab = Cab().authorized(authority(1000, 100))
    cab.at(front_m, 72)
    assert cab.change == change


def test_a_train_is_tripped_when_the_timer_of_its_authority_runs_out():
    cab = Cab().authorized(authority(1000, timer_cycles=3))
    cab.step()
    assert cab.mode == "FS"
    cab.step()
    assert cab.change == ("TR", 43)


@pytest.mark.rule("EtcsBrakeCommands")
def test_a_silent_radio_may_bring_only_the_service_brake():
    cab = Cab(contact_reaction=FaultReaction.SERVICE_BRAKE).authorized()
    assert cab.step(50, radio_silent=True).service_causes == (ParkingCause.ETCS_REACTION,)
    assert cab.mode == "FS"


@pytest.mark.parametrize(
    ("happening", "change"),
    [
        ({"message": MA}, ("FS", 31)),
        ({"message": TrackMessage(track(-1))}, ("SR", 8)),
        ({"message": TrackMessage(track(on_sight=(limit(0, 50, 30),)))}, ("OS", 40)),
        ({"balise": Balise(1), "staff_responsible_balises": {2}}, ("TR", 36)),
        ({"run_m": 300}, ("SR", 8)),
        ({"run_m": 300.001}, ("TR", 42)),
        ({"balise": Balise(1, stop_in_staff_responsible=True)}, ("TR", 54)),
        (
            {"balise": Balise(1, stop_in_staff_responsible=True), "staff_responsible_balises": {1}},
            ("SR", 8),
        ),
    ],
)
def test_what_ends_staff_responsible(happening, change):
    cab = staff_responsible(staff_responsible_distance_mm=300_000)
    cab.step(**happening)
    assert cab.change == change


def test_on_sight_is_acknowledged_slowly_before_its_area_and_ends_behind_it():
    cab = Cab().authorized(on_sight=(limit(400, 500, 30, until_tail_clears=False),))
    for front_m, speed_kmh, mode in ((99.999, 30, "FS"), (100, 31, "FS"), (100, 30, "OS")):
        cab.at(front_m, speed_kmh, desk=ACKNOWLEDGE)
        assert cab.mode == mode
    assert cab.speed.etcs_ceiling_speed_mm_s == mm_s(30)
    for front_m, mode in ((200, "OS"), (499.999, "OS"), (500, "FS")):
        cab.at(front_m, 20)
        assert cab.mode == mode


@pytest.mark.rule("EtcsUnconditionalEmergencyStop", "EtcsBrakeCommands")
def test_a_trip_brakes_at_once_and_holds_to_standstill_and_acknowledgement():
    cab, trip = Cab().authorized(), (EmergencyCause.ETCS_TRIP,)
    assert cab.step(60, orders=STOP).emergency_causes == trip
    revoked = {"orders": (Order(OrderKind.REVOCATION, 1),), "message": MA}
    assert cab.step(50, desk=ACKNOWLEDGE, **revoked).emergency_causes == trip
    assert cab.step(0, message=MA).emergency_causes == trip
    assert (cab.step(0, desk=ACKNOWLEDGE).emergency_causes, cab.change) == ((), ("PT", 7))
    assert cab.authorized().change == ("FS", 31)


@pytest.mark.rule("EtcsOverride")
@pytest.mark.parametrize(
    ("eoa_m", "cycles", "change"),
    [(100, 598, ("SR", 37)), (100, 599, ("TR", 43)), (199, 0, ("SR", 37)), (201, 0, ("TR", 43))],
)
def test_override_passes_the_eoa_only_within_its_time_and_distance(eoa_m, cycles, change):
    cab = Cab().authorized(eoa_m)
    cab.step(desk=OVERRIDE)
    assert cab.speed.etcs_ceiling_speed_mm_s == mm_s(30)
    for _ in range(cycles):
        cab.step()
    if not cycles:
        cab.at(eoa_m, 20)
    cab.at(eoa_m + 0.5, 20)
    cab.step(20, run_m=1)
    assert cab.change == change
    assert not cab.kernel.override.etcs_override_active


@pytest.mark.rule("EtcsOverride")
def test_override_passes_one_stop_order_and_not_a_second():
    cab = staff_responsible()
    cab.step(desk=OVERRIDE)
    cab.step(10, balise=Balise(1, trip_order=True))
    assert cab.mode == "SR"
    cab.step(10, balise=Balise(2, trip_order=True))
    assert cab.change == ("TR", 18)


@pytest.mark.parametrize(("trip_order", "change"), [(False, ("FS", 32)), (True, ("SR", 37))])
def test_in_level_1_a_balise_that_orders_a_trip_starts_no_full_supervision(trip_order, change):
    cab = Cab(level=Level.LEVEL_1)
    cab.step(desk=OVERRIDE)
    cab.step(10, message=MA, balise=Balise(1, trip_order=trip_order))
    assert cab.change == change


@pytest.mark.rule("EtcsLevels")
@pytest.mark.parametrize(
    ("offered", "level", "causes"),
    [
        ((Level.NTC, Level.LEVEL_1, Level.LEVEL_3), Level.LEVEL_1, ()),
        ((Level.NTC, Level.LEVEL_0), Level.LEVEL_0, (EmergencyCause.ETCS_MISSING_CURVES,)),
    ],
)
def test_the_level_changes_at_the_border_to_the_first_that_the_train_has(offered, level, causes):
    cab = Cab().authorized()
    cab.at(499.999, 50, level_order=LevelOrder(offered, 500_000))
    assert cab.kernel.levels.etcs_level is Level.LEVEL_2
    assert cab.at(500, 50).emergency_causes == causes
    assert cab.kernel.levels.etcs_level is level


@pytest.mark.parametrize(
    ("level", "modes"), [(0, "SR TR"), (1, "TR PT"), (2, "TR PT"), (3, "TR PT")]
)
def test_a_version_trips_and_a_trip_is_acknowledged_from_level_1_upward(level, modes):
    cab = staff_responsible(level=Level(level))
    cab.step(balise=Balise(1, major_version=3))
    by_version = cab.mode
    cab.step(balise=Balise(2, trip_order=True))
    cab.step(desk=ACKNOWLEDGE)
    assert f"{by_version} {cab.mode}" == modes


@pytest.mark.parametrize("level", [Level.LEVEL_2, Level.LEVEL_3])
def test_both_radio_levels_take_authorities_and_orders_and_watch_the_radio(level):
    cab = staff_responsible(level=level, contact_reaction=FaultReaction.SERVICE_BRAKE).authorized()
    assert cab.change == ("FS", 31)
    assert cab.step(10, radio_silent=True).service_causes == (ParkingCause.ETCS_REACTION,)
    cab.step(orders=STOP)
    assert cab.change == ("TR", 20)


@pytest.mark.parametrize(("run_m", "mode"), [(300, "SR"), (300.001, "TR")])
def test_the_distance_in_staff_responsible_counts_from_where_the_mode_began(run_m, mode):
    cab = Cab(staff_responsible_distance_mm=300_000)
    cab.step(run_m=1.5)
    cab.step(desk=ACCEPT_SR)
    assert cab.speed.etcs_ceiling_speed_mm_s == mm_s(40)
    cab.step(10, run_m)
    assert cab.mode == mode


def test_the_modes_have_the_numbers_of_the_standard():
    assert {mode.name: mode for mode in Mode} == {
        "FS": 0,
        "OS": 1,
        "SR": 2,
        "SB": 6,
        "TR": 7,
        "PT": 8,
    }


@pytest.mark.parametrize(
    "late", [{"static_speeds": (limit(-1, 9000, 80),)}, {"gradients": (slope(-1, 9000, 0),)}]
)
def test_a_train_in_rear_of_either_profile_is_tripped(late):
    cab = Cab().authorized(**late)
    for run_m, change in ((-1, ("FS", 10)), (-0.001, ("TR", 69))):
        cab.step(1, run_m)
        assert cab.change == change


@pytest.mark.parametrize(("front_m", "mode"), [(0, "FS"), (0.001, "SB")])
def test_no_mission_starts_on_an_authority_that_is_already_overrun(front_m, mode):
    cab = Cab()
    cab.at(front_m, 0, message=TrackMessage(track(0)))
    assert cab.mode == mode
