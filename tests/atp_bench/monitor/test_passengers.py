import pytest

from cpu_emul.train.commands import Defect
from cpu_emul.train.sample import Condition
from net.messages.onboard import ViomInputs
from net.ports import Out
from tests.atp_bench.monitor.rig import Rig

KEPT, BROKEN = [], ["passengers"]
DOCKED = {"wires_1": Out.DE_A, "wires_2": Out.DE_A}


def with_defect(defect):
    return {"condition": Condition((defect,))}


@pytest.mark.parametrize(
    "danger",
    [
        {"doors_open_a": True},
        {"doors_open_b": True, "restricted_manual": True},
        with_defect(Defect.INTEGRITY_LOST),
        with_defect(Defect.COUPLED_END_2),
    ],
)
@pytest.mark.parametrize(("unbraked_ms", "expected"), [(500, KEPT), (600, BROKEN)])
def test_a_danger_on_board_demands_a_prompt_brake(danger, unbraked_ms, expected):
    rig = Rig().run(1000, 200, 20).run(unbraked_ms, 206, 20, **danger)
    assert rig.run(500, 210, 20, emergency_brake=True, **danger).broken() == expected


@pytest.mark.parametrize(("unbraked_ms", "expected"), [(1300, KEPT), (1400, BROKEN)])
def test_inputs_that_do_not_come_expire(unbraked_ms, expected):
    rig = Rig().run(1000, 200, 20)
    rig.lost = {ViomInputs}
    assert rig.run(unbraked_ms, 206, 20, doors_open_a=True).broken() == expected


def test_a_train_that_has_parted_may_be_driven_on_sight():
    parted = with_defect(Defect.INTEGRITY_LOST)
    assert Rig().run(3000, 200, 20, restricted_manual=True, **parted).broken() == KEPT


@pytest.mark.parametrize(("run_m", "expected"), [(19, BROKEN), (21, KEPT)])
def test_a_side_handle_stops_only_a_train_that_is_leaving_a_station(run_m, expected):
    rig = Rig().run(100, 1065).run(1000, 1065, **DOCKED).run(100, 1066, 20)
    assert rig.run(3000, 1065 + run_m, 20, **with_defect(Defect.SIDE_HANDLE)).broken() == expected


@pytest.mark.parametrize("handle", [Defect.SIDE_HANDLE, Defect.END_HANDLE_1])
@pytest.mark.parametrize(("stand_ms", "expected"), [(0, KEPT), (2000, BROKEN)])
def test_a_handle_holds_a_train_that_stands_and_not_one_that_runs(handle, stand_ms, expected):
    pulled = with_defect(handle)
    rig = Rig().run(3000, 200, 20, **pulled).run(stand_ms, 217, **pulled)
    assert rig.run(1000, 217, 5, **pulled).broken() == expected


@pytest.mark.parametrize(
    ("front_m", "expected"), [(939, KEPT), (941, BROKEN), (1189, BROKEN), (1191, KEPT)]
)
def test_no_train_runs_beside_an_open_platform_door(front_m, expected):
    rig = Rig().change("lineside", open_psds=(1,), failed_psds=(1,)).settle()
    assert rig.run(700, front_m, 1).broken() == expected


@pytest.mark.parametrize(
    ("front_m", "held", "expected"),
    [(1250, Out.HDC_A, KEPT), (1250, Out.HDC_B, BROKEN), (1199, 0, KEPT), (1419, 0, BROKEN)],
)
def test_doors_are_held_where_nobody_may_leave(front_m, held, expected):
    rig = Rig().run(100, front_m)
    assert (
        rig.run(600, front_m, wires_1=Out.FWD | held, wires_2=Out.ZVI | held).broken() == expected
    )


@pytest.mark.parametrize(("front_m", "expected"), [(1065, KEPT), (900, [("passengers", "cbi")])])
def test_a_platform_door_opens_only_beside_a_train(front_m, expected):
    rig = Rig().run(100, front_m).change("lineside", open_psds=(1,))
    assert rig.run(100, front_m).blamed() == expected


@pytest.mark.parametrize(("moving_ms", "breached"), [(7000, False), (7100, True)])
def test_no_platform_door_opens_beside_a_train_that_set_off_long_ago(moving_ms, breached):
    rig = Rig().settle(1065).run(moving_ms - 100, 1065, 1).change("lineside", open_psds=(1,))
    found = rig.run(100, 1067, 1).found("passengers")
    assert ("no train standing" in found) is breached is bool(found)
