from fractions import Fraction

import pytest

from atp_bench.units import (
    Dimension,
    in_kmh,
    parse_duration_ms,
    parse_length_mm,
    parse_quantity,
    speed_limit_mm_s,
)


@pytest.mark.parametrize(
    ("text", "dimension", "value"),
    [
        ("90s", Dimension.DURATION, 90),
        (" 5 MIN ", Dimension.DURATION, 300),
        ("-2.5 km", Dimension.LENGTH, -2500),
        ("\N{MINUS SIGN}2.5\N{NO-BREAK SPACE}km", Dimension.LENGTH, -2500),
        ("1e3 mm", Dimension.LENGTH, 1),
        ("80 km/h", Dimension.SPEED, Fraction(200, 9)),
        (".9 m/s²", Dimension.ACCELERATION, Fraction(9, 10)),
        ("24 ‰", Dimension.RATIO, Fraction(24, 1000)),
        ("2 Minutes", Dimension.DURATION, 120),
        ("500 ms", Dimension.DURATION, Fraction(1, 2)),
        ("100 ft", Dimension.LENGTH, Fraction("30.48")),
        ("50 MPH", Dimension.SPEED, Fraction("22.352")),
        ("15\N{FULLWIDTH PERCENT SIGN}", Dimension.RATIO, Fraction(15, 100)),
        ("3 MW", Dimension.POWER, 3_000_000),
    ],
)
def test_a_quantity_is_read_exactly(text, dimension, value):
    assert parse_quantity(text, dimension) == value


@pytest.mark.parametrize(
    "text", [80, "80", "m", "1,5 m", "1.2.3 m", "1 200 m", "nan m", "5 s", "5 ms", "10² m"]
)
def test_a_doubtful_quantity_is_refused(text):
    with pytest.raises(ValueError, match="unit"):
        parse_quantity(text, Dimension.LENGTH)


def test_a_duration_is_whole_milliseconds_and_never_negative():
    assert parse_duration_ms("1.5 min") == 90_000
    with pytest.raises(ValueError, match="negative"):
        parse_duration_ms("-1 ms")


def test_a_duration_is_a_year_at_most():
    assert parse_duration_ms("365 d") == 31_536_000_000
    with pytest.raises(ValueError, match="limit of 365 days"):
        parse_duration_ms("31536000.001 s")


def test_a_position_is_never_rounded():
    assert parse_length_mm("1.000001 km") == 1_000_001
    with pytest.raises(ValueError, match="whole number of millimetres"):
        parse_length_mm("1.0005 m")
    with pytest.raises(ValueError, match="beyond 10000 km"):
        parse_length_mm("1e9 km")


def test_a_speed_loses_nothing_to_floats():
    for kmh in range(1, 400):
        speed_m_s = float(parse_quantity(f"{kmh} km/h", Dimension.SPEED))
        assert (in_kmh(speed_m_s), speed_limit_mm_s(speed_m_s)) == (kmh, kmh * 10_000 // 36)
