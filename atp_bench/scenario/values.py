"""What the operators of a condition do to values, and how messages spell them."""

import json
import re
from collections.abc import Callable
from typing import Final

from atp_bench.recording.domains import Domain, Kind, Names
from atp_bench.recording.signals import Reading, as_value

_NAMES_LISTED: Final = 40


def shown(reading: Reading, domain: Domain) -> str:
    """A value as a condition would spell it. A list's ids are given by name."""
    if reading is None:
        return "empty"
    if isinstance(reading, float):
        return f"{reading:.10g}"
    if isinstance(reading, tuple) and domain.names:
        reading = tuple(domain.names.get(item, item) for item in reading)
    return json.dumps(as_value(reading), ensure_ascii=False)


def described(domain: Domain) -> str:
    if domain.names and domain.kind in (Kind.WHOLE, Kind.TEXT):
        return f"one of {listed(domain.names)}"
    return domain.kind


def listed(names: Names) -> str:
    return ", ".join([*names.values()][:_NAMES_LISTED]) + ", ..." * (len(names) > _NAMES_LISTED)


def calculate(operation: Callable[..., float], *operands: Reading) -> float | None:
    """Empty if an operand is, or on a division by zero. True and false count as 1 and 0."""
    numbers = [float(operand) for operand in operands if isinstance(operand, int | float)]
    try:
        return operation(*numbers) if len(numbers) == len(operands) else None
    except ZeroDivisionError:
        return None


def ordered(relation: Callable[[float, float], bool], left: Reading, right: Reading) -> bool:
    return (
        isinstance(left, int | float) and isinstance(right, int | float) and relation(left, right)
    )


def equal(wanted: bool, left: Reading, right: Reading) -> bool:
    if left is None or right is None:
        return False
    if isinstance(left, tuple) and isinstance(right, tuple):
        return (set(left) == set(right)) is wanted
    if isinstance(left, str | tuple):
        return (_folded(left) == _folded(right)) is wanted
    return (left == right) is wanted


def contained(wanted: bool, part: Reading, whole: Reading) -> bool:
    if part is None or whole is None:
        return False
    if isinstance(part, tuple) and isinstance(whole, tuple):
        return (set(part) <= set(whole)) is wanted
    found = part and re.search(rf"(?<!\w){re.escape(_folded(part))}(?!\w)", _folded(whole))
    return bool(found) is wanted


def _folded(text: Reading) -> str:
    return str(as_value(text)).casefold()
