"""Compiles the Boolean equations of the logical inputs into postfix programs.

Python's parser reads them, for the syntax is Python's. Nothing is ever evaluated.
"""

import ast
import warnings
from collections.abc import Mapping
from typing import Final

from atp_bench.errors import suggestion
from atp_bench.offline.problems import Problems, ProjectError, unknown
from atp_runtime.data import offline
from atp_runtime.data.offline import Equations, LogicalInputs, Operation
from net.fields import field_names
from net.ports import INPUT_PORTS

Definitions = Mapping[str, str]
_Program = tuple[int, ...]
_MAX_STEPS: Final = 2000
_SYNTAX: Final = "use names, and, or, not, brackets and latch(set, hold)"

_OPERANDS: Final[dict[str, int]] = {
    "true": Operation.TRUE,
    "false": Operation.FALSE,
    **{
        f"{port}{end.value}": first + bit.bit_length() - 1
        for end, first in offline.INPUTS_AT.items()
        for port, bit in INPUT_PORTS.items()
    },
    **{
        f"{group}{index + 1}": first + index
        for group, first, count in (
            ("NVID", offline.NVID_AT, offline.NVID_COUNT),
            ("PERMISSIVE_ZONE", offline.PERMISSIVE_ZONES_AT, offline.ZONE_INPUT_COUNT),
            ("NOT_RESTRICTIVE_ZONE", offline.NOT_RESTRICTIVE_ZONES_AT, offline.ZONE_INPUT_COUNT),
        )
        for index in range(count)
    },
}


def compile_equations(
    terms: Definitions,
    inputs: Definitions,
    defaults: Mapping[str, Definitions],
    problems: Problems,
) -> Equations:
    """`terms` and `inputs` replace those of the same name in `defaults`."""
    names = field_names(LogicalInputs)
    for name in inputs:
        if name not in names:
            problems.add("inputs", f"unknown key {name!r}.{suggestion(name, names)}")
    all_terms = {**defaults["terms"], **terms}
    all_inputs = {**dict.fromkeys(names, "false"), **defaults["inputs"], **inputs}
    compiler = _Compiler({**all_terms, **all_inputs})
    programs = tuple(compiler.checked(name, problems) for name in names)
    for name in terms:
        if name in _OPERANDS or name in names:
            problems.add(f"terms.{name}", "an operand or a logical input already has this name")
        elif name not in compiler.used and name not in defaults["terms"]:
            cause = f"no equation uses it.{suggestion(name, defaults['terms'])}"
            problems.add(f"terms.{name}", cause)
    return Equations(programs)


class _Compiler:
    def __init__(self, definitions: Definitions) -> None:
        self._definitions = definitions
        self._programs: dict[str, _Program] = {}
        self._open: list[str] = []
        self.used: set[str] = set()

    def checked(self, name: str, problems: Problems) -> _Program:
        """A fault is reported once, at the definition that holds it."""
        try:
            return self._named(name)
        except ProjectError as error:
            culprit = self._open[-1]
            table = "inputs" if culprit in field_names(LogicalInputs) else "terms"
            problems.add(f"{table}.{culprit}", str(error))
        except (RecursionError, MemoryError):
            problems.add(f"inputs.{name}", "nested too deeply")
        self._open.clear()
        return (Operation.FALSE,)

    def _named(self, name: str) -> _Program:
        if name in _OPERANDS:
            return (_OPERANDS[name],)
        if name not in self._definitions:
            raise unknown("operand or term", name, [*_OPERANDS, *self._definitions])
        if name in self._open:
            raise ProjectError(f"it depends on itself, through {name!r}")
        self.used.add(name)
        if name not in self._programs:
            self._open.append(name)
            self._programs[name] = self._expression(_parse(self._definitions[name]))
            self._open.pop()
        return self._programs[name]

    def _expression(self, node: ast.expr) -> _Program:
        match node:
            case ast.Name(id=name):
                return self._named(name)
            case ast.Constant(value=bool(value)):
                return (Operation.TRUE if value else Operation.FALSE,)
            case ast.UnaryOp(op=ast.Not(), operand=operand):
                return (*self._expression(operand), Operation.NOT)
            case ast.BoolOp(op=ast.And(), values=operands):
                return self._chain(operands, Operation.AND)
            case ast.BoolOp(op=ast.Or(), values=operands):
                return self._chain(operands, Operation.OR)
            case ast.Call(func=ast.Name(id="latch"), args=[set_, hold], keywords=[]):
                return self._chain([set_, hold], Operation.LATCH)
        raise ProjectError(f"cannot read {ast.unparse(node)!r}; {_SYNTAX}")

    def _chain(self, operands: list[ast.expr], operation: Operation) -> _Program:
        program = self._expression(operands[0])
        for operand in operands[1:]:
            program += (*self._expression(operand), operation)
            if len(program) > _MAX_STEPS:
                raise ProjectError(f"with its terms written out, it has over {_MAX_STEPS} steps")
        return program


def _parse(text: str) -> ast.expr:
    one_line = " ".join(text.split())
    try:
        with warnings.catch_warnings(action="ignore"):
            return ast.parse(one_line, mode="eval").body
    except (SyntaxError, ValueError) as error:
        raise ProjectError(f"cannot read {one_line[:80]!r}; {_SYNTAX}") from error
