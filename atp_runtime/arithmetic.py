"""Integer arithmetic with its rounding in its name. Python's // already rounds down."""


def ceil_div(dividend: int, divisor: int) -> int:
    return -(-dividend // divisor)


def div_away_from_zero(dividend: int, divisor: int) -> int:
    """For the greater bound of a signed motion. The divisor is positive."""
    return dividend // divisor if dividend < 0 else ceil_div(dividend, divisor)


def kmh_rounded_up(speed_mm_s: int) -> int:
    return ceil_div(speed_mm_s * 36, 10_000)


def mm_s_rounded_down(speed_kmh: int) -> int:
    return speed_kmh * 10_000 // 36
