"""The parts of a condition: what each evaluates to, and what is known of it before the run."""

from collections.abc import Callable, Iterable, Mapping, Sequence, Set
from itertools import product
from math import floor, inf, nextafter, prod
from operator import itemgetter
from typing import Final, NamedTuple

from atp_bench.recording.domains import NUMBER, TRUTH, Domain, Kind
from atp_bench.recording.signals import Reading
from atp_bench.scenario.values import calculate

Cases = Mapping[str, Set[Reading]]
"""Values of each signal whose combinations bring out every result that a test can have."""

_MAX_COMBINATIONS: Final = 1000
_DOMAINS: Final = {bool: TRUTH, int: NUMBER, float: NUMBER}


class Term(NamedTuple):
    text: str
    domain: Domain
    evaluate: Callable[[Mapping[str, Reading]], Reading]
    """From the reading of each signal."""
    cases: Cases | None
    """None where they cannot be told, as after arithmetic on a signal."""
    is_signal: bool = False

    @property
    def constant(self) -> Reading:
        """None unless it names no signal."""
        return self.evaluate({}) if self.cases == {} else None

    @property
    def is_test(self) -> bool:
        return self.is_signal or self.domain.kind is Kind.TRUTH

    @property
    def is_textual(self) -> bool:
        return self.domain.kind in (Kind.TEXT, Kind.LIST)

    def can_be(self, truth: bool) -> bool:
        """False only where that is proven."""
        if self.cases is None or prod(map(len, self.cases.values())) > _MAX_COMBINATIONS:
            return True
        return any(
            bool(self.evaluate(dict(zip(self.cases, values, strict=True)))) is truth
            for values in product(*self.cases.values())
        )

    def cases_against(self, other: "Term") -> Cases | None:
        """Its share of the cases of a comparison with `other`."""
        if not self.is_signal or (self.domain.names and self.domain.kind is not Kind.LIST):
            return self.cases
        limit = other.constant
        if not isinstance(limit, int | float):
            return None
        if self.domain.kind is Kind.WHOLE:
            return {self.text: {None, *(floor(limit) + step for step in (-1, 0, 1))}}
        return {self.text: {None, nextafter(limit, -inf), limit, nextafter(limit, inf)}}


def constant(text: str, value: Reading) -> Term:
    return Term(text, _DOMAINS.get(type(value), Domain(Kind.TEXT)), lambda _: value, {})


def signal(name: str, domain: Domain) -> Term:
    """Any signal may be empty."""
    values: Iterable[Reading]
    if domain.kind is Kind.LIST:
        values = [(), ("an item",)]
    else:
        values = domain.names or (["", "a text"] if domain.kind is Kind.TEXT else [-1, 0, 1])
    return Term(name, domain, itemgetter(name), {name: {None, *values}}, is_signal=True)


def negated(text: str, test: Term) -> Term:
    return Term(text, TRUTH, lambda readings: not test.evaluate(readings), test.cases)


def joined(text: str, join: Callable[[Iterable[Reading]], bool], tests: Sequence[Term]) -> Term:
    return Term(
        text,
        TRUTH,
        lambda readings: join(test.evaluate(readings) for test in tests),
        merged(test.cases for test in tests),
    )


def arithmetic(text: str, operation: Callable[..., float], *operands: Term) -> Term:
    for operand in operands:
        if operand.is_textual:
            raise ValueError(f"{operand.text} is {operand.domain.kind}; arithmetic needs numbers")
    return Term(
        text,
        NUMBER,
        lambda readings: calculate(operation, *[each.evaluate(readings) for each in operands]),
        {} if all(each.cases == {} for each in operands) else None,
    )


def merged(parts: Iterable[Cases | None]) -> Cases | None:
    cases: dict[str, Set[Reading]] = {}
    for part in parts:
        if part is None:
            return None
        cases |= {name: values | cases.get(name, set()) for name, values in part.items()}
    return cases
