"""The second signal stands at 800 m."""

import pytest

from atp_runtime.data.offline import LogicalInputs
from net.records import replace
from net.vocabulary import End
from tests.atp_runtime.authority.onboard import (
    FIRST,
    HOME_SIGNAL,
    OVERLAP,
    SECOND,
    Onboard,
    authorized,
    from_zc,
    line,
    radio,
)
from tests.atp_runtime.localization.railway import DOWN

APPROACHABLE = replace(HOME_SIGNAL, approachable=True)


def overruns(onboard, *places_mm, **kinematics):
    found = []
    for place_mm in places_mm:
        onboard.front_max_to(place_mm, **kinematics)
        found.append(onboard.area.overrun.restrictive_signal_overrun)
    return found


@pytest.mark.rule("RestrictiveSignalOverrun", "BlockModeEOAvalid")
@pytest.mark.parametrize(
    ("permissive", "overrun"), [([], True), ([OVERLAP], True), ([SECOND], False)]
)
def test_passing_a_signal_that_is_not_clear_forfeits_the_authority(permissive, overrun):
    onboard = authorized()
    onboard.received["cbi_variants"] = radio(FIRST, *permissive)
    assert overruns(onboard, 799_000, 800_000, 800_001, 801_000) == [False, False, overrun, False]
    assert onboard.step().block_mode_eoa_valid is not overrun


@pytest.mark.rule("RestrictiveSignalOverrun")
@pytest.mark.parametrize(("block", "abscissa_mm"), [("block_2", 500_000), ("block_3", 0)])
def test_a_signal_on_a_boundary_is_overrun_exactly_once(block, abscissa_mm):
    signals = (replace(HOME_SIGNAL, abscissa_mm=abscissa_mm),)
    onboard = Onboard(blocks=line(**{block: {"signals": signals}}))
    assert overruns(onboard, 999_000, 1_000_000, 1_000_001, 1_000_002) == [0, 0, 1, 0]


@pytest.mark.rule("RestrictiveSignalOverrun")
@pytest.mark.parametrize(("faces_down", "overrun"), [(True, True), (False, False)])
def test_only_a_signal_that_faces_the_train_counts(faces_down, overrun):
    signal = replace(HOME_SIGNAL, direction=DOWN) if faces_down else HOME_SIGNAL
    onboard = Onboard(blocks=line(block_2={"signals": (signal,)}))
    onboard.direction, onboard.front_end = DOWN, End.END_2
    assert overruns(onboard, 801_000, 799_000) == [False, overrun]


@pytest.mark.rule("RestrictiveSignalOverrun")
def test_no_overrun_in_cbtc_mode_or_on_drawing_back():
    assert not any(overruns(Onboard(LogicalInputs()), 799_000, 801_000))
    assert not any(overruns(Onboard(), 801_000, 799_000))


@pytest.mark.rule("RestrictiveSignalOverrun", "BlockModeEOAvalid")
def test_a_front_that_passes_a_signal_while_the_wheel_is_still_forfeits_the_authority():
    onboard = authorized()
    onboard.received["cbi_variants"] = radio(FIRST, OVERLAP)
    assert overruns(onboard, 799_900, 800_100, end1_running_forward=False) == [False, True]
    assert not onboard.step().block_mode_eoa_valid


@pytest.mark.rule("RestrictiveSignalOverrun", "BlockModeEOAvalid")
def test_block_mode_without_usable_variants_still_sees_an_overrun():
    onboard = authorized()
    onboard.select(bm_variant_valid_while_temporally_valid=False)
    assert overruns(onboard, 799_000, 801_000) == [False, True]
    assert not onboard.step().block_mode_eoa_valid


@pytest.mark.rule("RestrictiveSignalOverrun")
def test_a_change_of_cab_passes_no_signal():
    onboard = Onboard(blocks=line(block_2={"signals": (replace(HOME_SIGNAL, direction=DOWN),)}))
    onboard.front_max_to(850_000)
    onboard.direction, onboard.front_end = DOWN, End.END_2
    assert overruns(onboard, 730_000) == [False]


def approaching(signals, permissive, **logical):
    onboard = Onboard(LogicalInputs(**logical), line(block_2={"signals": signals}))
    onboard.received["cbtc_variants"] = from_zc(*permissive)
    assert not onboard.front_max_to(800_000).approachable_signal_overrun
    return onboard


@pytest.mark.rule("ApproachableSignalOverrun")
@pytest.mark.parametrize(
    ("signal", "permissive", "restricted_manual", "overrun"),
    [
        (APPROACHABLE, [OVERLAP], False, True),
        (APPROACHABLE, [OVERLAP], True, False),
        (APPROACHABLE, [OVERLAP, SECOND], False, False),
        (APPROACHABLE, [], False, False),
        (replace(APPROACHABLE, overlap_variant=None), [OVERLAP], False, False),
        (HOME_SIGNAL, [OVERLAP], False, False),
    ],
)
def test_an_approachable_signal_is_overrun_while_only_its_overlap_is_set(
    signal, permissive, restricted_manual, overrun
):
    onboard = approaching((signal,), permissive, motion_protection_inhibition=restricted_manual)
    assert onboard.front_max_to(800_001).approachable_signal_overrun is overrun


@pytest.mark.rule("ApproachableSignalOverrun")
def test_an_approachable_overrun_lasts_one_cycle():
    onboard = approaching((APPROACHABLE, replace(APPROACHABLE, abscissa_mm=301_000)), [OVERLAP])
    assert onboard.front_max_to(800_500).approachable_signal_overrun
    assert not onboard.front_max_to(801_500).approachable_signal_overrun
