import pytest

from atp_runtime.data.offline import Equations, LogicalInputs, Operation
from atp_runtime.inputs.coupling import free_ends
from atp_runtime.inputs.other_atp import OtherAtp
from net.addresses import Equipment
from net.fields import field_names
from net.loop_hours import INVALID_LOOP_HOUR, LOOP_HOURS
from net.messages.ground import CbiVariantRequest
from net.messages.onboard import NonVitalRequest, ViomInputs
from net.records import values_of
from net.vocabulary import End
from tests.atp_runtime.inputs.rig import Rig
from tests.maps import vital_data


def viom(rig, unit, inputs=1, hour=50, age=1):
    return rig.frame(Equipment.VIOM_UNIT, unit, ViomInputs(inputs, hour, rig.echo(age)))


@pytest.mark.rule("ATPtime")
@pytest.mark.parametrize(("end", "first"), [(End.END_1, 0), (End.END_2, 2**29)])
def test_the_loop_hour_wraps_in_the_range_of_its_end(end, first):
    rig = Rig(end=end, first_loop_hour=2**29 - 102)
    assert [rig.step().atp_time for _ in range(3)] == [first + 2**29 - 1, first, first + 1]


@pytest.mark.rule("NonVitalRequestReady", "ATOcontrolTimeValid")
def test_a_request_outlasts_five_silent_cycles_and_not_six():
    rig, request = Rig(), NonVitalRequest(9, master_cc_core=True)
    assert not rig.inputs.ato_control_time_valid
    rig.hear(Equipment.CCNV, request)
    assert rig.area.ccnv.non_vital_request_ready
    assert rig.run(5).request == request
    assert not rig.area.ccnv.non_vital_request_ready
    assert not rig.step().ato_control_time_valid
    assert rig.inputs.request == NonVitalRequest()


@pytest.mark.rule("NonVitalRequestReady")
def test_repeats_and_the_other_ccnv_do_not_keep_a_request_valid():
    rig = Rig()
    for _ in range(7):
        rig.hear(Equipment.CCNV, NonVitalRequest(9))
    assert not rig.hear(Equipment.CCNV, NonVitalRequest(10), number=2).ato_control_time_valid
    assert rig.refusals == {"sequence": 6, "source": 1}


@pytest.mark.rule("VIOMvitalInputsAvailable", "VIOMvitalInputsAge", "VIOMvitalInputsValid")
@pytest.mark.parametrize("first_loop_hour", [0, LOOP_HOURS - 101])
def test_viom_inputs_lapse_eight_cycles_after_their_echo(first_loop_hour):
    rig = Rig(first_loop_hour=first_loop_hour)
    unit = rig.area.viom_2.unit_b
    rig.step(viom(rig, 4, age=3))
    assert (unit.viom_vital_inputs_available, unit.viom_vital_inputs_age_cycles) == (True, 3)
    rig.run(4)
    assert (unit.viom_vital_inputs_available, unit.viom_vital_inputs_valid) == (False, True)
    rig.step()
    assert (unit.viom_vital_inputs_valid, rig.area.viom_2.identical_inputs) == (False, 0)


@pytest.mark.rule("VIOMvitalInputsAvailable")
@pytest.mark.parametrize(
    ("fields", "refusals"),
    [
        ({"age": 7}, {}),
        ({"age": 8}, {"age": 1}),
        ({"age": -1}, {"age": 1}),
        ({"unit": 5}, {"source": 1}),
        ({"inputs": -1}, {"content": 1}),
        ({"inputs": 1 << 32}, {"content": 1}),
    ],
)
def test_a_bad_viom_message_is_counted_and_unused(fields, refusals):
    rig = Rig()
    rig.step(viom(rig, **{"unit": 1} | fields))
    assert rig.refusals == refusals
    assert rig.area.viom_1.identical_inputs == (0 if refusals else 1)


@pytest.mark.rule("IdenticalInputs")
def test_the_valid_units_of_an_end_are_ored():
    rig = Rig()
    rig.step(viom(rig, 1, 0b001, age=7), viom(rig, 2, 0b010), viom(rig, 3, 0b100))
    assert (rig.area.viom_1.identical_inputs, rig.area.viom_2.identical_inputs) == (0b011, 0b100)
    rig.step()
    assert rig.area.viom_1.identical_inputs == 0b010


@pytest.mark.rule("IdenticalInputs")
def test_the_equations_see_both_ends_the_ccnv_and_the_zones():
    programs = [(operand,) for operand in (0, 33, 64, 104, 113)]
    programs += [(Operation.FALSE,)] * (len(field_names(LogicalInputs)) - len(programs))
    rig = Rig(vital_data(equations=Equations(tuple(programs))))
    request = rig.frame(Equipment.CCNV, 1, NonVitalRequest(nvid=1))
    frames = [viom(rig, 1, 0b01), viom(rig, 3, 0b10), request]
    assert values_of(rig.area.step(frames, 0b01, 0b10).logical)[:6] == (True,) * 5 + (False,)
    assert not any(values_of(rig.run(8).logical))


