import pytest

from atp_runtime.odometry.cogs import CogCount
from atp_runtime.odometry.merge import merge_odometers
from atp_runtime.odometry.top_loc import Passage, TopLocPairing
from net.messages.board import (
    COG_COUNTERS_LAYOUT,
    LockedOdometer,
    RadarReading,
    SensorFindings,
    TopLoc,
)
from tests.maps import TYPICAL_SETTINGS

pytestmark = pytest.mark.rule("IdenticalLockedOdometer")


def rolling(start, code=0, top_loc=None):
    """One cog at each interrupt."""
    counters = [(start + 1 + number) % 65_536 for number in range(50)]
    return LockedOdometer(
        start, COG_COUNTERS_LAYOUT.pack(*counters), bytes([code] * 50), top_loc=top_loc
    )


def passages(*cycles):
    pairing, count = TopLocPairing(), CogCount(TYPICAL_SETTINGS.odometry, 1)
    for number, top_locs in enumerate(cycles):
        odometers = tuple(rolling(50 * number, top_loc=top_loc) for top_loc in top_locs)
        merged = merge_odometers(*odometers)
        count.step(merged.counts)
        yield pairing.step(odometers, merged, count)


@pytest.mark.parametrize("order", [1, -1])
def test_the_greater_counter_wins_with_its_code_even_across_the_wrap(order):
    merged = merge_odometers(*(rolling(65_535, code=1), rolling(0, code=2))[::order])
    assert (merged.start_cog_counter, merged.counts) == (0, list(range(1, 51)))
    assert merged.cog_codes == bytes([2] * 50)


@pytest.mark.parametrize(
    ("other", "agreed"),
    [
        (SensorFindings(True, 0b001), SensorFindings(True, 0b001)),
        (SensorFindings(True, 0b010), SensorFindings(inconsistent=True)),
        (SensorFindings(rolling=True), SensorFindings(rolling=True)),
        (SensorFindings(inconsistent=True), SensorFindings(inconsistent=True)),
    ],
)
def test_a_sensor_test_needs_both_cpus(other, agreed):
    tested = LockedOdometer(sensors=SensorFindings(True, 0b001))
    assert merge_odometers(tested, LockedOdometer(sensors=other)).sensors == agreed


def test_a_radar_reading_needs_both_cpus():
    seen = LockedOdometer(radar=RadarReading(900, True))
    assert merge_odometers(seen, seen).radar == seen.radar
    assert merge_odometers(seen, LockedOdometer()).radar is None


@pytest.mark.rule("CogPositionAtTopLoc")
@pytest.mark.parametrize(
    ("other", "passage"),
    [
        (TopLoc(10, 10, b"t"), Passage(b"t", 10, 11)),
        (TopLoc(11, 10, b"t"), Passage(b"t", 10, 12)),
        (TopLoc(9, 10, b"t"), Passage(b"t", 9, 11)),
        (TopLoc(12, 10, b"t"), None),
        (TopLoc(10, 11, b"t"), Passage(b"t", 10, 11)),
        (TopLoc(10, 12, b"t"), None),
        (TopLoc(10, 9, b"t"), None),
        (TopLoc(10, 10, b"u"), Passage(b"", 10, 11)),
        (None, None),
    ],
)
@pytest.mark.parametrize("order", [1, -1])
def test_top_locs_pair_within_one_interrupt_and_their_brackets(other, passage, order):
    assert list(passages((TopLoc(10, 10, b"t"), other)[::order])) == [passage]


@pytest.mark.parametrize(
    ("first", "second", "passage"), [(49, 0, Passage(b"t", 49, 51)), (49, 1, None), (48, 0, None)]
)
def test_a_skew_across_two_cycles_is_bridged(first, second, passage):
    cycles = (TopLoc(first, 49, b"t"), None), (None, TopLoc(second, 49, b"t"))
    assert list(passages(*cycles)) == [None, passage]


def test_a_lone_top_loc_waits_one_cycle_only():
    cycles = (TopLoc(49, 50, b"t"), None), (None, None), (None, TopLoc(0, 100, b"t"))
    assert list(passages(*cycles)) == [None] * 3
