import pytest

from atp_runtime.data.offline import LogicalInputs
from atp_runtime.data.track_objects import (
    Beacon,
    BeaconVariant,
    BlockModeData,
    Coercion,
    Zone,
    ZoneKind,
)
from net.records import replace
from tests.atp_runtime.authority.onboard import (
    BLOCK_MODE,
    FIRST,
    FULL_VALIDITY_CYCLES,
    OVERLAP,
    SECOND,
    Onboard,
    from_zc,
    radio,
    telegram,
)
from tests.atp_runtime.localization.railway import UP


def variants_with(logical, **received):
    onboard = Onboard(logical)
    onboard.received = received
    onboard.step()
    return onboard.variants


@pytest.mark.rule("BlockModeUsed", "BMvariantValidWhileTemporallyValid")
@pytest.mark.parametrize(
    ("logical", "expected"),
    [
        (LogicalInputs(), [True, False]),
        (replace(BLOCK_MODE, block_mode_used=False), [True, False]),
        (BLOCK_MODE, [False, True]),
        (LogicalInputs(block_mode_used=True), [False, False]),
    ],
)
def test_the_mode_chooses_the_source(logical, expected):
    variants = variants_with(logical, cbtc_variants=from_zc(FIRST), cbi_variants=radio(SECOND))
    assert [variants.is_permissive(each) for each in (FIRST, SECOND)] == expected


@pytest.mark.rule("BlockModeUsed")
@pytest.mark.parametrize("logical", [LogicalInputs(), BLOCK_MODE])
def test_a_variant_that_nobody_sent_is_restrictive(logical):
    assert not variants_with(logical).is_permissive(FIRST)


@pytest.mark.rule("BMvariantValidWhileTemporallyValid")
@pytest.mark.parametrize(("excess", "permissive"), [(0, True), (1, False)])
def test_a_radio_variant_lasts_the_full_validity(excess, permissive):
    report = radio(FIRST, age_cycles=FULL_VALIDITY_CYCLES + excess)
    assert variants_with(BLOCK_MODE, cbi_variants=report).is_permissive(FIRST) is permissive


@pytest.mark.rule("CBIvariantMoreAvailableThanBeacon")
@pytest.mark.parametrize(("radio_age", "radio_wins"), [(9, True), (10, False), (11, False)])
def test_the_more_recent_source_wins_for_what_both_carry(radio_age, radio_wins):
    onboard = Onboard()
    onboard.received["cbi_variants"] = radio(SECOND, OVERLAP, age_cycles=radio_age)
    onboard.step(new_beacon=telegram(bits=0b01))
    onboard.step(9)
    states = [onboard.variants.is_permissive(each) for each in (FIRST, SECOND, OVERLAP)]
    assert states == [not radio_wins, radio_wins, True]


@pytest.mark.rule("CBIvariantMoreAvailableThanBeacon")
@pytest.mark.parametrize(("radio_age", "permissive"), [(10, True), (11, False), (1_000, False)])
def test_a_report_that_a_beacon_overruled_does_not_return_with_the_next(radio_age, permissive):
    telling = Beacon(1, 1, 0, 100, (), block_mode=BlockModeData(UP, (BeaconVariant(FIRST, 900),)))
    silent = replace(telling, id=2, block_mode=BlockModeData(UP, (BeaconVariant(SECOND, 900),)))
    onboard = Onboard(beacons=(telling, silent))
    onboard.step(new_beacon=telegram(1, bits=0))
    onboard.step(9)
    onboard.received["cbi_variants"] = radio(FIRST, age_cycles=radio_age)
    onboard.step(new_beacon=telegram(2))
    assert onboard.variants.is_permissive(FIRST) is permissive


@pytest.mark.rule("CoercedVariants")
@pytest.mark.parametrize(("age_cycles", "recent"), [(50, True), (51, False)])
def test_the_age_of_the_report_of_the_fronts_cbi_is_on_record(age_cycles, recent):
    onboard = Onboard()
    onboard.received["cbi_variants"] = radio(age_cycles=age_cycles)
    onboard.step()
    assert onboard.area.control_points.cbi_variant_report_last_age_cycles == age_cycles
    assert onboard.area.control_points.cbi_variant_low_validity is recent


def zone(kind=ZoneKind.PSD, variant=FIRST, **coercion):
    return Zone(kind, 1, 0, 1_000, variant=variant, coercion=Coercion(**coercion))


@pytest.mark.rule("CoercedVariants")
def test_an_uncoerced_zone_follows_its_variant():
    variants = variants_with(LogicalInputs(), cbtc_variants=from_zc(FIRST))
    states = [variants.is_restrictive(zone(variant=each)) for each in (FIRST, SECOND, None)]
    assert states == [False, True, True]


@pytest.mark.rule("CoercedVariants")
@pytest.mark.parametrize("true_input", [1, 2, 3, 4])
@pytest.mark.parametrize("named_input", [1, 2, 3, 4])
def test_a_zone_obeys_the_input_that_it_names_and_permissive_wins(true_input, named_input):
    logical = {
        f"coerced_permissive_{true_input}": True,
        f"not_coerced_restrictive_{true_input}": True,
    }
    variants = variants_with(LogicalInputs(**logical), cbtc_variants=from_zc(FIRST))
    forced_open = zone(variant=SECOND, permissive_input=named_input, not_restrictive_cbi=1)
    forced_shut = zone(not_restrictive_input=named_input)
    assert variants.is_restrictive(forced_open) is (named_input != true_input)
    assert variants.is_restrictive(forced_shut) is (named_input != true_input)


@pytest.mark.rule("CoercedVariants")
@pytest.mark.parametrize(
    ("kind", "age_cycles", "restrictive"),
    [
        (ZoneKind.PSD, 50, False),
        (ZoneKind.PSD, 51, True),
        (ZoneKind.PROTECTION, 51, True),
        (ZoneKind.BSR, 51, False),
    ],
)
def test_a_silent_cbi_forces_its_zones_restrictive_but_not_a_bsr(kind, age_cycles, restrictive):
    variants = variants_with(BLOCK_MODE, cbi_variants=radio(FIRST, age_cycles=age_cycles))
    assert variants.is_restrictive(zone(kind, not_restrictive_cbi=1)) is restrictive
