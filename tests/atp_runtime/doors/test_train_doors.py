import pytest

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.data.track_objects import ZoneKind
from net.records import replace
from net.vocabulary import TrackSide
from tests.atp_runtime.doors.station import DOCKED_MM, TUNNEL_MM, Core
from tests.atp_runtime.supervision.scene import STOPPED, UNKNOWN_MOTION, moving

OPEN = {"all_train_doors_closed_and_locked": False}


@pytest.mark.rule(
    "TrainSafelyImmobilized",
    "TrainEmergencyBrakeApplied",
    "TrainParkingBrakeApplied",
    "EnableDoorOpening",
)
@pytest.mark.parametrize(
    ("kinematics", "parking", "emergency", "immobilized"),
    [
        (STOPPED, True, False, True),
        (STOPPED, False, True, True),
        (STOPPED, False, False, False),
        (moving(1), True, True, False),
    ],
)
def test_doors_need_a_standstill_and_a_brake(kinematics, parking, emergency, immobilized):
    core = Core(ZoneKind.VPEZ)
    doors = core.step(kinematics, braked=parking, train_emergency_brake_applied=emergency)
    assert doors.train_safely_immobilized is immobilized
    assert doors.enable_door_opening == (immobilized, False)


@pytest.mark.rule("EnableDoorOpening")
def test_doors_need_the_whole_train_at_the_platform():
    core = Core(ZoneKind.VPEZ, side=TrackSide.RIGHT)
    assert core.place(530_000).step().enable_door_opening == (False, True)
    assert core.place(530_001).step().enable_door_opening == (False, False)


@pytest.mark.rule("EnableDoorOpening")
@pytest.mark.parametrize(
    "doubt", [{"train_located_on_known_path": False}, {"mem_location_not_confirmed": True}]
)
def test_doors_need_a_confirmed_location(doubt):
    core = Core(ZoneKind.VPEZ)
    core.position = replace(core.position, location_confirmed=False, **doubt)
    assert core.step().enable_door_opening == (False, False)
    assert core.area.side_a.alignment.train_included_in_vpez


@pytest.mark.rule("HoldDoorsClosed")
@pytest.mark.parametrize(
    ("front_mm", "kinematics", "held"),
    [
        (TUNNEL_MM, moving(1), (True, True)),
        (TUNNEL_MM, STOPPED, (False, False)),
        (TUNNEL_MM, UNKNOWN_MOTION, (False, False)),
        (DOCKED_MM, STOPPED, (True, False)),
    ],
)
def test_doors_are_held_in_motion_and_toward_a_hazard(front_mm, kinematics, held):
    core = Core(ZoneKind.HAZARDOUS_EVACUATION).place(front_mm)
    assert core.step(kinematics).hold_doors_closed == held


@pytest.mark.rule("PBforTrainDoorsNotClosedAndLocked", "AllTrainDoorsClosedAndLocked")
@pytest.mark.parametrize("kind", [ZoneKind.VPEZ, ZoneKind.PSD])
@pytest.mark.parametrize("side", [TrackSide.LEFT, TrackSide.RIGHT])
def test_open_doors_at_a_platform_ask_for_the_parking_brake(kind, side):
    core, cause = Core(kind, side=side).place(410_000), ParkingCause.TRAIN_DOORS
    assert cause in core.step(**OPEN).parking_causes
    assert cause not in core.step().parking_causes
    assert cause not in core.step(moving(1), **OPEN).parking_causes
    assert cause not in core.step(inhibit_control_train_doors_status=True, **OPEN).parking_causes
    assert cause not in core.place(TUNNEL_MM).step(**OPEN).parking_causes


@pytest.mark.rule("EBforPBnotAppliedDueToTrainDoors")
def test_open_doors_without_the_parking_brake_trip_at_once():
    core = Core(ZoneKind.VPEZ)
    assert core.step(braked=False).emergency_causes == ()
    assert core.step(**OPEN).emergency_causes == ()
    causes = core.step(braked=False, **OPEN).emergency_causes
    assert causes == (EmergencyCause.PB_NOT_APPLIED_FOR_TRAIN_DOORS,)


@pytest.mark.rule("EBforDepartureWithoutTDCL", "EBforMovingWithoutTDCL")
@pytest.mark.parametrize(
    ("logical", "first", "second"),
    [
        ({}, [], []),
        (OPEN, ["DEPARTURE", "MOVING"], ["MOVING"]),
        (OPEN | {"inhibit_control_train_doors_status": True}, ["MOVING"], ["MOVING"]),
        (OPEN | {"inhibit_protection_moving_without_tdcl": True}, ["DEPARTURE"], []),
    ],
)
def test_a_train_may_neither_start_nor_run_with_open_doors(logical, first, second):
    core = Core().place(TUNNEL_MM)
    assert core.step(**logical).emergency_causes == ()
    for names in first, second:
        expected = tuple(EmergencyCause[f"{name}_WITHOUT_TDCL"] for name in names)
        assert core.step(moving(27), **logical).emergency_causes == expected
