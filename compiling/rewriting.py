"""Rewrites the source for mypyc: each record becomes a final class with its own `__init__`.

mypyc reads such a class's fields as members of a C struct, and builds it with no call of Python.
"""

import ast
import re
from collections.abc import Iterator
from typing import Final, NamedTuple

_INHERITED: Final = {"Record": "", "OrderedRecord": "", "Sample": "time_ms: int"}
"""Each class from which records derive, with the fields that it hands down."""
_IMPORTS: Final = [
    "import typing",
    "if typing.TYPE_CHECKING: from mypy_extensions import mypyc_attr",
]
_MARKS: Final = ["@typing.final", "@mypyc_attr(acyclic=True, free_list_len=1)"]
_BASE_MARKS: Final = ["@mypyc_attr(acyclic=True)"]
_HOLDS_NO_RECORD: Final = re.compile(r"(bool|int|float|str|bytes|None|tuple|\W)+")


class Line(NamedTuple):
    text: str
    origin: int
    """The number of the line of the source that it is, or that it was made from."""


def has_records(source: str) -> bool:
    return bool(_records(ast.parse(source)))


def rewritten(source: str) -> list[Line]:
    module = ast.parse(source)
    lines = [Line(text, number) for number, text in enumerate(source.splitlines(), start=1)]
    lines += [Line(text, len(lines)) for text in _restored_annotations(module)]
    for record in reversed(records := _records(module)):
        start = record.lineno
        marks = _BASE_MARKS if record.name in _INHERITED else _MARKS
        texts = [*marks, lines[start - 1].text, *(f"    {each}" for each in _members(record))]
        lines[start - 1 : _end_of_fields(record)] = [Line(text, start) for text in texts]
    if records:
        after_docstring = module.body[0].end_lineno or 0
        lines[after_docstring:after_docstring] = [Line(text, 1) for text in _IMPORTS]
    return lines


def _end_of_fields(record: ast.ClassDef) -> int:
    """The last line before the methods."""
    declarations = [each for each in record.body if not isinstance(each, ast.FunctionDef)]
    return max([record.lineno, *(each.end_lineno or 0 for each in declarations)])


def _members(record: ast.ClassDef) -> Iterator[str]:
    inherited, own = _fields(ast.parse(_INHERITED[_base(record)])), _fields(record)
    if not own:
        yield "pass"
        return
    fields, hints = inherited + own, _hints(inherited + own)
    literals = ", ".join(f"typing.Literal[{name!r}]" for name in hints)
    defaults = "".join(f"{ast.unparse(field.value)}, " for field in fields if field.value)
    yield f"__match_args__: typing.ClassVar[tuple[{literals}]] = {tuple(hints)}"
    yield f"_defaults: typing.ClassVar[tuple[object, ...]] = ({defaults})"
    yield f"def __init__(self, {', '.join(map(ast.unparse, fields))}) -> None:"
    if inherited:
        yield f"    super().__init__({', '.join(_hints(inherited))})"
    # Not Final: mypyc 2.4 then borrows the value, and may free the record while it is in use.
    for name, hint in _hints(own).items():
        yield f"    self.{name}: {hint} = {name}"
    yield "def _values(self) -> tuple[typing.Any, ...]:"
    yield f"    return ({''.join(f'self.{name}, ' for name in hints)})"
    items = [
        f"self.{name}, " if _HOLDS_NO_RECORD.fullmatch(hint) else f"self._part(self.{name}), "
        for name, hint in hints.items()
    ]
    if any("_part(" in item for item in items):
        yield "def _array(self) -> tuple[typing.Any, ...]:"
        yield f"    return ({''.join(items)})"


def _restored_annotations(module: ast.Module) -> Iterator[str]:
    """mypyc keeps only the outline of a field's type. The codec and the probe need all of it."""
    for each in _classes(module):
        if hints := _hints(_fields(each)):
            yield f"setattr({each.name}, '__annotations__', {hints})"


def _records(module: ast.Module) -> list[ast.ClassDef]:
    return [
        each for each in _classes(module) if _base(each) in _INHERITED and not each.decorator_list
    ]


def _classes(module: ast.Module) -> list[ast.ClassDef]:
    return [each for each in module.body if isinstance(each, ast.ClassDef)]


def _base(definition: ast.ClassDef) -> str:
    return ast.unparse(definition.bases[0]) if definition.bases else ""


def _fields(definition: ast.ClassDef | ast.Module) -> list[ast.AnnAssign]:
    annotated = [each for each in definition.body if isinstance(each, ast.AnnAssign)]
    return [each for each in annotated if not ast.unparse(each.annotation).startswith("ClassVar")]


def _hints(fields: list[ast.AnnAssign]) -> dict[str, str]:
    return {ast.unparse(field.target): ast.unparse(field.annotation) for field in fields}
