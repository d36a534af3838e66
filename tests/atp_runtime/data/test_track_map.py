import pytest

from atp_runtime.data.track_map import Obstacle
from net.records import replace
from net.vocabulary import Location
from tests import maps
from tests.atp_runtime.localization.railway import DOWN, NORMAL, REVERSE, UP, junction

pytestmark = pytest.mark.rule("TrackMap")


def walk(start, distance_mm, blocks=None, proven=()):
    track_map = maps.vital_data(blocks).track_map
    return track_map.walk(Location(*start), distance_mm, lambda variant: variant in proven)


@pytest.mark.parametrize(
    ("start", "distance_mm", "end"),
    [
        ((1, 100_000, UP), 0, (1, 100_000, UP)),
        ((1, 100_000, UP), 400_000, (1, 500_000, UP)),
        ((1, 100_000, UP), 400_001, (2, 1, UP)),
        ((3, 100_000, DOWN), 100_000, (3, 0, DOWN)),
        ((3, 100_000, DOWN), 700_000, (1, 400_000, DOWN)),
    ],
)
def test_a_walk_goes_on_into_the_next_block_only_past_the_boundary(start, distance_mm, end):
    path = walk(start, distance_mm)
    assert (path.end, path.length_mm, path.obstacle) == (Location(*end), distance_mm, None)


def test_a_walk_cannot_go_backward():
    with pytest.raises(ValueError, match="forward"):
        walk((1, 0, UP), -1)


@pytest.mark.parametrize(
    ("open_end", "obstacle"), [(False, Obstacle.CLOSED_TRACK_END), (True, Obstacle.OPEN_TRACK_END)]
)
def test_a_walk_stops_at_a_track_end(open_end, obstacle):
    block = maps.block(1, 1_000)
    path = walk((1, 400, UP), 601, [replace(block, up=replace(block.up, open_end=open_end))])
    assert (path.end, path.length_mm, path.obstacle) == (Location(1, 1_000, UP), 600, obstacle)


@pytest.mark.parametrize(
    ("start", "proven", "block", "obstacle"),
    [
        ((2, 499_000, UP), {NORMAL}, 3, None),
        ((2, 499_000, UP), {REVERSE}, 4, None),
        ((2, 499_000, UP), set(), 2, Obstacle.UNCONTROLLED_POINT),
        ((2, 499_000, UP), {NORMAL, REVERSE}, 2, Obstacle.UNCONTROLLED_POINT),
        ((3, 1_000, DOWN), {NORMAL}, 2, None),
        ((3, 1_000, DOWN), {REVERSE}, 3, Obstacle.POINT_SET_AGAINST),
        ((3, 1_000, DOWN), set(), 3, Obstacle.UNCONTROLLED_POINT),
        ((3, 1_000, DOWN), {NORMAL, REVERSE}, 3, Obstacle.UNCONTROLLED_POINT),
    ],
)
def test_a_point_is_crossed_only_when_proven_one_way(start, proven, block, obstacle):
    path = walk(start, 2_000, junction(), proven)
    assert (path.end.block, path.obstacle) == (block, obstacle)


def over_the_pole():
    return walk((3, 490_000, UP), 30_000, junction(loop=True))


def test_past_a_pole_the_next_block_is_entered_at_its_full_length():
    assert over_the_pole().end == Location(4, 480_000, DOWN)


def test_places_and_distances_along_a_path_convert_both_ways():
    path = over_the_pole()
    assert path.distance_to(3, 495_000) == 5_000
    assert path.distance_to(4, 485_000) == 25_000
    assert path.distance_to(4, 479_999) is None
    assert path.location_at(10_000) == Location(3, 500_000, UP)
    assert path.location_at(25_000) == Location(4, 485_000, DOWN)
    assert path.span_in(3).extent(480_000, 495_000) == (-10_000, 5_000)
    assert path.span_in(4).extent(470_000, 490_000) == (20_000, 40_000)
    assert path.span_in(2) is None
    with pytest.raises(ValueError, match="not on the path"):
        path.location_at(30_001)


def test_a_reversed_path_is_the_walk_back():
    assert over_the_pole().reversed() == walk((4, 480_000, UP), 30_000, junction(loop=True))


@pytest.mark.parametrize(
    ("distance_mm", "expected"),
    [
        (20, Location(2, 30, UP)),
        (-20, Location(1, 499_990, UP)),
        (-500_011, Obstacle.CLOSED_TRACK_END),
    ],
)
def test_a_moved_location_keeps_facing_the_same_way(distance_mm, expected):
    track_map = maps.vital_data().track_map
    assert track_map.moved(Location(2, 10, UP), distance_mm, lambda variant: False) == expected


class WatchedBlocks:
    """Offers look-up by id and nothing else, so that any scan of the line fails."""

    def __init__(self, blocks):
        self._blocks, self.touched = blocks, []

    def __getitem__(self, block_id):
        self.touched.append(block_id)
        return self._blocks[block_id]


def test_a_walk_touches_only_the_blocks_that_it_covers():
    track_map = maps.vital_data(maps.straight_line(3_000)).track_map
    track_map.blocks = watched = WatchedBlocks(track_map.blocks)
    track_map.walk(Location(1_500, 400_000, UP), 1_000_000, lambda variant: False)
    assert watched.touched == [1_500, 1_501, 1_502]