@pytest.mark.rule("LatestVIOMLoopHour")
def test_the_echo_follows_what_is_believed_else_what_is_heard():
    rig = Rig()
    assert rig.inputs.latest_viom_loop_hours == (INVALID_LOOP_HOUR, INVALID_LOOP_HOUR)
    greeting = ViomInputs(1, 40, INVALID_LOOP_HOUR)
    assert rig.hear(Equipment.VIOM_UNIT, greeting, number=2).latest_viom_loop_hours[0] == 40
    assert (rig.area.viom_1.identical_inputs, rig.refusals) == (0, {})
    assert rig.step(viom(rig, 1, hour=41)).latest_viom_loop_hours[0] == 41
    old = [viom(rig, unit, hour=3, age=30) for unit in (1, 2)]
    assert rig.step(*old).latest_viom_loop_hours[0] == 41
    assert rig.step(viom(rig, 2, hour=43)).latest_viom_loop_hours[0] == 43
    assert rig.step(viom(rig, 2, hour=0)).latest_viom_loop_hours[0] == 0


def test_a_kind_that_is_not_for_an_atp_is_counted():
    rig = Rig()
    rig.hear(Equipment.ATP, CbiVariantRequest(7, 1), number=2)
    assert rig.refusals == {"kind": 1}


@pytest.mark.rule("CoupledByEnd")
@pytest.mark.parametrize(
    ("end_1", "end_2", "free"),
    [
        ((0, 1), (0, 1), (True, True)),
        ((1, 0), (0, 1), (False, True)),
        ((0, 1), (1, 0), (True, False)),
        ((1, 0), (1, 0), (False, False)),
        ((0, 0), (0, 1), (False, False)),
        ((0, 1), (1, 1), (False, False)),
    ],
)
def test_an_end_is_free_only_when_the_coupling_is_known(end_1, end_2, free):
    logical = LogicalInputs(
        coupled_by_end_1=bool(end_1[0]),
        not_coupled_by_end_1=bool(end_1[1]),
        coupled_by_end_2=bool(end_2[0]),
        not_coupled_by_end_2=bool(end_2[1]),
    )
    assert free_ends(logical) == free


@pytest.mark.rule("OtherATPmessageAvailable", "OtherATPmessageValid", "OtherATP")
def test_the_distant_report_lapses_a_second_after_its_echo():
    rig = Rig().with_twin()
    other = rig.area.other_atp
    assert other.other_atp_message_available
    assert rig.inputs.latest_time_other_core == rig.twin_hour
    rig.twin = None
    assert rig.run(7).other_atp.overlap_expired
    assert (other.other_atp_message_available, other.other_atp_message_valid) == (False, True)
    assert other.other_atp == OtherAtp(2, 7, False, False, False, False, False, True)
    assert rig.step().other_atp is None
    assert not any(values_of(other.other_atp))
    assert (other.other_atp_message_valid, rig.inputs.other_atp_versions_match) == (False, False)
    assert rig.refusals == {}


@pytest.mark.rule("OtherATPmessageAvailable")
@pytest.mark.parametrize(
    ("changes", "refusals"),
    [
        ({"sender": End.END_1}, {"source": 1}),
        ({"loop_hour": 5}, {"content": 1}),
        ({"echoed_loop_hour": 91}, {"age": 1}),
        ({"echoed_loop_hour": INVALID_LOOP_HOUR}, {}),
    ],
)
def test_an_unproven_distant_report_is_unused(changes, refusals):
    rig = Rig()
    assert rig.step(rig.sync(**changes)).other_atp is None
    assert rig.refusals == refusals


@pytest.mark.rule("OtherATPminTime", "OtherATPmaxTime")
def test_the_distant_clock_is_bounded_and_runs_on_in_silence():
    rig = Rig()
    clock = rig.area.other_atp.clock

    def bounds(*frames):
        rig.step(*frames)
        return clock.other_atp_min_time - LOOP_HOURS, clock.other_atp_max_time - LOOP_HOURS

    assert bounds() == (101, 101)
    assert bounds(rig.sync(loop_hour=LOOP_HOURS + 400, echoed_loop_hour=3)) == (400, 403)
    assert bounds(rig.sync(loop_hour=LOOP_HOURS + 500, echoed_loop_hour=rig.echo(6))) == (500, 506)
    assert bounds(rig.sync(loop_hour=LOOP_HOURS + 7, echoed_loop_hour=3)) == (501, 507)
    assert bounds(rig.sync(loop_hour=2 * LOOP_HOURS - 1)) == (LOOP_HOURS - 1, 2)
    assert bounds() == (0, 3)


@pytest.mark.rule("OtherATPversions")
@pytest.mark.parametrize(
    "changes",
    [
        {},
        *[{"settings_version": version} for version in (0, 99)],
        *[{"safe_application_version": version} for version in (0, 99)],
        *[{"zc_versions": ((1, version),)} for version in (0, 2)],
    ],
)
def test_any_differing_version_is_a_mismatch(changes):
    inputs = Rig().with_twin(**changes).inputs
    assert inputs.other_atp_versions_match is (not changes)
    assert not inputs.incompatible_distant_atp


@pytest.mark.rule("IncompatibleDistantATP")
@pytest.mark.parametrize("changes", [{"sub_system_id": 6}, {"sub_system_id": 8}, {"core_id": 1}])
def test_another_trains_plug_or_our_own_core_id_is_incompatible_while_heard(changes):
    rig = Rig().with_twin(**changes)
    assert (rig.inputs.incompatible_distant_atp, rig.inputs.other_atp) == (True, None)
    rig.twin = None
    assert not rig.run(10).incompatible_distant_atp
