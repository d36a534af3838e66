import pytest

from atp_runtime.authority.result import Authority
from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.data.settings.supervision import ImmoBehaviour
from atp_runtime.data.track_objects import Zone, ZoneKind
from atp_runtime.localization.result import Position
from atp_runtime.supervision.area import SupervisionArea
from atp_runtime.supervision.result import Supervision
from net.records import replace
from net.vocabulary import End
from tests.atp_runtime.supervision.scene import (
    AUTHORIZED,
    STOPPED,
    UNKNOWN_MOTION,
    Trackside,
    at_speed,
    inputs,
    moving,
    placed,
    settings_with,
    variant,
)
from tests.maps import straight_line, vital_data

FREE = Supervision(route_guaranteed=True)
EMERGENCY = replace(FREE, emergency_causes=(EmergencyCause.OVER_ENERGY,))
PARKING = replace(FREE, parking_causes=(ParkingCause.OVER_ENERGY,))
MANUAL = {"motion_protection_inhibition": True, "condition_for_rm_limit_speed_2": True}


@pytest.mark.rule("EBforOverEnergy", "PBforOverEnergy")
@pytest.mark.parametrize(
    ("behaviour", "kinematics", "eb_was_on", "expected"),
    [
        *[(behaviour, moving(27), False, EMERGENCY) for behaviour in ImmoBehaviour],
        (ImmoBehaviour.PARKING_BRAKE, STOPPED, False, PARKING),
        (ImmoBehaviour.PARKING_BRAKE, STOPPED, True, PARKING),
        (ImmoBehaviour.EMERGENCY_BRAKE, STOPPED, False, EMERGENCY),
        (ImmoBehaviour.EMERGENCY_BRAKE_WHEN_TRIGGERED, STOPPED, False, FREE),
        (ImmoBehaviour.EMERGENCY_BRAKE_WHEN_TRIGGERED, STOPPED, True, EMERGENCY),
    ],
)
def test_the_brake_for_open_platform_doors(behaviour, kinematics, eb_was_on, expected):
    blocks = straight_line()
    blocks[0] = replace(blocks[0], zones=(Zone(ZoneKind.PSD, 1, 0, 310_000, variant=variant(1)),))
    data = vital_data(blocks, settings=settings_with(mp_auth_immo_behaviour_at_fs=behaviour))
    area, position = SupervisionArea(data), placed(data, 300_000)
    for variants, result in (Trackside(), expected), (Trackside(variant(1)), FREE):
        assert area.step(inputs(), kinematics, variants, position, AUTHORIZED, eb_was_on) == result


@pytest.mark.rule("EBforOverEnergy")
def test_the_request_does_not_flicker_as_the_speed_falls_to_the_limit():
    """Under 80 km/h, traction could take the train over the limit from about 73.8 km/h."""
    data = vital_data()
    area, position = SupervisionArea(data), placed(data, 300_000)
    speeds_kmh = [86] * 20 + [82, 80, 75, 73]
    results = [
        area.step(inputs(), at_speed(kmh * 2500 // 9), Trackside(), position, AUTHORIZED, True)
        for kmh in speeds_kmh
    ]
    assert results == [EMERGENCY] * 23 + [FREE]


@pytest.mark.rule("EBforOverEnergy")
def test_a_lost_authority_brakes_in_that_cycle():
    data = vital_data()
    area, position = SupervisionArea(data), placed(data, 300_000)
    assert area.step(inputs(), moving(1666), Trackside(), position, AUTHORIZED, False) == FREE
    assert area.step(inputs(), moving(1666), Trackside(), position, Authority(), False) == EMERGENCY


def test_a_cold_train_may_leave_in_restricted_manual():
    area = SupervisionArea(vital_data())
    given = inputs(no_undetectable_danger_2=False, **MANUAL)
    results = [
        area.step(given, kinematics, Trackside(), Position(End.END_1), Authority(), True)
        for kinematics in (UNKNOWN_MOTION, STOPPED, moving(600))
    ]
    assert results[0].emergency_causes == (EmergencyCause.RM_OVER_SPEED, EmergencyCause.ROLLBACK)
    assert results[1:] == [replace(FREE, route_guaranteed=False)] * 2


@pytest.mark.parametrize(
    ("logical", "kinematics", "memorized", "cause"),
    [
        ({"no_undetectable_danger_1": False}, moving(100), False, "UNDETECTABLE_DANGER"),
        (MANUAL, moving(700), False, "RM_OVER_SPEED"),
        ({}, moving(700), True, "MEMORIZED_LOCATION_OVER_SPEED"),
        ({}, moving(-60), False, "ROLLBACK"),
        ({"rmr_selected_driving_mode": True}, moving(-150), False, "REVERSE"),
    ],
)
def test_each_check_reports_its_own_cause(logical, kinematics, memorized, cause):
    data = vital_data()
    position = replace(placed(data, 300_000), mem_location_not_confirmed=memorized)
    area = SupervisionArea(data)
    result = area.step(inputs(**logical), kinematics, Trackside(), position, AUTHORIZED, False)
    assert result == replace(FREE, emergency_causes=(EmergencyCause[cause],))


def test_a_lost_and_unwatched_train_reports_each_hazard():
    given = inputs(no_undetectable_danger_1=False, no_undetectable_danger_2=False)
    area = SupervisionArea(vital_data())
    assert area.step(given, STOPPED, Trackside(), Position(), Authority(), False) == Supervision(
        (EmergencyCause.NON_EXCLUSIVE_ROUTE,),
        (ParkingCause.OVER_ENERGY, ParkingCause.UNDETECTABLE_DANGER),
        hazardous_motion_on_non_exclusive_route=True,
    )
