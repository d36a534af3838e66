from hypothesis import given
from hypothesis import strategies as st

from net.messages.board import REGISTERS_LAYOUT
from net.register_series import completed, odometer_series

WORDS, BYTES = st.integers(0, 0xFFFF), st.integers(0, 0xFF)
ROWS = st.tuples(WORDS, WORDS, BYTES, BYTES, BYTES, st.booleans(), WORDS)


@given(st.lists(ROWS, min_size=1, max_size=50))
def test_a_series_is_each_interrupts_registers_in_turn(rows):
    rows = [(*row[:-1], row[-1] * row[-2]) for row in rows]
    timers, counters, *small, _, _ = zip(*rows, strict=True)
    codes, sensors, drives = map(bytes, small)
    top_locs = [(place, row[-1]) for place, row in enumerate(rows) if row[-2]]
    series = completed(odometer_series(counters, codes, sensors, drives), timers, top_locs)
    assert series.packed == b"".join(REGISTERS_LAYOUT.pack(*row) for row in rows)
    assert (series.safe_timers(), series.cog_counters()) == (timers, counters)
    assert (series.cog_codes(), series.sensors(), series.drives()) == (codes, sensors, drives)
    assert series.top_locs() == top_locs
