import pytest

from atp_runtime.brake_causes import EmergencyCause
from tests.atp_runtime.doors.station import Core
from tests.atp_runtime.supervision.scene import STOPPED, UNKNOWN_MOTION, moving


@pytest.mark.rule("HoldDoorsClosedTrainEnd", "EBforNotAllTrainEndHoldDoorsClosed")
@pytest.mark.parametrize("end", [1, 2])
@pytest.mark.parametrize(
    ("kinematics", "pulled", "eb_was_on", "brakes", "locked"),
    [
        (STOPPED, False, True, False, True),
        (moving(27), True, True, False, True),
        (STOPPED, True, False, True, True),
        (STOPPED, True, True, True, False),
        (UNKNOWN_MOTION, True, True, True, False),
    ],
)
def test_an_end_door_unlocks_after_the_brake(end, kinematics, pulled, eb_was_on, brakes, locked):
    handle = {f"emergency_handle_not_pulled_end_{end}": not pulled}
    doors = Core().step(kinematics, eb_was_on=eb_was_on, **handle)
    assert doors.emergency_causes == ((EmergencyCause.END_DOOR,) if brakes else ())
    assert doors.end_door_locked == ((locked, True) if end == 1 else (True, locked))
