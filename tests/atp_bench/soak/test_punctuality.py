import pytest

from atp_bench.offline.build import build_project, find_project
from atp_bench.soak.figures import Delay, Headway
from atp_bench.soak.punctuality import Punctuality
from cpu_emul.layout import Duty
from net.records import replace
from tests.atp_bench.soak.test_gauges import TRAIN


@pytest.fixture(scope="module")
def world(tmp_path_factory):
    world = build_project(find_project("demo"), tmp_path_factory.mktemp("build"), "shuttle").world
    return replace(world, followers=(Duty(world.calls),) * 2)


def measured(world, *timetables):
    """A timetable gives a train's time of arrival, in seconds, at each call that it makes."""
    punctuality, start_m = Punctuality(world), {each.id: each.start_m for each in world.tracks}
    samples = []
    for number, timetable in enumerate(timetables, start=1):
        for served, (call, time_s) in enumerate(timetable.items(), start=1):
            place = world.calls[call].place
            front_m = start_m[place.block] + place.abscissa_m + 0.3
            train = replace(TRAIN, number=number, stops_served=served, front_m=front_m)
            train = replace(train, front_end=1, end_1=place)
            samples += [replace(train, time_ms=1000 * time_s + later) for later in (0, 100)]
    for sample in sorted(samples, key=lambda each: each.time_ms):
        punctuality.observe(sample)
    return punctuality.headway_s, punctuality.delay_s


def test_a_delay_counts_from_the_best_time_even_if_that_is_made_later(world):
    headway, delay = measured(world, {1: 50, 2: 140}, {1: 150, 2: 210}, {1: 250, 2: 316})
    assert headway == Headway(4, least=70, median=100, greatest=106)
    assert delay == Delay(3, mean=(30 + 0 + 6) / 3, worst=30)


def test_a_missed_call_lengthens_its_headway_and_shifts_no_other(world):
    headway, _ = measured(world, {1: 50, 2: 110}, {2: 210}, {1: 250, 2: 310})
    assert headway == Headway(3, least=100, median=100, greatest=200)


def test_a_platform_served_the_other_way_is_another_call(world):
    assert measured(world, {2: 100, 4: 220}) == (None, Delay(1, 0, 0))
