"""Traceability: each rule of the requirements, with its meaning and the code that names it."""

import ast
import re
import tomllib
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import Final, NamedTuple

import atp_runtime
import configs

AREAS: Final = (
    "data",
    "executive",
    "inputs",
    "odometry",
    "localization",
    "authority",
    "supervision",
    "doors",
    "outputs",
    "etcs",
)
"""In the order in which data flows. Each has a file in configs/rules."""
_TAG: Final = re.compile(r"\bRules?: (\w+(?:,\s+\w+)*)")


class Rule(NamedTuple):
    rule: str
    area: str
    meaning: str
    code: list[str]
    """Such as `atp_runtime/executive/rtc.py::RealTimeClock.step`."""


def all_rules() -> list[Rule]:
    code = tagged_code()
    return [
        Rule(rule, area, meaning, code.get(rule, []))
        for area in AREAS
        for rule, meaning in tomllib.loads(
            (configs.RULES / f"{area}.toml").read_text("utf-8")
        ).items()
    ]


def tagged_code() -> dict[str, list[str]]:
    """For each name in a docstring's `Rule:` or `Rules:`, where it stands."""
    package = Path(atp_runtime.__path__[0])
    places: dict[str, list[str]] = defaultdict(list)
    for path in sorted(package.rglob("*.py")):
        file = path.relative_to(package.parent).as_posix()
        for name, text in _docstrings(ast.parse(path.read_bytes()).body, ""):
            for tag in _TAG.findall(text):
                for rule in re.split(r",\s+", tag):
                    places[rule].append(f"{file}::{name}" if name else file)
    return dict(places)


def _docstrings(body: list[ast.stmt], owner: str) -> Iterator[tuple[str, str]]:
    """Those of modules, classes and functions, and those that follow an assignment."""
    for statement in body:
        match statement:
            case ast.Expr(value=ast.Constant(value=str(text))):
                yield owner, text
            case ast.ClassDef(name=name) | ast.FunctionDef(name=name):
                yield from _docstrings(statement.body, f"{owner}.{name}".removeprefix("."))
