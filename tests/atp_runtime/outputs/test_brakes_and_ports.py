import pytest

from atp_runtime.brake_causes import EmergencyCause, ParkingCause
from atp_runtime.doors.result import Doors
from atp_runtime.outputs.fitness import Fitness
from atp_runtime.outputs.result import Vitality
from net.messages.onboard import SyncReport, ViomOut
from net.ports import Out
from tests.atp_runtime.outputs.rig import Rig

AT_REST = Out.EBRD | Out.ZVRD | Out.ZVI
WEEK_CYCLES = 168 * 36_000


def ports(outputs):
    return tuple(out.ports for out in outputs.viom_outs)


@pytest.mark.rule("TrainEmergencyBrakeRequested", "EBforOperationalRequest", "InhibitParkingBrake")
@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"emergency_causes": (EmergencyCause.OVER_ENERGY,)}, "eb_for_over_energy"),
        ({"approachable_signal_overrun": True}, "approachable_signal_overrun"),
        ({"incompatible_distant_atp": True}, "incompatible_distant_atp"),
        ({"emergency_braking_not_requested": False}, "eb_for_operational_request"),
        ({"ato_control_time_valid": False}, "eb_for_operational_request"),
    ],
)
def test_any_request_applies_both_brakes_in_the_same_cycle(fields, cause):
    rig = Rig()
    assert ports(rig.step()) == (AT_REST, AT_REST)
    outputs = rig.step(**fields)
    assert ports(outputs) == (Out.ZVI, Out.ZVI)
    assert outputs.emergency_causes == outputs.status.emergency_causes == (cause,)
    assert ParkingCause.EMERGENCY_BRAKE in outputs.parking_causes
    assert (outputs.status.emergency_brake, outputs.status.parking_brake) == (True, True)


@pytest.mark.rule("TrainEmergencyBrakeRequested", "InhibitParkingBrake")
def test_the_doors_can_ask_for_either_brake():
    rig = Rig()
    rig.results[-1] = Doors(parking_causes=(ParkingCause.PSD_OPENED,))
    assert ports(rig.step())[0] == Out.EBRD | Out.ZVI
    rig.results[-1] = Doors(emergency_causes=(EmergencyCause.END_DOOR,))
    assert ports(rig.step())[0] == Out.ZVI


@pytest.mark.rule("InhibitEmergencyBrake")
def test_the_brake_is_on_at_power_up_and_releases_only_at_a_stand_with_no_request():
    rig = Rig()
    steps = [(0, 0, 0), (1, 1, 0), (0, 1, 1), (0, 0, 1), (1, 0, 0), (0, 0, 0), (0, 1, 1)]
    for asked, stopped, released in steps:
        outputs = rig.step(
            approachable_signal_overrun=bool(asked), train_filtered_stopped=bool(stopped)
        )
        assert outputs.inhibit_emergency_brake is bool(released)


@pytest.mark.rule("PBforOperationalRequest", "InhibitParkingBrake")
def test_the_parking_brake_has_no_latch():
    rig = Rig()
    outputs = rig.step(parking_braking_not_requested=False)
    assert outputs.parking_causes == (ParkingCause.OPERATIONAL_REQUEST,)
    rig.set(parking_braking_not_requested=True, train_filtered_stopped=False)
    assert ports(rig.step(parking_causes=(ParkingCause.OVER_ENERGY,)))[0] == Out.EBRD
    assert ports(rig.step(parking_causes=()))[0] == Out.EBRD | Out.ZVRD
    assert ParkingCause.OPERATIONAL_REQUEST in rig.step(ato_control_time_valid=False).parking_causes


@pytest.mark.rule("MaxResetTime", "TrainEmergencyBrakeRequested")
@pytest.mark.parametrize(
    ("fields", "cause"),
    [
        ({"vital_time": WEEK_CYCLES + 1}, "max_reset_time"),
        ({"train_known": False}, "train_not_known"),
        ({"safe_timer_failed": True}, "safe_timer_failed"),
    ],
)
def test_an_unfit_core_grants_nothing_and_tells_only_its_twin(fields, cause):
    rig = Rig().set(enable_door_opening=(True, True), traction_authorized_end_1=True)
    assert rig.step(vital_time=WEEK_CYCLES).status.operational
    outputs = rig.step(**fields)
    assert [(out.ports, out.master) for out in outputs.viom_outs] == [(0, False)] * 2
    assert (outputs.emergency_causes, outputs.status.operational) == ((cause,), False)
    (sync,) = (report.message for report in outputs.reports)
    assert isinstance(sync, SyncReport)
    assert (sync.enable_door_opening, sync.train_filtered_stopped) == ((False, False), False)


@pytest.mark.rule("VIOMvitalOut")
@pytest.mark.parametrize(
    ("fields", "at_end_1", "at_end_2"),
    [
        ({"enable_door_opening": (True, False)}, Out.DE_A, Out.DE_A),
        ({"enable_door_opening": (False, True)}, Out.DE_B, Out.DE_B),
        ({"hold_doors_closed": (True, False)}, Out.HDC_A, Out.HDC_A),
        ({"hold_doors_closed": (False, True)}, Out.HDC_B, Out.HDC_B),
        ({"traction_authorized_end_1": True, "end_door_locked": (False, True)}, Out.FWD, Out.EDDL),
        ({"traction_authorized_end_2": True, "end_door_locked": (True, False)}, Out.EDDL, Out.FWD),
    ],
)
def test_each_decision_has_its_port(fields, at_end_1, at_end_2):
    assert ports(Rig().step(**fields)) == (AT_REST | at_end_1, AT_REST | at_end_2)


@pytest.mark.rule("VIOMvitalOut")
def test_an_order_carries_its_proofs_and_its_own_vioms_echo():
    assert Rig().step(latest_viom_loop_hours=(11, 22)).viom_outs == (
        ViomOut(AT_REST, 77, 11, 5, 6, 7, safe_timer_failed=False, master=True),
        ViomOut(AT_REST, 77, 22, 5, 6, 7, safe_timer_failed=False, master=True),
    )


@pytest.mark.rule("VIOMvitalOut")
def test_a_core_is_master_only_when_elected_and_past_the_brake_of_power_up():
    rig = Rig()
    assert not rig.step(train_filtered_stopped=False).viom_outs[0].master
    assert rig.step(train_filtered_stopped=True).viom_outs[0].master
    assert rig.step(approachable_signal_overrun=True).viom_outs[0].master
    assert not rig.step(ato_control_time_valid=False).viom_outs[0].master
    assert not rig.step(ato_control_time_valid=True, master_cc_core=False).viom_outs[0].master


@pytest.mark.rule("VIOMchannelDisabled")
def test_the_ccnv_can_disable_a_port_and_grant_none():
    outputs = Rig().step(enabled_ports=(-1, Out.ALL & ~Out.ZVI))
    assert ports(outputs) == (AT_REST, Out.EBRD | Out.ZVRD)


@pytest.mark.rule("MaxResetTime")
@pytest.mark.parametrize(("cycles", "operational"), [(2**27, True), (2**27 + 1, False)])
def test_no_setting_lets_a_core_run_until_its_loop_hours_cannot_be_compared(cycles, operational):
    fitness = Fitness(max_reset_time_cycles=2**31)
    fitness.step(Vitality(cycles, 0, 0, safe_timer_failed=False, train_known=True))
    assert fitness.core_operational is operational
