import pytest

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.localization.front_end import FrontEnd
from atp_runtime.odometry.result import Kinematics
from net.messages.onboard import NonVitalRequest
from net.vocabulary import End
from tests.atp_runtime.localization.railway import DOWN, UP, inputs, localized_train

STOPPED = Kinematics(wheel_filtered_stopped=True)


def front_after(front, cabs=(False, False), selected=None, valid=True, kinematics=STOPPED):
    logical = LogicalInputs(driver_in_cab_1=cabs[0], driver_in_cab_2=cabs[1])
    request = NonVitalRequest(selected_front_end=selected)
    return front.step(inputs(logical, request=request, ato_control_time_valid=valid), kinematics)


@pytest.mark.rule("DriverInCab", "TrainFrontEnd")
@pytest.mark.parametrize(
    ("cabs", "selected", "driver", "expected"),
    [
        ((True, False), End.END_2, True, End.END_1),
        ((False, True), End.END_1, True, End.END_2),
        ((True, True), End.END_1, False, End.END_1),
        ((True, True), End.END_2, False, End.END_2),
        ((False, False), End.END_1, False, End.END_1),
    ],
)
def test_a_single_active_cab_wins_over_the_ccnv(cabs, selected, driver, expected):
    front = FrontEnd()
    assert front_after(front, cabs, selected) is expected
    assert front.driver_in_train is driver


@pytest.mark.rule("TrainFrontEnd")
def test_the_front_starts_as_end_2_and_a_standing_train_keeps_it():
    front = FrontEnd()
    assert front_after(front, selected=End.END_1, valid=False) is End.END_2
    front_after(front, cabs=(True, False))
    assert front_after(front) is End.END_1


@pytest.mark.rule("TrainFrontEnd")
def test_with_nobody_to_choose_the_leading_end_is_the_front():
    front = FrontEnd()
    assert front_after(front, kinematics=Kinematics(end1_running_forward=True)) is End.END_1
    assert front_after(front, kinematics=Kinematics(end2_running_forward=True)) is End.END_2


@pytest.mark.rule("TrainFrontOrientation", "TrainFrontAndRearLocation")
def test_a_change_of_cab_swaps_the_ends_and_moves_nothing():
    train = localized_train()
    before = train.core.position.envelope
    assert train.core.area.train_front_orientation is UP
    train.select(driver_in_cab_1=False, driver_in_cab_2=True)
    train.stand()
    after = train.core.position.envelope
    assert train.core.area.train_front_orientation is DOWN
    assert (after.front_max, after.front_min) == (before.rear_min, before.rear_max)
    assert (after.rear_min, after.rear_max) == (before.front_max, before.front_min)
