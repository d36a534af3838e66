"""Quantities as users write them, such as `80 km/h`, read exactly into SI units."""

import math
import re
import unicodedata
from enum import Enum
from fractions import Fraction
from typing import Final

from atp_bench.errors import InputError


class Dimension(Enum):
    """A kind of quantity, with an example for error messages."""

    DURATION = "90 s"
    LENGTH = "2.5 km"
    SPEED = "80 km/h"
    ACCELERATION = "0.9 m/s2"
    RATIO = "15 %"
    MASS = "278 t"
    FORCE = "310 kN"
    POWER = "3100 kW"


MAX_DURATION_DAYS: Final = 365
_DAY_S: Final = 86_400
_MAX_LENGTH_MM: Final = 10_000 * 1_000_000
_MILE: Final = Fraction("1609.344")
_MILLI: Final = Fraction(1, 1000)
_UNITS: Final[dict[Dimension, dict[str, Fraction | int]]] = {
    Dimension.DURATION: {"ms": _MILLI, "s": 1, "sec": 1, "min": 60, "h": 3600, "d": _DAY_S},
    Dimension.LENGTH: {
        "mm": _MILLI,
        "cm": Fraction(1, 100),
        "m": 1,
        "km": 1000,
        "ft": _MILE / 5280,
        "yd": _MILE / 1760,
        "mi": _MILE,
    },
    Dimension.SPEED: {
        "km/h": Fraction(5, 18),
        "kmh": Fraction(5, 18),
        "kph": Fraction(5, 18),
        "m/s": 1,
        "mm/s": _MILLI,
        "mph": _MILE / 3600,
    },
    Dimension.ACCELERATION: {"m/s2": 1, "m/s^2": 1, "mm/s2": _MILLI},
    Dimension.RATIO: {"%": Fraction(1, 100), "permil": _MILLI, "permille": _MILLI, "‰": _MILLI},
    Dimension.MASS: {"kg": 1, "t": 1000},
    Dimension.FORCE: {"N": 1, "kN": 1000},
    Dimension.POWER: {"W": 1, "kW": 1000, "MW": 1_000_000},
}
_SPELT_OUT: Final = {
    "second": "s",
    "minute": "min",
    "hour": "h",
    "day": "d",
    "metre": "m",
    "meter": "m",
    "mile": "mi",
}
_TYPESET: Final = str.maketrans(
    "\N{MINUS SIGN}\N{NO-BREAK SPACE}\N{NARROW NO-BREAK SPACE}\N{THIN SPACE}", "-   "
)
"""What comes with a value that is pasted from a document."""
_QUANTITY: Final = re.compile(
    r"\s*([-+]?(?:\d{1,15}(?:\.\d{0,20})?|\.\d{1,20})(?:e[-+]?\d{1,2})?)\s*(\D.*?)\s*",
    re.IGNORECASE | re.ASCII,
)


def unit_factor(unit: str, dimension: Dimension) -> Fraction:
    """One `unit`, in any letter case, in SI units. Raises ValueError."""
    word = unicodedata.normalize("NFKC", unit).strip().lower()  # So m/s² is m/s2.
    word = _SPELT_OUT.get(word.removesuffix("s"), word)
    for name, factor in _UNITS[dimension].items():
        if name.lower() == word:
            return Fraction(factor)
    known = ", ".join(_UNITS[dimension])
    raise ValueError(f"{unit!r} is not a unit of {dimension.name.lower()}; use one of {known}")


def parse_quantity(text: object, dimension: Dimension) -> Fraction:
    """Raises ValueError, with a text that the caller prefixes with file and place."""
    match = _QUANTITY.fullmatch(text.translate(_TYPESET)) if isinstance(text, str) else None
    if match is None or match[2].startswith((",", ".")):
        hint = "; write decimals with a point, and no comma" if "," in str(text) else ""
        raise ValueError(
            f"expected a number with its unit, like {dimension.value!r}, not {text!r}{hint}"
        )
    return Fraction(match[1]) * unit_factor(match[2], dimension)


def parse_duration_ms(text: object) -> int:
    """Rounded to the millisecond, and never negative. Raises ValueError."""
    seconds = parse_quantity(text, Dimension.DURATION)
    if seconds < 0:
        raise ValueError(f"a duration cannot be negative, but it is {text!r}")
    if seconds > MAX_DURATION_DAYS * _DAY_S:
        raise ValueError(f"{text!r} is longer than the limit of {MAX_DURATION_DAYS} days")
    return round(seconds * 1000)


def duration_ms_at(place: str, text: str) -> int:
    """The same, but it raises InputError, naming the place."""
    try:
        return parse_duration_ms(text)
    except ValueError as error:
        raise InputError(f"{place}: {error}") from error


def parse_length_mm(text: object) -> int:
    """Exact, for there is no safe side to which a position could round. Raises ValueError."""
    length_mm = parse_quantity(text, Dimension.LENGTH) * 1000
    if length_mm.denominator != 1:
        raise ValueError(f"{text!r} is not a whole number of millimetres")
    if abs(length_mm) > _MAX_LENGTH_MM:
        raise ValueError(f"{text!r} is beyond {_MAX_LENGTH_MM // 1_000_000} km")
    return int(length_mm)


def speed_limit_mm_s(speed_m_s: float) -> int:
    """Rounded down, but not for the mere error of a float."""
    return math.floor(round(speed_m_s * 1000, 6))


def in_kmh(speed_m_s: float) -> float:
    """What was written as a round number of km/h comes back as that number."""
    return round(speed_m_s * 3.6, 9)
