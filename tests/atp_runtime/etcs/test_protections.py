import pytest

from atp_runtime.brake_causes import EmergencyCause
from atp_runtime.etcs.orders import Order
from atp_runtime.etcs.situation import Desk
from net.messages.rbc import OrderKind, RbcReply, ReplyKind
from net.records import replace
from tests.atp_runtime.etcs.cab import ACCEPT_SR, ACKNOWLEDGE, OPEN, Cab

ROLL_AWAY, REVERSE = EmergencyCause.ETCS_ROLL_AWAY, EmergencyCause.ETCS_REVERSE_MOVEMENT
BACKWARD = replace(OPEN, direction=-1)
REVOKED = (Order(OrderKind.REVOCATION, 3),)


def post_trip():
    cab = Cab().authorized()
    cab.step(radio_silent=True)
    cab.step(desk=ACKNOWLEDGE)
    return cab


@pytest.mark.rule(
    "EtcsRollAwayProtection", "EtcsReverseMovementProtection", "EtcsStandstillSupervision"
)
@pytest.mark.parametrize(
    ("start", "desk", "allowed_m", "causes"),
    [
        (lambda: Cab().authorized(), replace(OPEN, direction=0), 2, (ROLL_AWAY,)),
        (lambda: Cab().authorized(), BACKWARD, 2, (ROLL_AWAY,)),
        (lambda: Cab().authorized(), OPEN, -2, (ROLL_AWAY, REVERSE)),
        (lambda: Cab().authorized(), BACKWARD, -2, (REVERSE,)),
        (post_trip, OPEN, 2, (REVERSE,)),
        (post_trip, BACKWARD, -200, (REVERSE,)),
        (Cab, OPEN, 2, (EmergencyCause.ETCS_STANDSTILL,)),
        (Cab, OPEN, -2, (EmergencyCause.ETCS_STANDSTILL,)),
    ],
)
def test_a_forbidden_movement_is_braked_until_acknowledged_at_rest(start, desk, allowed_m, causes):
    cab, acknowledge = start(), replace(desk, acknowledges=True)
    assert cab.step(1, allowed_m, desk=desk).emergency_causes == ()
    assert cab.step(1, 0.001 if allowed_m > 0 else -0.001, desk=desk).emergency_causes == causes
    assert cab.step(1, desk=acknowledge).emergency_causes == causes
    assert cab.step(0, desk=desk).emergency_causes == causes
    assert cab.step(0, desk=acknowledge).emergency_causes == ()


@pytest.mark.rule("EtcsRollAwayProtection", "EtcsReverseMovementProtection")
def test_a_change_of_cab_brings_no_false_brake():
    cab = Cab().authorized()
    cab.step(50, run_m=800)
    cab.step(desk=Desk())
    cab.kernel.turn_round(0)
    cab.step(desk=ACCEPT_SR)
    assert cab.step(20, run_m=100).emergency_causes == cab.step(1, -2).emergency_causes == ()
    assert cab.step(1, -0.001).emergency_causes == (ROLL_AWAY, REVERSE)


@pytest.mark.rule("EtcsUnconditionalEmergencyStop")
def test_no_mission_starts_until_an_unconditional_stop_is_revoked():
    cab = Cab().authorized()
    cab.step(orders=(Order(OrderKind.UNCONDITIONAL_STOP, 3),))
    assert cab.kernel.orders.replies == (RbcReply(ReplyKind.STOP_ACKNOWLEDGED, 3),)
    cab.step(desk=ACKNOWLEDGE)
    cab.kernel.turn_round(0)
    cab.step(desk=ACCEPT_SR, orders=(Order(OrderKind.REVOCATION, 4),))
    assert cab.authorized().mode == "PT"
    cab.step(orders=REVOKED)
    assert (cab.authorized().mode, cab.kernel.orders.replies) == ("FS", ())


@pytest.mark.rule("EtcsConditionalEmergencyStop")
@pytest.mark.parametrize(("stop_mm", "obeyed"), [(489_999, False), (490_000, True)])
def test_a_conditional_stop_counts_unless_the_minimum_front_has_passed(stop_mm, obeyed):
    cab = Cab().authorized()
    commands = cab.at(500, 30, error_m=10, orders=(Order(OrderKind.CONDITIONAL_STOP, 3, stop_mm),))
    assert cab.kernel.orders.replies == (RbcReply(ReplyKind.STOP_ACKNOWLEDGED, 3, obeyed),)
    assert bool(commands.emergency_causes) is obeyed


@pytest.mark.rule("EtcsConditionalEmergencyStop")
def test_a_conditional_stop_bounds_every_authority_until_it_is_revoked():
    cab = Cab().authorized()
    database = cab.kernel.database
    cab.step(orders=(Order(OrderKind.CONDITIONAL_STOP, 3, 900_000),))
    cab.authorized().step(orders=REVOKED)
    assert database.etcs_supervised_location_mm == 900_000
    cab.authorized()
    assert database.etcs_supervised_location_mm == 5_000_000


@pytest.mark.rule("EtcsShortenMA")
@pytest.mark.parametrize(
    ("front_m", "reply", "end_mm"),
    [
        (559.9, ReplyKind.SHORTENING_GRANTED, 1_000_000),
        (560.1, ReplyKind.SHORTENING_REJECTED, 5_000_000),
    ],
)
def test_an_authority_is_shortened_only_in_rear_of_the_new_indication(front_m, reply, end_mm):
    cab, request = Cab().authorized(), (Order(OrderKind.SHORTEN_AUTHORITY, 3, 1_000_000),)
    cab.at(front_m, 72, orders=request)
    cab.at(600, 72, orders=request)
    assert cab.kernel.orders.replies[0].kind is reply
    assert cab.kernel.database.etcs_end_of_authority_mm == end_mm


@pytest.mark.rule("EtcsTrackAheadFree")
@pytest.mark.parametrize(
    ("front_m", "asked"), [(99.999, False), (100, True), (300, True), (300.001, False)]
)
def test_only_the_driver_at_the_place_can_say_that_the_track_is_free(front_m, asked):
    cab = Cab().authorized()
    orders = cab.kernel.orders
    cab.at(front_m, 10, orders=(Order(OrderKind.TRACK_AHEAD_FREE, 3, 100_000),))
    assert (orders.etcs_track_ahead_free_asked, orders.replies) == (asked, ())
    cab.step(desk=ACKNOWLEDGE)
    assert orders.replies == (RbcReply(ReplyKind.TRACK_AHEAD_FREE_GRANTED, 3),) * asked
