import pytest

from atp_runtime.data.track_objects import Zone, ZoneKind
from atp_runtime.localization.zones import zone_inputs
from net.records import replace
from net.vocabulary import Direction, Location
from tests import maps
from tests.atp_runtime.localization.railway import Train, straight

ZONE_3 = 0b100


def line():
    """Vital zone 3 runs from 400 m to 1000 m. A platform with the same id must not count."""
    blocks = maps.straight_line()
    platform = Zone(ZoneKind.VPEZ, 3, 0, 500_000)
    blocks[0] = replace(blocks[0], zones=(platform, Zone(ZoneKind.VITAL, 3, 400_000, 500_000)))
    blocks[1] = replace(blocks[1], zones=(Zone(ZoneKind.VITAL, 3, 0, 500_000),))
    return blocks


@pytest.mark.parametrize(
    ("block", "abscissa_mm", "direction", "inside", "clear"),
    [
        (1, 279_999, Direction.UP, False, True),
        (1, 280_000, Direction.UP, False, False),
        (1, 399_999, Direction.UP, False, False),
        (1, 400_000, Direction.UP, True, False),
        (1, 400_000, Direction.DOWN, False, False),
        (1, 399_999, Direction.DOWN, False, True),
        (2, 380_000, Direction.UP, True, False),
        (2, 380_001, Direction.UP, False, False),
        (3, 0, Direction.DOWN, True, False),
    ],
)
def test_a_zone_input_tells_wholly_inside_and_wholly_clear(
    block, abscissa_mm, direction, inside, clear
):
    start = Location(block, abscissa_mm, direction)
    path = maps.vital_data(line()).track_map.walk(start, 120_000, lambda variant: False)
    assert zone_inputs(path) == (ZONE_3 if inside else 0, 0xFF if clear else 0xFF ^ ZONE_3)


def test_a_train_without_a_location_is_neither_inside_nor_clear():
    train = Train(straight(line()))
    train.run_to(450_000)
    position = train.core.position
    assert (position.permissive_zone_inputs, position.not_restrictive_zone_inputs) == (4, 0xFB)
    train.stand(valid_train_kinematic=False)
    position = train.core.position
    assert (position.permissive_zone_inputs, position.not_restrictive_zone_inputs) == (0, 0)


@pytest.mark.parametrize(("rear_mm", "touched"), [(200_000, True), (200_001, False)])
def test_a_zone_is_touched_until_the_rear_has_left_its_last_millimetre(rear_mm, touched):
    blocks = maps.straight_line()
    blocks[0] = replace(blocks[0], zones=(Zone(ZoneKind.VITAL, 3, 0, 200_000),))
    start = Location(1, rear_mm, Direction.UP)
    path = maps.vital_data(blocks).track_map.walk(start, 120_000, lambda variant: False)
    assert zone_inputs(path) == (0, 0xFF ^ ZONE_3 if touched else 0xFF)
