import pytest

from atp_runtime.data.track_objects import Zone, ZoneKind
from atp_runtime.doors.alignment import Alignment
from atp_runtime.localization.result import Position
from net.records import replace
from net.vocabulary import Direction, End, TrackSide
from tests.atp_runtime.doors.station import PLATFORM, PSD, Core

ALL_KINDS = (ZoneKind.VPEZ, ZoneKind.PSD, ZoneKind.HAZARDOUS_EVACUATION)
every_rule = pytest.mark.rule(
    "TrainInterVPEZ", "VPEZid", "TrainIncludedInVPEZ", "AlignPSDzone", "EvacuationNotPossible"
)
INSIDE = Alignment(True, PLATFORM, True, True, PSD, True)
TOUCHING = Alignment(True, PLATFORM, False, True, PSD, True)
CLEAR = Alignment()


def sides(core):
    core.step()
    return core.area.side_a.alignment, core.area.side_b.alignment


@every_rule
@pytest.mark.parametrize(
    ("front_max_mm", "expected"),
    [
        (399_999, CLEAR),
        (400_000, TOUCHING),
        (523_999, TOUCHING),
        (524_000, INSIDE),
        (530_000, INSIDE),
        (530_001, TOUCHING),
        (654_000, TOUCHING),
        (654_001, CLEAR),
    ],
)
def test_the_whole_envelope_is_compared_with_the_zone(front_max_mm, expected):
    assert sides(Core(*ALL_KINDS).place(front_max_mm, uncertainty_mm=4000)) == (expected, CLEAR)


@every_rule
@pytest.mark.parametrize(
    ("direction", "front_end", "left_is_a"),
    [
        (Direction.UP, End.END_1, True),
        (Direction.UP, End.END_2, False),
        (Direction.DOWN, End.END_1, False),
        (Direction.DOWN, End.END_2, True),
    ],
)
@pytest.mark.parametrize("side", list(TrackSide))
def test_side_a_is_on_the_left_looking_toward_end_1(direction, front_end, left_is_a, side):
    front_mm = 525_000 if direction is Direction.UP else 405_000
    core = Core(*ALL_KINDS, side=side).place(front_mm, direction=direction, front_end=front_end)
    left = CLEAR if side is TrackSide.RIGHT else INSIDE
    right = CLEAR if side is TrackSide.LEFT else INSIDE
    assert sides(core) == ((left, right) if left_is_a else (right, left))


@every_rule
def test_nothing_is_beside_a_train_that_is_lost():
    core = Core(*ALL_KINDS)
    assert sides(core) == (INSIDE, CLEAR)
    core.position = Position()
    assert sides(core) == (CLEAR, CLEAR)


@pytest.mark.rule("EvacuationNotPossible")
def test_a_hazard_counts_only_on_a_known_path():
    core = Core(ZoneKind.HAZARDOUS_EVACUATION, ZoneKind.SLEEPING)
    assert sides(core)[0] == Alignment(evacuation_not_possible=True)
    core.position = replace(core.position, train_located_on_known_path=False)
    assert sides(core)[0] == CLEAR


@pytest.mark.rule("TrainIncludedInVPEZ", "VPEZid")
def test_two_platforms_do_not_add_up_to_one():
    core = Core(ZoneKind.VPEZ)
    blocks = core.data.track_map.blocks
    blocks[2] = replace(blocks[2], zones=(Zone(ZoneKind.VPEZ, 4, 0, 200_000),))
    assert sides(core.place(525_000))[0] == Alignment(True, PLATFORM, False)
    assert sides(core.place(600_000))[0] == Alignment(True, 4, False)
