import pytest

from atp_runtime.inputs.result import ReceivedEoa
from net.addresses import Equipment
from net.loop_hours import LOOP_HOURS
from net.messages.ground import Eoa, SectionVariants, ZcReport
from net.records import replace
from net.vocabulary import End
from tests.atp_runtime.inputs.rig import Rig
from tests.maps import block, vital_data

HOUR = 700


def report(echo, half_m=100, **changes):
    eoa = None if half_m is None else Eoa(2, half_m, HOUR)
    return replace(ZcReport(echo, HOUR, End.END_1, eoa, eoa, ()), **changes)


def hear(rig, echo, half_m=100, zc=1, **changes):
    return rig.hear(Equipment.ZC, report(echo, half_m, **changes), zc)


def sections(bits, number=1, made_at=HOUR):
    return (SectionVariants(number, bits, made_at),)


@pytest.fixture
def two_areas():
    return Rig(vital_data([block(1, 500_000, up=[2]), block(2, 500_000, down=[1], zc=2)]))


@pytest.mark.rule("ZCmessageReady", "LastEOAReportAge")
@pytest.mark.parametrize("first_loop_hour", [0, LOOP_HOURS - 99])
def test_an_eoa_expires_five_seconds_after_the_report_that_it_answers(first_loop_hour):
    rig = Rig(first_loop_hour=first_loop_hour)
    assert hear(rig, rig.echo(4)).classic_eoa == ReceivedEoa(End.END_1, 2, 50_000, 46)
    assert (rig.area.zc.zc_message_ready, rig.area.zc.last_eoa_report_age_cycles) == (True, 4)
    assert rig.run(45).without_spacing_eoa.validity_cycles == 1
    assert not rig.area.zc.zc_message_ready
    assert (rig.step().classic_eoa, rig.inputs.without_spacing_eoa) == (None, None)


@pytest.mark.rule("EOAgroundAge", "LastEOAReportAge")
def test_time_in_the_zc_counts_rounded_up_and_across_its_wrap():
    rig = Rig()
    inputs = hear(
        rig, rig.echo(4), zc_loop_hour=1, classic=Eoa(2, 0, LOOP_HOURS - 2), without_spacing=None
    )
    assert rig.area.zc.eoa_ground_age_cycles == 11  # 3 ticks are 1008 ms
    assert inputs.classic_eoa.validity_cycles == 50 - 4 - 11


@pytest.mark.rule("CBTCvariants", "VariantGroundAge")
def test_variants_are_merged_and_expire_by_section(two_areas):
    rig = two_areas
    hear(rig, rig.echo(1), variants=sections(b"\x01\x02", made_at=HOUR - 1))
    assert rig.area.zc.variant_ground_age_cycles == 4
    hear(rig, rig.echo(1), zc=2, variants=sections(b"\x07", number=2))
    hear(rig, rig.echo(9), zc=1, variants=())
    assert rig.run(42).cbtc_variants == {1: 0x0201, 2: 7}
    assert rig.step().cbtc_variants == {2: 7}
    assert rig.run(5).cbtc_variants == {}


@pytest.mark.rule("CBTCvariants")
def test_an_older_answer_of_another_zc_changes_nothing(two_areas):
    rig = two_areas
    hear(rig, rig.echo(1), variants=sections(b"\x00"))
    inputs = hear(rig, rig.echo(3), 900, zc=2, variants=sections(b"\xff"))
    assert (inputs.cbtc_variants, inputs.classic_eoa.abscissa_mm) == ({1: 0}, 50_000)


@pytest.mark.rule("ZCmessageReady")
@pytest.mark.parametrize(
    ("age", "changes", "refusals"),
    [
        (49, {}, {}),
        (50, {}, {"age": 1}),
        (0, {}, {"age": 1}),
        (-5, {}, {"age": 1}),
        (1, {"zc": 9}, {"source": 1}),
        (1, {"half_m": 1000}, {}),
        (1, {"half_m": 1001}, {"content": 1}),
        (1, {"half_m": -1}, {"content": 1}),
        (1, {"without_spacing": Eoa(1, -4, HOUR)}, {}),
        (1, {"without_spacing": Eoa(99, 0, HOUR)}, {"content": 1}),
        (1, {"variants": sections(b"", made_at=HOUR + 1)}, {"content": 1}),
        (1, {"half_m": None, "zc_loop_hour": -7}, {"content": 1}),
    ],
)
def test_a_bad_answer_is_counted_and_unused(age, changes, refusals):
    rig = Rig()
    inputs = hear(rig, rig.echo(age), **changes)
    assert rig.refusals == refusals
    assert (inputs.classic_eoa is None) is bool(refusals)


