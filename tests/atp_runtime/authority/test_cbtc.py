import pytest

from atp_runtime.authority.result import Authority
from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.track_objects import Zone, ZoneKind
from atp_runtime.inputs.result import ReceivedEoa
from net.vocabulary import End, Location
from tests.atp_runtime.authority.onboard import Onboard, from_zc, line
from tests.atp_runtime.localization.railway import DOWN, NORMAL, REVERSE, UP, junction

pytestmark = pytest.mark.rule("CBTCmodeEOAvalid")


def eoa(block, abscissa_mm, front_end=End.END_1):
    return ReceivedEoa(front_end, block, abscissa_mm, validity_cycles=37)


def under_cbtc(classic, without_spacing=None, **options):
    onboard = Onboard(LogicalInputs(), **options)
    onboard.received = {"classic_eoa": classic, "without_spacing_eoa": without_spacing}
    return onboard


@pytest.mark.rule("TractionAuthorization")
@pytest.mark.parametrize("front_end", End)
@pytest.mark.parametrize(("direction", "block"), [(UP, 3), (DOWN, 1)])
def test_an_eoa_ahead_authorizes_traction_toward_the_front_only(front_end, direction, block):
    onboard = under_cbtc(eoa(block, 250_000, front_end), front_min_mm=750_000)
    onboard.front_end, onboard.direction = front_end, direction
    assert onboard.step() == Authority(
        end_of_authority_valid=True,
        eoa=Location(block, 250_000, direction),
        eoa_distance_mm=500_000,
        eoa_validity_cycles=37,
        traction_authorized_end_1=front_end is End.END_1,
        traction_authorized_end_2=front_end is End.END_2,
    )


@pytest.mark.parametrize(
    ("received", "distance_mm"),
    [
        (eoa(1, 299_999), None),
        (eoa(1, 300_000), 0),
        (eoa(3, 441_290), 1_141_290),
        (eoa(3, 441_291), None),
        (eoa(1, 500_000), 200_000),
        (eoa(1, 500_001), None),
        (eoa(0, 0), None),
    ],
)
def test_the_eoa_must_lie_between_the_minimum_front_and_the_greatest_reach(received, distance_mm):
    assert under_cbtc(received).step().eoa_distance_mm == distance_mm


@pytest.mark.rule("TractionAuthorization", "BlockModeUsed")
@pytest.mark.parametrize(
    "change",
    [
        {"received": {}},
        {"front_min_mm": None},
        {"known_path": False},
        {"front_end": End.END_2},
        {"logical": LogicalInputs(block_mode_used=True)},
    ],
)
def test_authority_ends_in_the_cycle_that_a_condition_fails(change):
    onboard = under_cbtc(eoa(2, 0))
    assert onboard.step().end_of_authority_valid
    vars(onboard).update(change)
    assert onboard.step() == Authority()


@pytest.mark.parametrize(("proven", "valid"), [([NORMAL], True), ([REVERSE], False), ([], False)])
def test_an_eoa_beyond_a_point_needs_the_point_set_toward_it(proven, valid):
    onboard = under_cbtc(eoa(3, 100_000), blocks=junction())
    onboard.received["cbtc_variants"] = from_zc(*proven)
    assert onboard.step().end_of_authority_valid is valid


def terminus(without_spacing, block=4):
    """An SMI zone for 10 km/h covers 300 m to 400 m of a block."""
    smi = Zone(ZoneKind.SMI, 1, 300_000, 400_000, speed_mm_s=2_777)
    platform = Zone(ZoneKind.VPEZ, 1, 0, 500_000, speed_mm_s=9_999)
    blocks = line(**{f"block_{block}": {"zones": (platform, smi)}})
    front_min_mm = (block - 1) * 500_000 + 350_000
    return under_cbtc(
        eoa(block, 450_000), without_spacing, blocks=blocks, front_min_mm=front_min_mm
    )


@pytest.mark.parametrize(
    ("front_max_mm", "speed_mm_s", "in_zone"),
    [
        (1_799_999, 0, False),
        (1_800_000, 2_776, True),
        (1_800_000, 2_777, False),
        (1_900_000, 0, True),
        (1_900_001, 0, False),
    ],
)
def test_a_slow_train_in_an_smi_zone_uses_the_eoa_without_spacing(
    front_max_mm, speed_mm_s, in_zone
):
    authority = terminus(eoa(4, 505_000)).front_max_to(
        front_max_mm, train_max_speed_mm_s=speed_mm_s
    )
    assert authority.train_in_smi_zone is in_zone
    assert authority.eoa.abscissa_mm == (505_000 if in_zone else 450_000)


def test_the_classic_eoa_does_not_stand_in_for_a_missing_one_without_spacing():
    assert not terminus(None).step().end_of_authority_valid


def test_the_eoa_without_spacing_needs_no_known_path():
    onboard = terminus(eoa(4, 505_000))
    onboard.known_path = False
    assert onboard.step().eoa_distance_mm == 155_000


@pytest.mark.parametrize(
    ("block", "direction", "abscissa_mm", "distance_mm"),
    [(1, DOWN, -5_000, 355_000), (1, UP, 505_000, None), (4, DOWN, -5_000, None)],
)
def test_an_eoa_may_lie_outside_its_block_only_past_a_track_end(
    block, direction, abscissa_mm, distance_mm
):
    onboard = terminus(eoa(block, abscissa_mm), block)
    onboard.direction = direction
    assert onboard.step().eoa_distance_mm == distance_mm


@pytest.mark.parametrize(("received", "valid"), [(eoa(2, 0), True), (None, False)])
def test_the_variable_says_whether_there_is_an_eoa(received, valid):
    onboard = under_cbtc(received)
    onboard.step()
    assert onboard.area.cbtc.cbtc_mode_eoa_valid is valid
