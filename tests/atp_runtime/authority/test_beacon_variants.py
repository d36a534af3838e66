import pytest

from net.loop_hours import REPORT_AGE_MAX
from net.records import replace
from tests.atp_runtime.authority.onboard import (
    BEACONS,
    DOWN_BEACON,
    FIRST,
    FULL_VALIDITY_CYCLES,
    OVERLAP,
    PLAIN_BEACON,
    SECOND,
    UP_BEACON,
    Onboard,
    telegram,
)
from tests.atp_runtime.localization.railway import DOWN, junction


def informed(**options):
    onboard = Onboard(**options)
    onboard.step(new_beacon=telegram())
    return onboard


@pytest.mark.rule("BeaconVariantsUpdating")
@pytest.mark.parametrize(
    ("beacon_id", "front_min_mm", "stopped", "updating"),
    [
        (UP_BEACON, 300_000, False, True),
        (UP_BEACON, 900_000, False, True),
        (UP_BEACON, 300_000, True, False),
        (DOWN_BEACON, 300_000, False, False),
        (DOWN_BEACON, None, False, True),
        (PLAIN_BEACON, 300_000, False, False),
    ],
)
def test_a_moving_train_takes_a_beacon_that_may_face_its_way(
    beacon_id, front_min_mm, stopped, updating
):
    onboard = Onboard(front_min_mm=front_min_mm)
    onboard.step(new_beacon=telegram(beacon_id), train_filtered_stopped=stopped)
    assert onboard.variants.beacon.beacon_variants_updating is updating
    assert onboard.variants.is_permissive(FIRST) is updating


@pytest.mark.rule("BeaconVariantsUpdating")
def test_astride_a_pole_the_direction_over_the_beacon_counts():
    beacons = [replace(beacon, block=3, abscissa_mm=450_000) for beacon in BEACONS]
    onboard = informed(blocks=junction(loop=True), front_min_mm=1_550_000, beacons=beacons)
    assert onboard.position.envelope.front_max.orientation is DOWN
    assert onboard.variants.beacon.beacon_variants_updating


@pytest.mark.rule("BMbeaconVariants")
def test_each_bit_means_what_the_map_says_and_the_latest_beacon_replaces_them_all():
    onboard = informed()
    onboard.step(new_beacon=telegram(bits=0b110))
    states = [onboard.variants.is_permissive(each) for each in (FIRST, SECOND, OVERLAP)]
    assert states == [False, True, False]
    assert onboard.variants.beacon.bm_beacon_read_age_cycles == 1


@pytest.mark.rule("BMbeaconVariants")
@pytest.mark.parametrize(("variant", "last_age"), [(SECOND, 20), (FIRST, FULL_VALIDITY_CYCLES)])
def test_a_variant_lasts_its_own_validity_and_at_most_the_full_one(variant, last_age):
    onboard = informed()
    onboard.step(last_age - 1)
    assert onboard.variants.is_permissive(variant)
    onboard.step()
    assert not onboard.variants.is_permissive(variant)
    onboard.step(3)
    onboard.step(new_beacon=telegram())
    assert onboard.variants.is_permissive(variant)


@pytest.mark.rule("BMbeaconVariants")
@pytest.mark.parametrize(
    "defect", [{"default_message": True}, {"block_mode_variant_available": False}]
)
def test_a_beacon_with_nothing_to_say_voids_what_the_last_one_said(defect):
    onboard = informed()
    onboard.step(new_beacon=telegram(**defect))
    onboard.step()
    assert not onboard.variants.is_permissive(FIRST)
    assert onboard.variants.beacon.bm_beacon_read_age_cycles == REPORT_AGE_MAX
    assert onboard.variants.beacon.bm_beacon_variants == 0


@pytest.mark.rule("UsedBMbeaconId", "BMvariantValidWhileTemporallyValid")
@pytest.mark.parametrize(
    "change",
    [
        lambda onboard: onboard.select(bm_variant_valid_while_temporally_valid=False),
        lambda onboard: setattr(onboard, "front_min_mm", None),
        lambda onboard: setattr(onboard, "direction", DOWN),
    ],
    ids=["block mode left", "location lost", "cab changed"],
)
def test_the_beacon_in_use_is_dropped(change):
    onboard = informed()
    assert onboard.variants.beacon.used_bm_beacon_id == UP_BEACON
    change(onboard)
    onboard.step(2)
    onboard.select(bm_variant_valid_while_temporally_valid=True)
    onboard.step()
    assert onboard.variants.beacon.used_bm_beacon_id is None
    assert not onboard.variants.is_permissive(FIRST)


@pytest.mark.rule("BMbeaconVariants")
def test_a_beacon_read_as_the_location_is_lost_gives_nothing():
    onboard = informed()
    onboard.front_min_mm = None
    onboard.step()
    onboard.step(new_beacon=telegram())
    assert not onboard.variants.is_permissive(FIRST)


@pytest.mark.rule("UsedBMbeaconId")
@pytest.mark.parametrize(("beacon_id", "kept"), [(UP_BEACON, True), (DOWN_BEACON, False)])
def test_a_beacon_read_before_localization_is_kept_only_if_it_proves_to_face_the_train(
    beacon_id, kept
):
    onboard = Onboard(front_min_mm=None)
    onboard.step(new_beacon=telegram(beacon_id))
    onboard.step(5)
    assert onboard.variants.beacon.used_bm_beacon_id == beacon_id
    onboard.front_min_mm = 450_000
    onboard.step(2)
    assert onboard.variants.is_permissive(FIRST) is kept
