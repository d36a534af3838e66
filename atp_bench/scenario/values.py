"""What the operators of a condition do to values. A mistake of type raises ValueError."""

import json
import re
from collections.abc import Callable

from atp_bench.recording.signals import Value


def shown(value: Value) -> str:
    """A value as a condition would spell it."""
    if value is None:
        return "empty"
    return f"{value:.10g}" if isinstance(value, float) else json.dumps(value, ensure_ascii=False)


def calculate(operation: Callable[..., float], *operands: Value) -> float | None:
    """Empty if an operand is, or on a division by zero. True and false count as 1 and 0."""
    numbers = []
    for operand in operands:
        if isinstance(operand, str):
            raise ValueError(f"{shown(operand)} is a text, and arithmetic needs numbers")
        if operand is not None:
            numbers.append(float(operand))
    try:
        return operation(*numbers) if len(numbers) == len(operands) else None
    except ZeroDivisionError:
        return None


def ordered(relation: Callable[[float, float], bool], left: Value, right: Value) -> bool:
    if isinstance(left, str) or isinstance(right, str):
        text = left if isinstance(left, str) else right
        raise ValueError(f"{shown(text)} is a text, which has no order; use == or 'in'")
    if left is None or right is None:
        return False
    _require_alike(left, right)
    return relation(left, right)


def equal(wanted: bool, left: Value, right: Value) -> bool:
    if left is None or right is None:
        return False
    _require_alike(left, right)
    if isinstance(left, str) and isinstance(right, str):
        return (left.casefold() == right.casefold()) is wanted
    return (left == right) is wanted


def contained(wanted: bool, words: Value, text: Value) -> bool:
    for side in (words, text):
        if side is not None and not isinstance(side, str):
            raise ValueError(f"'in' looks for a word in a text, but {shown(side)} is no text")
    if words == "":
        raise ValueError("'in' needs a word to look for; to test for no text, use == \"\"")
    if not (isinstance(words, str) and isinstance(text, str)):
        return False
    found = re.search(rf"(?<!\w){re.escape(words)}(?!\w)", text, re.IGNORECASE)
    return (found is not None) is wanted


def _require_alike(left: Value, right: Value) -> None:
    """True and false compare with 1 and 0, as they are exported, but with no other number."""
    texts_mixed = isinstance(left, str) != isinstance(right, str)
    has_truth = isinstance(left, bool) or isinstance(right, bool)
    if texts_mixed or (has_truth and not (left in (0, 1) and right in (0, 1))):
        raise ValueError(f"{shown(left)} cannot be compared with {shown(right)}")