def test_repeated_and_overtaken_answers_are_refused_but_a_restarted_zc_is_not():
    rig = Rig()
    for echo, half_m in [(98, 10), (98, 20), (97, 30)]:
        assert hear(rig, echo, half_m).classic_eoa.abscissa_mm == 5000
    assert rig.refusals == {"sequence": 2}
    inputs = hear(rig, 99, None, zc_loop_hour=0, classic=Eoa(2, 40, 0))
    assert inputs.classic_eoa.abscissa_mm == 20_000


def test_in_a_handover_the_last_answer_stands_and_only_its_zc_withdraws_it(two_areas):
    rig = two_areas
    hear(rig, 90, 10, zc=1)
    assert hear(rig, 90, 20, zc=2).classic_eoa.abscissa_mm == 10_000
    assert hear(rig, 96, None, zc=1).classic_eoa.abscissa_mm == 10_000
    assert hear(rig, 96, zc=2, classic=Eoa(0, 0, 0)).classic_eoa is None


@pytest.mark.rule("LastEOAReportAge", "OtherATPmaxTime")
def test_an_answer_to_the_twin_is_dated_by_its_greatest_time():
    rig = Rig().with_twin()
    assert hear(rig, rig.twin_echo(4)).classic_eoa.validity_cycles == 50 - 4 - 3


@pytest.mark.rule("OtherATPminTime")
@pytest.mark.parametrize(("back", "refusals"), [(0, {}), (-3, {}), (-4, {"age": 1})])
def test_an_answer_to_an_hour_that_the_twin_may_not_have_passed_is_unused(back, refusals):
    rig = Rig().with_twin()
    assert hear(rig, rig.twin_echo(back)).classic_eoa is None
    assert rig.refusals == refusals


def test_an_answer_to_a_silent_twin_has_no_date():
    rig = Rig()
    assert hear(rig, LOOP_HOURS + 99).classic_eoa is None
    assert rig.refusals == {"age": 1}


@pytest.mark.parametrize("changes", [{"half_m": None}, {"front_end": End.END_2}])
def test_an_answer_to_the_twin_takes_no_eoa_away(changes):
    rig = Rig().with_twin()
    hear(rig, rig.echo(20))
    held = ReceivedEoa(End.END_1, 2, 50_000, 29)
    assert hear(rig, rig.twin_echo(1), **changes).classic_eoa == held


@pytest.mark.rule("ATPtime")
def test_an_answer_to_an_earlier_life_never_looks_fresh():
    """The first life asked in its cycle 90. The second began in the train's cycle 500."""
    rig = Rig(boot_cycle=500)
    assert rig.inputs.atp_time == 600
    assert hear(rig, 90).classic_eoa is None
    assert rig.refusals == {"age": 1}


@pytest.mark.rule("OtherATPminTime")
def test_answers_to_a_rebooted_twin_are_used_as_soon_as_it_is_heard():
    rig = Rig().with_twin()
    hear(rig, rig.twin_echo(1), 10)
    rig.twin = None
    rig.run(100)
    rig.with_twin()
    assert hear(rig, rig.twin_echo(1), 20).classic_eoa.abscissa_mm == 10_000
    assert rig.refusals == {}


@pytest.mark.rule("EOAgroundAge", "VariantGroundAge", "LastEOAReportAge")
@pytest.mark.parametrize("age", [1, 3, 5])
def test_the_age_of_the_question_and_the_time_in_the_zc_add_up(age):
    """Two ticks are 672 ms."""
    rig, made_at = Rig(), HOUR - 2
    hear(rig, rig.echo(age), classic=Eoa(2, 0, made_at), variants=sections(b"1", made_at=made_at))
    inputs = rig.run(49 - age - 7)
    assert (inputs.classic_eoa.validity_cycles, rig.area.zc.cbtc_variant_sections) == (1, 1)
    assert (rig.step().classic_eoa, rig.area.zc.cbtc_variant_sections) == (None, 0)
