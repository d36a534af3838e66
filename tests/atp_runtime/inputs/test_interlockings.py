import pytest

from atp_runtime.inputs.result import CbiVariants, PsdReport
from net.addresses import Equipment
from net.messages.ground import CbiVariantReport, CcVariantRequest, CiStatus, PsdState
from tests.atp_runtime.inputs.rig import Rig

CLOSED = (PsdState(3, closed=True),)


def test_radio_variants_keep_ageing_and_only_newer_ones_replace_them():
    rig = Rig().with_twin()
    rig.hear(Equipment.CBI, CbiVariantReport(rig.echo(2), b"\x01\x80"))
    rig.hear(Equipment.CBI, CbiVariantReport(rig.twin_echo(1), b"\xff"))
    assert rig.run(99).cbi_variants == {1: CbiVariants(0x8001, 102)}
    inputs = rig.hear(Equipment.CBI, CbiVariantReport(rig.twin_echo(1), b"\x02"))
    assert (inputs.cbi_variants, rig.refusals) == ({1: CbiVariants(2, 4)}, {})


@pytest.mark.parametrize(("age", "reports"), [(19, (PsdReport(CLOSED, 19),)), (20, ())])
def test_a_door_status_is_handed_on_once_unless_too_old(age, reports):
    rig = Rig()
    assert rig.hear(Equipment.CBI, CiStatus(rig.echo(age), 77, CLOSED)).psd_reports == reports
    assert rig.step().psd_reports == ()
    assert rig.inputs.cbi_loop_hours == ({1: 77} if reports else {})


def test_the_twins_door_status_counts_if_it_is_newer_and_says_something():
    rig = Rig().with_twin()
    rig.hear(Equipment.CBI, CiStatus(rig.echo(8), 77, CLOSED))
    for back, doors, count in [(9, CLOSED, 0), (1, (), 0), (1, CLOSED, 1)]:
        inputs = rig.hear(Equipment.CBI, CiStatus(rig.twin_echo(back), 78, doors))
        assert len(inputs.psd_reports) == count


def test_the_latest_request_of_a_known_cbi_is_kept():
    rig = Rig()
    for number, hour in [(1, 40), (1, 39), (2, 41)]:
        rig.hear(Equipment.CBI, CcVariantRequest(hour), number)
    assert rig.run(100).cbi_variant_requests == {1: 40}
    assert rig.refusals == {"sequence": 1, "source": 1}


@pytest.mark.parametrize(("silent_cycles", "hour"), [(8, 40), (9, 4)])
def test_a_cbi_that_has_missed_two_of_its_cycles_may_have_restarted(silent_cycles, hour):
    rig = Rig()
    rig.hear(Equipment.CBI, CcVariantRequest(40))
    rig.run(silent_cycles)
    rig.hear(Equipment.CBI, CcVariantRequest(3))
    assert rig.hear(Equipment.CBI, CcVariantRequest(4)).cbi_variant_requests == {1: hour}
