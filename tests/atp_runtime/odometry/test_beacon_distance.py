import pytest

from atp_runtime.odometry.beacon_distance import BeaconDistance
from atp_runtime.odometry.motion import Motion

pytestmark = pytest.mark.rule("DistLastBeacon")


def bounds_mm(distance):
    return distance.dist_last_beacon_max_mm, distance.dist_last_beacon_min_mm


@pytest.mark.parametrize("way", [1, -1])
@pytest.mark.parametrize(
    ("motion_um", "unseen_um", "most_mm", "least_mm"),
    [
        ((540_000, 480_000), (0, 0), 297, 240),
        ((540_001, 479_999), (0, 0), 298, 239),
        ((600_000, 450_000), (0, 0), 357, 210),
        ((500_000, 490_000), (0, 0), 297, 240),
        ((540_000, 480_000), (162_000, -50_000), 459, 190),
        ((540_000, 480_000), (1, -1), 298, 239),
    ],
)
def test_a_beacon_starts_the_distance_widened_by_slide_and_slip(
    way, motion_um, unseen_um, most_mm, least_mm
):
    """Ten or eleven cogs of 24 to 27 mm have passed since the top-loc, of the cycle's twenty."""

    def signed(*bounds_um):
        return Motion(*[way * each for each in bounds_um])

    distance, since = BeaconDistance(), [signed(297_000, 264_000), signed(270_000, 240_000)]
    distance.restart(since, signed(540_000, 480_000), signed(*motion_um), signed(*unseen_um))
    assert bounds_mm(distance) == (way * most_mm, way * least_mm)


def test_the_bounds_stay_bounds_when_the_train_comes_back():
    distance = BeaconDistance()
    distance.advance(540, 480)
    for motion_mm, expected_mm in [((-540, -480), (60, -60)), ((-27, -24), (-87, 36))]:
        distance.advance(*motion_mm)
        assert bounds_mm(distance) == expected_mm
