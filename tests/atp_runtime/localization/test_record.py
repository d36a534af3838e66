import pytest

from atp_runtime.localization.record import LocationRecord
from tests.atp_runtime.localization.railway import (
    ANTENNA_MM,
    COG_MM,
    LENGTH_MM,
    TOLERANCE_MM,
    localized_train,
)


@pytest.mark.rule("TrainFrontAndRearLocation")
def test_the_recorded_points_enclose_the_true_ends():
    train = localized_train()
    train.run_to(450_000)
    record = train.core.area.record
    assert (record.train_rear_location_min_block, record.train_rear_location_max_block) == (1, 1)
    assert (record.train_front_location_min_block, record.train_front_location_max_block) == (2, 2)
    rear_min_mm = record.train_rear_location_min_abscissa_mm
    assert rear_min_mm < 450_000 < record.train_rear_location_max_abscissa_mm
    assert (
        record.train_front_location_min_abscissa_mm
        < 450_000 + LENGTH_MM - 500_000
        < record.train_front_location_max_abscissa_mm
    )
    assert (record.train_location_block, record.train_location_abscissa_mm) == (1, rear_min_mm)


@pytest.mark.rule("BeaconLocation", "LocationBeforeReloc")
def test_a_realignment_records_both_of_its_sources():
    train = localized_train()
    train.spread_mm = 1
    train.run_to(550_000 - ANTENNA_MM[1])
    record = train.core.area.record
    assert record.beacon_location_min_mm == -ANTENNA_MM[1] - TOLERANCE_MM - COG_MM - 1
    assert record.beacon_location_max_mm == -ANTENNA_MM[1] + TOLERANCE_MM + COG_MM + 1
    assert record.motion_since_last_reloc_mm == 0
    # 122 m were run with the cog known to within 1 mm in 26, either way.
    assert record.location_before_reloc_uncertainty_mm > 2 * 122_000 // 26
    assert record.location_before_reloc_abscissa_mm < record.train_location_abscissa_mm - 4_000


@pytest.mark.rule("TrainLocalized")
def test_nothing_stays_on_record_of_a_lost_location():
    train = localized_train()
    train.stand(valid_train_kinematic=False)
    assert train.core.area.record == LocationRecord()
