"""Rewrites the source for mypyc: each record becomes a final class with its own `__init__`.

mypyc reads such a class's fields as members of a C struct, and builds it with no call of Python.
No line moves, so a traceback still points into the source as it is written.
"""

import ast
from typing import Final

_INHERITED: Final = {"Record": "", "OrderedRecord": "", "Sample": "time_ms: int"}
"""Each class from which records derive, with the fields that it hands down."""
_IMPORT: Final = "; import typing"


def has_records(source: str) -> bool:
    return bool(_records(ast.parse(source)))


def rewritten(source: str) -> str:
    module, lines = ast.parse(source), source.splitlines()
    if records := _records(module):
        lines[(module.body[0].end_lineno or 0) - 1] += _IMPORT
    for record in records:
        _make_native(record, lines)
    return "\n".join([*lines, *_restored_annotations(module), ""])


def _make_native(record: ast.ClassDef, lines: list[str]) -> None:
    """The members take the place of the docstring and the fields, and of blank lines at need."""
    first = record.lineno
    methods = [each for each in record.body if isinstance(each, ast.FunctionDef)]
    beyond = (record.end_lineno or 0) + 2
    if methods:
        beyond = min(each.lineno for each in (methods[0], *methods[0].decorator_list)) - 1
    members = _members(_fields(ast.parse(_INHERITED[_base(record)])), _fields(record))
    if len(members) > beyond - first:
        raise ValueError(f"{record.name}: give it a docstring, whose lines the compiler needs")
    lines[first:beyond] = [f"    {each}" for each in members] + [""] * (
        beyond - first - len(members)
    )
    if record.name not in _INHERITED:
        lines[first - 2] = "@typing.final"


def _members(inherited: list[ast.AnnAssign], own: list[ast.AnnAssign]) -> list[str]:
    if not own:
        return ["pass"]
    fields = inherited + own
    names = [ast.unparse(field.target) for field in fields]
    literals = ", ".join(f"typing.Literal[{name!r}]" for name in names)
    defaults = "".join(f"{ast.unparse(field.value)}, " for field in fields if field.value)
    steps = [f"super().__init__({', '.join(names[: len(inherited)])})"] if inherited else []
    steps += [
        f"self.{name}: typing.Final[{ast.unparse(field.annotation)}] = {name}"
        for name, field in zip(names[len(inherited) :], own, strict=True)
    ]
    values = "".join(f"self.{name}, " for name in names)
    return [
        f"__match_args__: typing.ClassVar[tuple[{literals}]] = {tuple(names)}; "
        f"_defaults: typing.ClassVar[tuple[object, ...]] = ({defaults})",
        f"def __init__(self, {', '.join(map(ast.unparse, fields))}) -> None: {'; '.join(steps)}",
        f"def _values(self) -> tuple[typing.Any, ...]: return ({values})",
    ]


def _restored_annotations(module: ast.Module) -> list[str]:
    """mypyc keeps only the outline of a field's type. The codec and the probe need all of it."""
    lines = []
    for each in _classes(module):
        hints = {
            ast.unparse(field.target): ast.unparse(field.annotation) for field in _fields(each)
        }
        if hints:
            lines.append(f"setattr({each.name}, '__annotations__', {hints})")
    return lines


def _records(module: ast.Module) -> list[ast.ClassDef]:
    return [each for each in _classes(module) if _base(each) in _INHERITED]


def _classes(module: ast.Module) -> list[ast.ClassDef]:
    return [each for each in module.body if isinstance(each, ast.ClassDef)]


def _base(definition: ast.ClassDef) -> str:
    return ast.unparse(definition.bases[0]) if definition.bases else ""


def _fields(definition: ast.ClassDef | ast.Module) -> list[ast.AnnAssign]:
    return [each for each in definition.body if isinstance(each, ast.AnnAssign)]
