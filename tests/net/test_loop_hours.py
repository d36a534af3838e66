import pytest
from hypothesis import given
from hypothesis import strategies as st

from net.loop_hours import (
    INVALID_LOOP_HOUR,
    REPORT_AGE_MAX,
    age,
    first_hour,
    is_more_recent,
    later,
    owner,
)
from net.vocabulary import End

RANGE = 2**29


@pytest.mark.parametrize(
    ("hour", "end"),
    [
        (INVALID_LOOP_HOUR, None),
        (0, End.END_1),
        (RANGE - 1, End.END_1),
        (RANGE, End.END_2),
        (2 * RANGE - 1, End.END_2),
        (2 * RANGE, None),
    ],
)
def test_an_hour_tells_its_core(hour, end):
    assert owner(hour) is end


@pytest.mark.parametrize("end", End)
def test_the_hour_after_the_last_is_the_first(end):
    assert later(first_hour(end) + RANGE - 1) == first_hour(end)


@given(st.integers(0, 2 * RANGE - 1), st.integers(1, RANGE // 2 - 1))
def test_age_and_order_hold_across_the_wrap(hour, cycles):
    now = later(hour, cycles)
    assert age(now, hour) == cycles
    assert is_more_recent(now, hour)
    assert not is_more_recent(hour, now)


@pytest.mark.parametrize("echo", [101, RANGE + 100, INVALID_LOOP_HOUR, 100 + RANGE // 2])
def test_the_future_and_other_ranges_have_no_age(echo):
    assert age(100, echo) == REPORT_AGE_MAX


def test_an_hour_is_not_more_recent_than_itself():
    assert not is_more_recent(5, 5)
