import pytest

from atp_bench.offline.build import build_project, find_project
from atp_runtime.data.track_objects import Calibration
from atp_runtime.data.vital_data import read_vital_data
from net.vocabulary import Location

SERVICES = [("demo", None), *(("junction", name) for name in ("tour", "turnback", "loop", "depot"))]


def beacons_along(track_map, start, distance_mm, site):
    """With their distances, nearest first, with every point normal."""
    normal = {point.normal for point in site.signalling.points}
    path = track_map.walk(start, distance_mm, normal.__contains__)
    met = {
        each.id: path.distance_to(each.block, each.abscissa_mm)
        for each in track_map.beacons.values()
    }
    return sorted((at, number) for number, at in met.items() if at is not None)


def antennas(site, track_map, call):
    front = Location(call.place.block, round(call.place.abscissa_m * 1000), call.place.direction)
    stock = site.world.stock
    setbacks_mm = (round((stock.length_m - each) * 1000) for each in stock.antennas_m)
    return [track_map.moved(front, -setback_mm, bool) for setback_mm in setbacks_mm]


@pytest.fixture(params=SERVICES, ids=str)
def site(request, tmp_path):
    return build_project(find_project(request.param[0]), tmp_path, request.param[1])


def test_each_antenna_reads_a_beacon_in_the_last_5_m_before_each_stop(site):
    track_map = read_vital_data(site.vital_data).track_map
    for call in site.world.calls[1:]:
        for antenna in antennas(site, track_map, call):
            ((distance_mm, _),) = beacons_along(track_map, antenna.reversed(), 5_000, site)
            assert distance_mm > 2_000


def test_each_core_can_localize_within_40_m_of_the_start(site):
    track_map = read_vital_data(site.vital_data).track_map
    for antenna in antennas(site, track_map, site.world.calls[0]):
        assert len(beacons_along(track_map, antenna, 40_000, site)) >= 2


def test_each_core_can_calibrate_within_150_m_of_each_departure(tmp_path):
    site = build_project(find_project("demo"), tmp_path)
    track_map = read_vital_data(site.vital_data).track_map
    for call in site.world.calls[:-1]:
        for antenna in antennas(site, track_map, call):
            met = [number for _, number in beacons_along(track_map, antenna, 150_000, site)]
            assert any(
                Calibration(second, (third,)) in track_map.beacons[first].calibrations
                for first, second, third in zip(met, met[1:], met[2:], strict=False)
            )


@pytest.mark.parametrize(("validity", "most_mm"), [("465 m", 200_000), ("200 m", 99_999)])
def test_one_missed_beacon_stays_within_the_validity_distance(fork, build, validity, most_mm):
    fork["settings"]["localization"] = {"beacon_validity_distance": validity}
    beacons = read_vital_data(build(fork).vital_data).track_map.beacons.values()
    gaps_mm = [each.distance_mm for beacon in beacons for each in beacon.neighbours]
    assert 6_000 <= min(gaps_mm) <= max(gaps_mm) <= most_mm
