"""Makes a comparison of two terms, if their types fit and each text names what can occur."""

import ast
import operator
import re
from collections.abc import Callable
from functools import partial
from typing import Final

from atp_bench.errors import suggestion
from atp_bench.recording.domains import FIXED, TRUTH, Kind, Names
from atp_bench.recording.signals import Reading
from atp_bench.scenario.terms import Term, constant, merged
from atp_bench.scenario.values import contained, equal, listed, ordered

COMPARISONS: Final[dict[type[ast.AST], Callable[[Reading, Reading], bool]]] = {
    ast.Lt: partial(ordered, operator.lt),
    ast.LtE: partial(ordered, operator.le),
    ast.Gt: partial(ordered, operator.gt),
    ast.GtE: partial(ordered, operator.ge),
    ast.Eq: partial(equal, True),
    ast.NotEq: partial(equal, False),
    ast.In: partial(contained, True),
    ast.NotIn: partial(contained, False),
}


def comparison(sign: ast.cmpop, left: Term, right: Term) -> Term:
    """Raises ValueError."""
    searches = isinstance(sign, ast.In | ast.NotIn)
    if searches:
        _require_texts(left, right)
    elif isinstance(sign, ast.Eq | ast.NotEq):
        _require_alike(left, right)
    else:
        _require_numbers(left, right)
        _require_alike(left, right)
    if not (searches and _is_part_of_an_item(left, right)):
        left, right = _resolved(left, right), _resolved(right, left, has_choices=searches)
    compare = COMPARISONS[type(sign)]
    return Term(
        f"{left.text} with {right.text}",
        TRUTH,
        lambda readings: compare(left.evaluate(readings), right.evaluate(readings)),
        merged([left.cases_against(right), right.cases_against(left)]),
    )


def _require_texts(part: Term, whole: Term) -> None:
    for side in (part, whole):
        if not side.is_textual:
            raise ValueError(f"'in' looks for a word in a text, but {side.text} is no text")
    if isinstance(part.constant, str) and not part.constant.strip():
        raise ValueError("'in' needs a word to look for; to test for no text, use == \"\"")


def _require_numbers(*sides: Term) -> None:
    for side in sides:
        if side.is_textual:
            kind = side.domain.kind
            raise ValueError(f"{side.text} is {kind}, which has no order; use == or 'in'")


def _require_alike(left: Term, right: Term) -> None:
    """True and false compare with 1 and 0, as they are exported, but with no measurement."""
    for one, other in ((left, right), (right, left)):
        is_other_number = other.domain.kind is Kind.NUMBER and (
            other.is_signal or other.constant not in (None, 0, 1)
        )
        if one.is_textual != other.is_textual or (
            one.domain.kind is Kind.TRUTH and is_other_number
        ):
            first, second = (other, one) if other.is_signal else (one, other)
            raise ValueError(
                f"{first.text} is {first.domain.kind}, and cannot be compared with {second.text}"
            )


def _is_part_of_an_item(part: Term, whole: Term) -> bool:
    """A list that holds names, as of routes, is searched for whole words like any text."""
    text, names = part.constant, whole.domain.names or {}
    if not isinstance(text, str) or text.casefold() in _spellings(names):
        return False
    return any(isinstance(item, str) and contained(True, text, item) for item in names)


def _resolved(term: Term, signal: Term, *, has_choices: bool = False) -> Term:
    """Checks a text against a signal's closed set. Against a list, it becomes those items."""
    text, names = term.constant, signal.domain.names
    if not isinstance(text, str) or names is None:
        return term
    if signal.domain.kind is Kind.LIST:
        return constant(term.text, _items(text, signal.text, names))
    for word in re.findall(r"\w+", text) if has_choices else filter(None, [text]):
        if word.casefold() not in _spellings(names):
            raise _cannot_occur(word, signal.text, names)
    return term


def _items(text: str, signal: str, names: Names) -> tuple[int | str, ...]:
    """A name may have spaces in it, so the longest that fits is taken."""
    spellings, words, items = _spellings(names), text.split(), []
    while words:
        for count in range(len(words), 0, -1):
            spelt = " ".join(words[:count])
            if known := spellings.keys() & {spelt, spelt.casefold()}:
                items.append(spellings[spelt if spelt in known else spelt.casefold()])
                del words[:count]
                break
        else:
            raise _cannot_occur(" ".join(words), signal, names)
    return tuple(items)


def _spellings(names: Names) -> dict[str, int | str]:
    """Where two clash, an id wins over a name, and a name as written over one in another case."""
    return (
        {name.casefold(): value for value, name in names.items()}
        | {name: value for value, name in names.items()}
        | {str(value): value for value in names}
    )


def _cannot_occur(text: str, signal: str, names: Names) -> ValueError:
    if not names:
        return ValueError(f"{signal} never holds {text!r}: the project has nothing of that kind")
    hint = "".join(f" That is a value of {field}." for field in FIXED if text in FIXED[field])
    hint += suggestion(text, names.values())
    return ValueError(f"{signal} never holds {text!r}.{hint or f' It can hold {listed(names)}.'}")
