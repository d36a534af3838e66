"""Parses a condition into a tree of small functions. Only the syntax listed here is accepted."""

import ast
import operator
import warnings
from collections.abc import Callable
from functools import partial
from typing import Final, NamedTuple

from atp_bench.errors import InputError
from atp_bench.recording.signals import Value
from atp_bench.scenario.values import calculate, contained, equal, ordered, shown

Reader = Callable[[str], Callable[[], Value]]
"""Gives the function that reads a signal. Raises ValueError for an unknown one."""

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
_COMPARISONS: Final[dict[type[ast.AST], Callable[[Value, Value], bool]]] = {
    ast.Lt: partial(ordered, operator.lt),
    ast.LtE: partial(ordered, operator.le),
    ast.Gt: partial(ordered, operator.gt),
    ast.GtE: partial(ordered, operator.ge),
    ast.Eq: partial(equal, True),
    ast.NotEq: partial(equal, False),
    ast.In: partial(contained, True),
    ast.NotIn: partial(contained, False),
}
_SYNTAX: Final = (
    "Use signals, numbers without a unit, texts in quotes, true, false, "
    "and, or, not, == != < <= > >=, in, + - * / and abs()."
)


class _Term(NamedTuple):
    read: Callable[[], Value]
    example: Value
    """A value of its type, so that mistakes show before the run. None for a signal."""


class Condition:
    """Raises InputError, naming `place`: at once for bad text, later for a signal's wrong type."""

    def __init__(self, text: str, place: str, reader: Reader) -> None:
        self._place = place
        self._reader = reader
        self._signals: dict[str, Callable[[], Value]] = {}
        try:
            self._read = self._test(_parse(text))
        except ValueError as error:
            raise InputError(f"{place}: {error}") from error

    def holds(self) -> bool:
        try:
            return bool(self._read())
        except ValueError as error:
            raise InputError(f"{self._place}: {error} ({self.readings()})") from error

    def readings(self) -> str:
        """The present value of each signal that it names."""
        return ", ".join(f"{name} is {shown(read())}" for name, read in self._signals.items())

    def _test(self, node: ast.expr) -> Callable[[], Value]:
        term = self._term(node)
        if not isinstance(term.example, bool | None):
            raise ValueError(f"{ast.unparse(node)} is neither true nor false; compare it")
        return term.read

    def _term(self, node: ast.expr) -> _Term:
        match node:
            case ast.Constant(value=bool() | int() | float() | str() as value):
                return _constant(value)
            case ast.Name(id=word) if word.lower() in _TRUTHS:
                return _constant(_TRUTHS[word.lower()])
            case ast.Name() | ast.Attribute():
                return self._signal(_dotted_name(node))
            case ast.BoolOp(op=connective, values=operands):
                tests = [self._test(operand) for operand in operands]
                return _joined(all if isinstance(connective, ast.And) else any, tests)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                test = self._test(operand)
                return _Term(lambda: not test(), True)
            case ast.UnaryOp(op=sign, operand=operand) if type(sign) in _ARITHMETIC:
                return _arithmetic(_ARITHMETIC[type(sign)], self._term(operand))
            case ast.BinOp(left=left, op=sign, right=right) if type(sign) in _ARITHMETIC:
                terms = self._term(left), self._term(right)
                return _arithmetic(_ARITHMETIC[type(sign)], *terms)
            case ast.Call(func=ast.Name(id="abs"), args=[operand], keywords=[]):
                return _arithmetic(abs, self._term(operand))
            case ast.Compare(ops=signs) if all(type(sign) in _COMPARISONS for sign in signs):
                sides = [self._term(side) for side in (node.left, *node.comparators)]
                return _joined(all, list(map(_comparison, signs, sides, sides[1:])))
        raise _not_allowed(node)

    def _signal(self, name: str) -> _Term:
        if name not in self._signals:
            self._signals[name] = self._reader(name)
        return _Term(self._signals[name], None)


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


def _constant(value: bool | int | float | str) -> _Term:
    if not isinstance(value, str) and value > _MAX_NUMBER:
        raise ValueError(f"a number may be {_MAX_NUMBER:g} at most")
    return _Term(lambda: value, value)


def _joined(join: Callable[[list[Value]], bool], tests: list[Callable[[], Value]]) -> _Term:
    """Every operand is read, so that no mistake of type hides behind another operand."""
    return _Term(lambda: join([test() for test in tests]), True)


def _arithmetic(operation: Callable[..., float], *terms: _Term) -> _Term:
    example = calculate(operation, *(term.example for term in terms))
    return _Term(
        lambda: calculate(operation, *[term.read() for term in terms]),
        1.0 if example is None else example,
    )


def _comparison(sign: ast.cmpop, left: _Term, right: _Term) -> Callable[[], Value]:
    compare = _COMPARISONS[type(sign)]
    compare(left.example, right.example)
    return lambda: compare(left.read(), right.read())
