import pytest

from cpu_emul.reachability import blocks_beyond
from tests.ground import DATA, UP


@pytest.mark.parametrize(("distance_mm", "blocks"), [(500_000, {3}), (500_001, {3, 4, 5})])
def test_blocks_beyond_covers_both_branches(distance_mm, blocks):
    assert blocks_beyond(DATA.track_map, 2, UP, distance_mm) == blocks
