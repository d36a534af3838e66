import pytest

from atp_runtime import arithmetic


@pytest.mark.parametrize(
    ("dividend", "up", "away"),
    [(-7, -2, -3), (-1, 0, -1), (0, 0, 0), (1, 1, 1), (6, 2, 2), (7, 3, 3)],
)
def test_each_division_rounds_as_its_name_says(dividend, up, away):
    assert arithmetic.ceil_div(dividend, 3) == up
    assert arithmetic.div_away_from_zero(dividend, 3) == away


@pytest.mark.parametrize(("kmh", "mm_s"), [(1, 277), (36, 10_000), (360, 100_000)])
def test_a_speed_converts_to_the_safe_side(kmh, mm_s):
    assert arithmetic.mm_s_rounded_down(kmh) == mm_s
    assert [arithmetic.kmh_rounded_up(each) for each in (mm_s, mm_s + 1)] == [kmh, kmh + 1]
