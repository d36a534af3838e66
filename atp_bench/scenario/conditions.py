"""Parses a condition into a tree of terms. Only the syntax listed here is accepted."""

import ast
import operator
import warnings
from collections.abc import Callable
from typing import Final

from atp_bench.errors import InputError
from atp_bench.recording.signals import Signal
from atp_bench.scenario import terms
from atp_bench.scenario.comparisons import COMPARISONS, comparison
from atp_bench.scenario.terms import Term
from atp_bench.scenario.values import described, shown

Finder = Callable[[str], Signal]
"""Gives the signal of a name. Raises ValueError for an unknown one."""

MAX_CHARACTERS: Final = 1000
MAX_DEPTH: Final = 40
_MAX_NUMBER: Final = 1e20
_TRUTHS: Final = {"true": True, "false": False}
_ARITHMETIC: Final[dict[type[ast.AST], Callable[..., float]]] = {
    ast.Add: operator.add,
    ast.Sub: operator.sub,
    ast.Mult: operator.mul,
    ast.Div: operator.truediv,
    ast.USub: operator.neg,
    ast.UAdd: operator.pos,
}
_SYNTAX: Final = (
    "Use signals, numbers without a unit, texts in quotes, true, false, "
    "and, or, not, == != < <= > >=, in, + - * / and abs()."
)


class Condition:
    """Raises InputError, naming `place`, for bad text and for any part that can never hold."""

    def __init__(self, text: str, place: str, find: Finder) -> None:
        self._find = find
        self.signals: dict[str, Signal] = {}
        """Those that it names."""
        try:
            self._whole = self._possible(self._test(_parse(text)))
        except ValueError as error:
            raise InputError(f"{place}: {error}") from error

    @property
    def always_holds(self) -> bool:
        return not self._whole.can_be(False)

    def holds(self) -> bool:
        readings = {name: signal.read() for name, signal in self.signals.items()}
        return bool(self._whole.evaluate(readings))

    def readings(self) -> str:
        """The present value of each signal that it names."""
        return ", ".join(
            f"{name} is {shown(signal.read(), signal.domain)}"
            for name, signal in self.signals.items()
        )

    def _possible(self, test: Term) -> Term:
        if test.can_be(True):
            return test
        facts = [f"{name} is {described(self.signals[name].domain)}" for name in test.cases or ()]
        raise ValueError("; ".join([f"{test.text} can never hold", *facts]))

    def _test(self, node: ast.expr) -> Term:
        term = self._term(node)
        if not term.is_test:
            raise ValueError(f"{term.text} is neither true nor false; compare it")
        return self._possible(term) if term.cases else term

    def _term(self, node: ast.expr) -> Term:
        text = ast.unparse(node)
        match node:
            case ast.Constant(value=bool() | int() | float() | str() as value):
                if not isinstance(value, str) and value > _MAX_NUMBER:
                    raise ValueError(f"a number may be {_MAX_NUMBER:g} at most")
                return terms.constant(text, value)
            case ast.Name(id=word) if word.lower() in _TRUTHS:
                return terms.constant(text, _TRUTHS[word.lower()])
            case ast.Name() | ast.Attribute():
                return self._signal(_dotted_name(node))
            case ast.BoolOp(op=connective, values=operands):
                join = all if isinstance(connective, ast.And) else any
                return terms.joined(text, join, list(map(self._test, operands)))
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return terms.negated(text, self._test(operand))
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _ARITHMETIC:
                return terms.arithmetic(text, _ARITHMETIC[type(sign)], self._term(operand))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _ARITHMETIC:
                both = self._term(left), self._term(right)
                return terms.arithmetic(text, _ARITHMETIC[type(sign)], *both)
            case ast.Call(func=ast.Name(id="abs"), args=[operand], keywords=[]):
                return terms.arithmetic(text, abs, self._term(operand))
            case ast.Compare(ops=signs) if all(type(sign) in COMPARISONS for sign in signs):
                sides = [self._term(side) for side in (node.left, *node.comparators)]
                return terms.joined(text, all, list(map(comparison, signs, sides, sides[1:])))
        raise _not_allowed(node)

    def _signal(self, name: str) -> Term:
        if name not in self.signals:
            self.signals[name] = self._find(name)
        return terms.signal(name, self.signals[name].domain)


def _parse(text: str) -> ast.expr:
    if len(text) > MAX_CHARACTERS:
        raise ValueError(f"a condition may have {MAX_CHARACTERS} characters, not {len(text)}")
    text = " ".join(text.split())
    try:
        with warnings.catch_warnings(action="ignore"):
            tree = ast.parse(text, mode="eval").body
    except (SyntaxError, ValueError, RecursionError, MemoryError) as error:
        raise ValueError(f"{text!r} is not a condition. {_SYNTAX}") from error
    level: list[ast.AST] = [tree]
    for _ in range(MAX_DEPTH):
        level = [child for node in level for child in ast.iter_child_nodes(node)]
    if level:
        raise ValueError(f"a condition may nest {MAX_DEPTH} deep at most")
    return tree


def _not_allowed(node: ast.expr) -> ValueError:
    return ValueError(f"{ast.unparse(node)!r} is not allowed in a condition. {_SYNTAX}")


def _dotted_name(node: ast.expr) -> str:
    match node:
        case ast.Name(id=word):
            return word
        case ast.Attribute(value=owner, attr=word):
            return f"{_dotted_name(owner)}.{word}"
    raise _not_allowed(node)
