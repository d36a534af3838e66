import pytest

from atp_runtime.brake_causes import EmergencyCause
from atp_runtime.data.track_objects import ZoneKind
from tests.atp_runtime.doors.station import TUNNEL_MM, Core
from tests.atp_runtime.supervision.scene import STOPPED, UNKNOWN_MOTION, moving

PULLED = {"emergency_handle_not_pulled_side": False}


@pytest.fixture
def docked():
    core = Core(ZoneKind.VPEZ)
    core.step()
    return core


def is_leaving(core, kinematics):
    core.step(kinematics)
    return core.area.evacuation.train_leaving_station


@pytest.mark.rule("TrainDockedInStation")
def test_a_train_is_docked_while_its_doors_are_enabled(docked):
    assert docked.area.evacuation.train_docked_in_station
    docked.step(braked=False)
    assert not docked.area.evacuation.train_docked_in_station


@pytest.mark.rule("TrainLeavingStation")
@pytest.mark.parametrize("sign", [1, -1])
def test_the_station_area_is_measured_from_the_last_docking(docked, sign):
    motions_mm = [31_000, 230, 1, -1]
    leaving = [is_leaving(docked, moving(sign * motion_mm)) for motion_mm in motions_mm]
    assert leaving == [True, True, False, True]
    assert not is_leaving(docked, STOPPED)
    assert is_leaving(docked, moving(sign * 31_230))


@pytest.mark.rule("TrainLeavingStation")
def test_a_train_is_not_leaving_unless_it_docked_and_knows_its_motion(docked):
    assert not is_leaving(Core(ZoneKind.VPEZ), moving(27))
    assert not is_leaving(docked, UNKNOWN_MOTION)
    assert not is_leaving(docked, moving(27))


@pytest.mark.rule("EvacuationWhileLeavingStation")
def test_a_side_handle_stops_the_train_only_near_the_station(docked):
    assert docked.step(moving(27)).emergency_causes == ()
    causes = docked.step(moving(27), **PULLED).emergency_causes
    assert causes == (EmergencyCause.EVACUATION_WHILE_LEAVING,)
    inhibited = PULLED | {"inhibit_protection_evacuation_in_distance": True}
    assert docked.step(moving(27), **inhibited).emergency_causes == ()
    assert docked.step(moving(32_000), **PULLED).emergency_causes == ()


@pytest.mark.rule("EvacuationWithTrainStopped")
def test_a_side_handle_holds_a_train_that_stands_away_from_a_platform(docked):
    assert docked.step(**PULLED).emergency_causes == ()
    assert docked.place(TUNNEL_MM).step().emergency_causes == ()
    assert docked.step(**PULLED).emergency_causes == (EmergencyCause.EVACUATION_WHEN_STOPPED,)
    inhibited = PULLED | {"inhibit_protection_evacuation_with_stop": True}
    assert docked.step(**inhibited).emergency_causes == ()
