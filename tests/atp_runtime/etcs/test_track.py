import pytest

from atp_runtime.etcs.database import TrackDatabase, on_grid
from atp_runtime.etcs.track import AxleLoadLimit, Track
from net.fields import field_names
from net.records import replace
from tests.atp_runtime.etcs.line import authority, limit, slope, track

pytestmark = pytest.mark.rule("EtcsTrackDatabase")


def test_every_part_of_a_track_moves_with_its_reference():
    def described(origin_m):
        stretch = limit(origin_m + 100, origin_m + 300, 40)
        profiles = dict.fromkeys(field_names(Track), (stretch,))
        return replace(
            Track(**profiles),
            authority=authority(origin_m + 500, 50),
            axle_load_speeds=(AxleLoadLimit(9, stretch),),
        )

    assert described(0).shifted(77_000) == described(77)


@pytest.mark.parametrize(
    ("at_mm", "left"),
    [
        (1_050_000, authority(1000, 50, release_speed_mm_s=5000)),
        (1_049_999, authority(1000, 49.999)),
        (999_000, authority(999)),
    ],
)
def test_an_authority_that_is_cut_loses_its_release_speed(at_mm, left):
    whole, database = authority(1000, 50, release_speed_mm_s=5000), TrackDatabase()
    database.store(track(whole), 0)
    database.cut_at(at_mm)
    assert database.track.authority == whole.cut_at(at_mm) == left


@pytest.mark.parametrize(("behind_mm", "kept"), [(950_000, 1), (950_001, 0)])
def test_what_the_train_has_left_behind_makes_room(behind_mm, kept):
    database = TrackDatabase()
    database.store(track(temporary_speeds=(limit(900, 950, 20),)), behind_mm)
    assert len(database.track.temporary_speeds) == kept


@pytest.mark.parametrize(("count", "supervised_mm"), [(1200, 5_000_000), (1201, 1_200_000)])
def test_no_authority_passes_a_restriction_that_found_no_room(count, supervised_mm):
    database = TrackDatabase()
    database.store(track(temporary_speeds=[limit(n, n + 1, 20) for n in range(count)]), 0)
    database.store(track(), 0)
    assert database.etcs_supervised_location_mm == supervised_mm
    database.store(track(), 0, lifts_temporary_speeds=True)
    assert database.etcs_supervised_location_mm == 5_000_000


@pytest.mark.rule("EtcsQuantum")
def test_a_descent_grows_to_the_grid_at_both_ends():
    exact = (slope(0, 1040, 5), slope(1040, 4900.3, -9), slope(4900.3, 5000, 0))
    gridded = (slope(0, 1000, 5), slope(1000, 4900.5, -9), slope(4900.5, 5000, 0))
    assert on_grid(exact, 5_000_000) == gridded
